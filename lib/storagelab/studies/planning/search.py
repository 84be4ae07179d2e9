"""The search for a battery's energy and power."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import joblib
import numpy as np
from tqdm import tqdm

from storagelab.core.checks import check_number, finite_array
from storagelab.core.errors import InputError
from storagelab.core.notices import is_watched
from storagelab.studies.dispatch.problem import OverloadError
from storagelab.studies.planning.decision import BatterySizing
from storagelab.studies.planning.investment import Investment, Service
from storagelab.studies.planning.metered import Metered
from storagelab.studies.planning.schedule import TariffSchedule
from storagelab.studies.planning.valuation import Size, Valuation

SHORTEST_HOURS, LONGEST_HOURS = 0.25, 16  # of energy over power
TRADING_KW = 1000  # where nothing else gives a scale
SMALLEST_SHARE, SMALLEST_KWH = 0.02, 1  # of the range of the net load, for an hour; and of any size

# From a size to the next ones, in rungs of energy and of power. The coarse moves halve or double
# either or both. Scaling both alone would be quicker, but stops at a lesser optimum on some loads.
Moves = Sequence[tuple[int, ...]]
COARSE: Moves = (-2, -2), (-2, 0), (0, -2), (0, 2), (2, 0), (2, 2)
FINE: Moves = tuple(product((-1, 0, 1), repeat=2))


def _listed(name: str, sizes: Any) -> list[float]:
    if sizes is None:
        return []
    values = np.unique(finite_array(name, sizes, (0, 1)))
    if not len(values):
        raise InputError(f"{name} is empty")
    check_number(name, values[0], above=0)
    return values.tolist()


class _Ladder:
    """The values that one of the two sizes may take: steps of √2 from a guess, or that alone."""

    def __init__(self, guess: float, limits: tuple[float, float] | None = None) -> None:
        self.first, self.values = guess, [guess]
        if limits:
            down, up = (int(2 * np.log2(limit / guess)) for limit in limits)
            self.values = [float(f"{guess * 2 ** (n / 2):.2g}") for n in range(down, up + 1)]
            self.first = self.values[-down]

    def step(self, value: float, rungs: int) -> float:
        """The value so many rungs away, or the ladder's end."""
        return self.values[min(max(self.values.index(value) + rungs, 0), len(self.values) - 1)]


Ladders = tuple[_Ladder, _Ladder]


def ladders(metered: Metered, energy_kwh: Any, power_kw: Any) -> list[Ladders]:
    """The energies and powers of each search. A listed value has its own, whatever else is listed.

    Power goes up to twice the site's peak, since a connection is seldom larger.
    """
    energies, powers = _listed("energy_kwh", energy_kwh), _listed("power_kw", power_kw)
    load, rates = metered.net_load_kw, metered.rates
    limit = min(rates.export_limit_kw, rates.import_limit_kw)
    if not (load.any() or powers or energies):
        powers = [limit if 0 < limit < np.inf else TRADING_KW]
    if energies and powers:
        return [(_Ladder(kwh), _Ladder(kw)) for kwh, kw in product(energies, powers)]
    if powers:
        return [
            (_Ladder(2 * kw, (SHORTEST_HOURS * kw, LONGEST_HOURS * kw)), _Ladder(kw))
            for kw in powers
        ]
    if energies:
        return [
            (_Ladder(kwh), _Ladder(kwh / 2, (kwh / LONGEST_HOURS, kwh / SHORTEST_HOURS)))
            for kwh in energies
        ]
    mean = np.abs(load).mean()
    swing = max(np.ptp(load), mean / 500) if np.ptp(load) else mean
    guess, most = min(swing / 2, max(mean / 2, swing / 8)), 2 * np.abs(load).max()
    least = max(SMALLEST_SHARE * swing, min(SMALLEST_KWH, 2 * guess))
    return [(_Ladder(2 * guess, (least, LONGEST_HOURS * most)), _Ladder(guess, (least / 2, most)))]


class _Schedules(Mapping[Size, TariffSchedule]):
    """Each size's schedule when new. It is made on first use, so that a search keeps none."""

    def __init__(self, valuation: Valuation, prices: dict[Size, float]) -> None:
        self.valuation, self.prices = valuation, prices
        self.made: dict[Size, TariffSchedule] = {}

    def __getitem__(self, size: Size) -> TariffSchedule:
        if size not in self.made:
            self.made[size] = self.valuation.schedule(size, self.prices[size])
        return self.made[size]

    def __iter__(self) -> Iterator[Size]:
        return iter(self.prices)

    def __len__(self) -> int:
        return len(self.prices)


