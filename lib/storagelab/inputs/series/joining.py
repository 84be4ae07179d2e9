"""The files of a series made alike, before they are checked: one revision, year, unit and step."""

from calendar import isleap, weekday
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.units import same_unit
from storagelab.inputs.series.stamps import DAY
from storagelab.inputs.series.tidy import Tidy
from storagelab.inputs.series.timeline import own_steps
from storagelab.inputs.tables.cells import MAX_ROWS, option, quoted


def _rows(part: Tidy, rows: np.ndarray) -> Tidy:
    arrays = {key: getattr(part, key)[rows] for key in ("starts", "shown", "values", "flagged")}
    return replace(part, cells=part.cells.take(rows), **arrays)


def latest(parts: Sequence[Tidy]) -> Iterator[Tidy]:
    """Without the days that a revision replaces, in the same file or another."""
    best = dict(sorted(day for part in parts for day in part.cells.revises.values()))
    for part in parts:
        old = [line for line, (day, rank) in part.cells.revises.items() if rank < best[day]]
        yield _rows(part, ~np.isin(part.cells.lines, old)) if old else part


def in_year(parts: Sequence[Tidy], year: int) -> list[Tidy]:
    """A typical year, laid in a year of the calendar."""
    if dated := [part for part in parts if not part.typical]:
        raise InputError(f"{dated[0].cells.where} has real dates, so leave `year` out")
    shown = np.concatenate([part.shown for part in parts])
    first, last = pd.to_datetime([shown.min() + DAY, shown.max() - 58 * DAY], unit="s").year
    later = max(0, last - first)  # 1 if its February is in the next year
    old, new = first + later, year + later
    if isleap(new) != isleap(old):
        alike = (y for y in range(new, 0, -1) if weekday(y, 1, 1) == weekday(new, 1, 1))
        other = next(y for y in alike if isleap(y) == isleap(old)) - later
        raise InputError(
            f"{parts[0].cells.where} has {'a' if isleap(old) else 'no'} 29 February, unlike {new}. "
            f"For a year that fits and begins on the same weekday, {option('year', other)}."
        )
    move = (pd.Timestamp(new, 1, 1) - pd.Timestamp(old, 1, 1)).total_seconds()
    return [replace(part, starts=part.starts + move, shown=part.shown + move) for part in parts]


def one_unit(parts: Sequence[Tidy], given: str | None) -> str | None:
    """The unit that the files state or that is `given`. All must agree."""
    said = [(given, "`unit` is")] if given else []
    said += [(p.unit, f"{quoted(p.name)} in {p.cells.where} says") for p in parts if p.unit]
    for (unit, by), (other, who) in pairwise(said):
        if unit != other and not same_unit(unit, other):
            raise InputError(f"{by} {unit}, but {who} {other}. Correct the one that is wrong.")
    return said[-1][0] if said else None


def on_one_step(parts: Sequence[Tidy], unit: str | None) -> Sequence[Tidy]:
    """With longer steps split into the shortest. Energy is shared out, and all else is held."""
    starts = np.concatenate([part.starts for part in parts])
    lengths = own_steps(starts).astype(np.int64)
    if not np.ptp(lengths) or lengths.max() >= DAY:
        return parts
    step, order = np.gcd.reduce(lengths), np.argsort(starts)
    changes = order[np.flatnonzero(np.diff(lengths[order])) + 1]
    # Longer steps for less than a day are more likely rows that were lost.
    brief = (np.diff(starts[changes]) < DAY - 3600) & (np.diff(lengths[changes]) < 0)
    if brief.any() or lengths.sum() > step * MAX_ROWS:
        return parts
    if unit is None:
        raise InputError(
            f"{parts[0].cells.where}: {quoted(parts[0].name)} changes its step midway, and states "
            "no unit. The energy of a longer step is shared out, but a power or a price is held. "
            f"To say which it is, {option('unit', 'kWh', 'kW', 'EUR/MWh')}, or its like."
        )
    energy = unit.partition("/")[0].endswith("h") and not unit.startswith("per ")
    joined, edges = [], np.cumsum([len(part.starts) for part in parts])
    for part, counts in zip(parts, np.split(lengths // step, edges[:-1]), strict=True):
        rows = np.repeat(np.arange(len(counts)), counts)
        split, later = _rows(part, rows), step * (np.arange(len(rows)) - rows.searchsorted(rows))
        values = split.values / counts[rows] if energy else split.values
        starts, shown = split.starts + later, split.shown + later
        joined.append(replace(split, starts=starts, shown=shown, values=values))
    return joined
