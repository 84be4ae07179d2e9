"""`schedule_on_tariff` against other tools, all scored with the same bill and the same aging."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from benchmarks.measure import Result, peak_gb, timed
from benchmarks.tariff_peers import peer_cost, pypsa_trading, sam_trading, segment_programme
from storagelab import Battery, Tariff, schedule_on_tariff
from storagelab.inputs.shipped import shipped_series
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.planning.schedule import NO_FINE

BATTERY = Battery(1000, 500, cost_per_kwh=300)
SEGMENTS = 8, 16


def _market() -> pd.Series:
    return shipped_series("prices_netherlands").loc["2021"].iloc[:, 0] / 1000


def commercial_site() -> tuple[Tariff, pd.Series]:
    """A commercial load of up to 1 MW, on market prices with fees and a demand charge."""
    prices, load = _market(), shipped_series("substations").mv_comm.to_numpy()[:35_040]
    time = pd.date_range(prices.index[0], periods=len(load), freq="15min")
    return Tariff(prices + 0.1, prices, 15), pd.Series(1000 * load / load.max(), time)


def _problem(battery: Battery, tariff: Tariff, load_kw: Any) -> BatteryProblem:
    load, rates, hours, _ = tariff.on(load_kw)
    return BatteryProblem(load, battery, NO_FINE, hours, battery.initial_soc, rates=rates)


def _programmes(problem: BatteryProblem, counts: Any = SEGMENTS) -> dict[int, tuple[float, float]]:
    """The time and the cost of the segment LP, by its number of segments."""
    runs = {count: timed(partial(segment_programme, problem, count), 1) for count in counts}
    return {count: (time, peer_cost(problem, power)) for count, (time, power) in runs.items()}


def _trading() -> Iterator[Result]:
    tariff = Tariff(_market(), _market())
    ours, plan = timed(lambda: schedule_on_tariff(BATTERY, tariff))
    problem = _problem(BATTERY, tariff, None)
    for count, (theirs, cost) in _programmes(problem).items():
        name = f"A year of trading against the LP of {count} segments"
        yield Result(
            f"{name}, speed", theirs / ours, "×", f"{ours:.2f} s against {theirs:.1f} s", 2
        )
        detail = f"total cost €{plan.total_cost:,.0f} against €{cost:,.0f}"
        yield Result(f"{name}, cost", plan.total_cost - cost, " €", detail, at_most=0)
    gap, detail = plan.total_cost - plan.lower_bound, f"lower bound €{plan.lower_bound:,.0f}"
    yield Result("A year of trading, above its bound", gap, " €", detail, at_least=0)
    for name, peer in (("SAM", sam_trading), ("PyPSA", pypsa_trading)):
        theirs, power = timed(partial(peer, problem), 1)
        cost = peer_cost(problem, power)
        detail = f"its total cost is €{cost:,.0f}, in {theirs:.1f} s"
        yield Result(f"A year of trading against {name}", plan.total_cost - cost, " €", detail)
    for hours in (6, 24):
        time, rolled = timed(partial(schedule_on_tariff, BATTERY, tariff, lookahead_hours=hours), 1)
        detail = f"total cost €{rolled.total_cost:,.0f}, in {time:.1f} s"
        yield Result(f"Foresight beyond {hours} hours", rolled.foresight_worth, " €", detail)


def _demand_charge() -> Iterator[Result]:
    tariff, load = commercial_site()
    load = load.resample("h").mean()
    for name, price, counts in (("", 300, SEGMENTS), (", a free battery", 0, [1])):
        battery = replace(BATTERY, cost_per_kwh=price)
        ours, plan = timed(partial(schedule_on_tariff, battery, tariff, load))
        theirs, cost = min(
            _programmes(_problem(battery, tariff, load), counts).values(), key=lambda run: run[1]
        )
        saving, peer = plan.bill_without - plan.total_cost, plan.bill_without - cost
        detail = f"€{saving:,.0f} in {ours:.2f} s against €{peer:,.0f} in {theirs:.1f} s"
        title = f"Saving with a demand charge against the LP's{name}"
        yield Result(title, 100 * (saving / peer - 1), "%", detail, at_least=-0.5)


def _quarter_hours() -> list[Result]:
    """In a process of its own, so that the peers do not count towards its memory."""
    tariff, load = commercial_site()
    cases = {"trading": (Tariff(_market(), _market()), 0 * load), "a demand charge": (tariff, load)}
    results = []
    for name, (tariff, load) in cases.items():
        hourly = timed(partial(schedule_on_tariff, BATTERY, tariff, load.resample("h").mean()))[0]
        finer = timed(partial(schedule_on_tariff, BATTERY, tariff, load))[0]
        detail = f"{finer:.1f} s against {hourly:.2f} s"
        results.append(
            Result(f"Quarter-hours against hours, {name}", finer / hourly, "×", detail, at_most=5)
        )
    return [
        *results,
        Result("Quarter-hours, memory", peak_gb(), " GB", "the whole process", at_most=1),
    ]


def run() -> Iterator[Result]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        yield from process.submit(_quarter_hours).result()
    yield from _trading()
    yield from _demand_charge()