@dataclass(frozen=True, eq=False)
class Search:
    """Climbs from size to size."""

    valuation: Valuation
    ladders: list[Ladders]
    notes: Sequence[str]
    workers: int
    progress: bool | None = False  # None for a terminal or a notebook alone
    assumptions: Sequence[str] = ()

    def _services(
        self, terms: Investment, sizes: Sequence[Size], bar: Any = None
    ) -> dict[Size, Any]:
        threads = joblib.Parallel(self.workers, backend="threading", return_as="generator")
        runs = threads(joblib.delayed(self.valuation.service)(size, terms) for size in sizes)
        found = {}
        for size, run in zip(sizes, runs, strict=True):
            found[size] = run
            if bar is not None:
                bar.update(max(len(found) - bar.n, 0))
        return found

    def sizing(self, terms: Investment, sizes: Sequence[Size]) -> BatterySizing:
        """Those of these sizes that keep the import limit, on these terms."""
        found = self._services(terms, sizes)
        kept = {size: run for size, run in found.items() if not isinstance(run, OverloadError)}
        if not kept:
            kwh, kw = max(found)
            raise InputError(
                f"{found[kwh, kw]} of {kwh:,.10g} kWh and {kw:,.10g} kW, the largest tried"
            )
        plans = _Schedules(self.valuation, {size: price for size, (_, price) in kept.items()})
        services, notes = [service for service, _ in kept.values()], list(self.notes)
        if failed := [size for size in found if size not in kept]:
            notes.append(f"Sizes left out, since they cannot keep the import limit: {len(failed)}.")
        return BatterySizing(services, terms, self.valuation.aging, notes, plans, self, failed)

    @property
    def is_needed(self) -> bool:
        """Whether the load breaks the import limit without a battery."""
        load_kw, rates, *_ = self.valuation.scheduler.metered
        return bool(load_kw.max() > rates.import_limit_kw)

    def ceiling(self, terms: Investment, size: Size) -> BatterySizing:
        """One size, if all were known."""
        ladders = [(_Ladder(size[0]), _Ladder(size[1]))]
        knowing = replace(self, valuation=self.valuation.with_foresight, ladders=ladders, notes=())
        return knowing.sizing(terms, [size])

    def of_sizes(self, terms: Investment, sizes: Sequence[Size]) -> list[Service | None]:
        """What any sizes do; None for one that cannot keep the import limit."""
        found = self._services(terms, sizes)
        return [None if isinstance(found[x], OverloadError) else found[x][0] for x in sizes]

    def _next(
        self, found: dict[Size, Any], terms: Investment, ladders: Ladders, moves: Moves
    ) -> list[Size]:
        """The sizes that the `moves` lead to, from the best so far on these ladders."""
        energies, powers = ladders
        tried = [size for size in found if size[0] in energies.values and size[1] in powers.values]
        own = [found[size][0] for size in tried if not isinstance(found[size], OverloadError)]
        if not own:  # only a larger one can keep the import limit
            energy, power = (max(size[n] for size in tried) for n in (0, 1))
            return [(energies.step(energy, 2), powers.step(power, 2))]
        sizing = BatterySizing(own, terms, self.valuation.aging, _search=self)
        if sizing.break_even_per_kwh <= 0 and not self.is_needed:  # none would pay at any price
            sizing = BatterySizing(own, replace(terms, cost_per_kwh=0), sizing.aging)
        if len(own) > 1 and sizing.nearest.saving_per_year <= 0 and not self.is_needed:
            return []
        energy, power = sizing.nearest.iloc[:2]
        near = [(energies.step(energy, m), powers.step(power, n)) for m, n in moves]
        return [(kwh, kw) for kwh, kw in near if SHORTEST_HOURS <= kwh / kw <= LONGEST_HOURS]

    def climb(
        self, terms: Investment, sizes: Sequence[Size], rounds: Sequence[Moves] = (FINE,)
    ) -> list[Size]:
        """These sizes, and more until each search has tried all the neighbours of its best."""
        sizes = list(sizes) or [(energies.first, powers.first) for energies, powers in self.ladders]
        hidden = not (is_watched() if self.progress is None else self.progress)
        with tqdm(desc="sizes tried", unit=" sizes", leave=False, delay=1, disable=hidden) as bar:
            for moves in rounds:
                while True:
                    found = self._services(terms, sizes, bar)
                    near = {x for one in self.ladders for x in self._next(found, terms, one, moves)}
                    if not (new := near - set(sizes)):
                        break
                    sizes += sorted(new)
        return sizes

    def go_on(self, terms: Investment, sizes: Sequence[Size]) -> BatterySizing:
        """The answer on other terms, with these sizes and those that it needs besides."""
        return self.sizing(terms, self.climb(terms, sizes))
