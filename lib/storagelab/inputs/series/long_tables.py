"""Long tables, in which a column names the zone, meter or register of each row."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import TypeAlias

import numpy as np

from storagelab.core.checks import Ints
from storagelab.core.errors import InputError
from storagelab.inputs.series.layout import Layout, is_period
from storagelab.inputs.series.timeline import Timeline, usual_step
from storagelab.inputs.tables.cells import HEAD, Texts, codes, listed, option, plain, quoted
from storagelab.inputs.tables.numerals import is_number, to_numbers

Label: TypeAlias = str | int | float
Where: TypeAlias = Mapping[str | int, Label | Sequence[Label]]
CLOCK_CHANGE = 7200  # seconds that a clock may go back


def as_labels(wanted: Label | Sequence[Label]) -> list[Label]:
    """One label or several, as a list."""
    return list(wanted) if isinstance(wanted, list | tuple) else [wanted]  # type: ignore[list-item]


def _distinct(cells: Texts) -> list[str]:
    return list(dict.fromkeys(cells.tolist()))


def _rows_with(layout: Layout, place: int, label: Label, among: np.ndarray) -> np.ndarray:
    """A label is found in any case and spacing, and a number in any spelling."""
    cells, name = layout.table.columns[place], layout.names[place]
    if (rows := among & (cells == str(label))).any():
        return rows
    held = [cell for cell in _distinct(cells[among]) if cell != name]
    if is_number(str(label)):
        number, *values = to_numbers(np.array([str(label), *held]), ".")
        same = [cell for cell, value in zip(held, values, strict=True) if value == number]
    else:
        same = [cell for cell in held if plain(cell) == plain(str(label))]
    same = same or [cell for cell in held if cell == f'="{label}"']  # kept as text for Excel
    if len(same) != 1:
        raise InputError(
            f"{layout.table.where}: `where` asks for {label!r}, but {quoted(name)} has "
            f"{listed([cell for cell in held if cell]) or 'no labels'}."
        )
    return among & (cells == same[0])


def matching(layout: Layout, where: Where) -> np.ndarray:
    """Which rows have, in each column of `where`, its label or one of its labels."""
    rows = np.ones(len(layout.table), dtype=bool)
    for name, wanted in where.items():
        place = layout.find(name, "where")
        rows = np.any([_rows_with(layout, place, one, rows) for one in as_labels(wanted)], axis=0)
    return rows


def _advice_if_interleaved(layout: Layout, where: Where, chosen: np.ndarray) -> str:
    """Advice, if rows of another label take turns with those chosen, as day and night rates do."""
    time = codes(*(layout.table.columns[place] for place in layout.time_columns))
    taken = np.isin(time, time[chosen])
    for name, wanted in where.items() if not taken.all() else ():
        cells = layout.table.columns[layout.find(name, "where")]
        rows = matching(layout, {key: label for key, label in where.items() if key != name})
        rows &= np.strings.str_len(layout.table.columns[layout.date]) > 0
        others = set(cells[rows].tolist()) - set(cells[rows & taken].tolist()) - {"", *layout.names}
        if others:
            own = cells[chosen.argmax()]
            like = max(
                sorted(others)[:HEAD], key=lambda c: SequenceMatcher(None, own[:99], c[:99]).ratio()
            )
            both = {**where, name: [*as_labels(wanted), like]}
            return (
                f" Rows of {quoted(like)} have times that these lack. If they are one series, "
                f"{option('where', both)}."
            )
    return ""


def chosen_rows(layout: Layout, where: Where | None) -> Layout:
    """Only the rows that `where` picks."""
    if not where:
        return layout
    rows = matching(layout, where)
    return replace(
        layout, table=layout.table.take(rows), left_out=_advice_if_interleaved(layout, where, rows)
    )


def _conflicting_rows(time: Ints, values: Ints) -> np.ndarray:
    """The rows whose time has had another value before."""
    return np.flatnonzero(values != values[np.unique(time, return_index=True)[1]][time])


def _overlap(labels: Ints, instants: np.ndarray) -> bool:
    """Whether each label has one run of rows, and the runs cover the same period."""
    firsts = np.flatnonzero(np.append(True, np.diff(labels) != 0))
    if len(firsts) != labels.max() + 1 or len(firsts) < 2:
        return False
    starts, ends = np.minimum.reduceat(instants, firsts), np.maximum.reduceat(instants, firsts)
    order = np.argsort(starts)
    return bool((starts[order][1:] + CLOCK_CHANGE < ends[order][:-1]).any())


def _label_columns(timeline: Timeline, places: list[int], most: int) -> dict[int, Ints]:
    """Columns that may name a series: text first, then up to `most` different whole numbers."""
    texts, numbers = {}, {}
    for place in places:
        cells = timeline.table.columns[place]
        labels = codes(cells)
        if not 1 < labels.max() + 1 <= len(cells) / 2:
            continue
        sample = to_numbers(cells[:: len(cells) // HEAD + 1], ".")
        if np.mean([is_number(cell) or not cell for cell in cells[:HEAD].tolist()]) < 0.5:
            texts[place] = labels
        elif labels.max() < most and (sample % 1 == 0).all():
            numbers[place] = labels
    return texts | numbers


def _key_columns(timeline: Timeline, places: list[int], values: Texts | None) -> list[int]:
    """The columns that tell apart the series of a table; none if it has one."""
    instants = timeline.shown - (0 if timeline.offset is None else timeline.offset)
    if not places or (np.diff(instants) > 0).all():
        return []
    time = codes(instants)
    value = np.arange(len(time)) if values is None else codes(values)
    clashing, rows_a_time = _conflicting_rows(time, value), np.bincount(time)

    def many(rows: np.ndarray) -> bool:
        """More than the hour or two that autumn repeats, and which a column may well name."""
        if not len(rows) or not timeline.clock.any() or np.bincount(time).min() > 1:
            return bool(len(rows))
        return bool(np.ptp(timeline.clock[rows]) >= CLOCK_CHANGE)

    if not many(clashing) and not (np.diff(instants) < -CLOCK_CHANGE).any():
        return []
    labels = _label_columns(timeline, places, 2 * rows_a_time.max())
    keys: list[int] = []
    left = clashing
    while many(left) and labels and len(keys) < 5:
        after = {p: _conflicting_rows(codes(time, own), value) for p, own in labels.items()}
        best = min(after, key=lambda place: len(after[place]))
        if len(after[best]) > 0.9 * len(left):
            break
        keys.append(best)
        time, left = codes(time, labels.pop(best)), after[best]
    if keys and len(left) < len(clashing) / 2:
        return keys
    # Meters that log at their own times never clash, but make the whole uneven.
    uneven = np.sum(np.diff(np.unique(instants)) != usual_step(instants)) > len(instants) / 10
    return [place for place, own in labels.items() if uneven and _overlap(own, instants)][:1]


def refuse_several_series(
    layout: Layout, timeline: Timeline, values: Sequence[int], where: Where | None
) -> None:
    """Ask for `where` if the columns `values` hold a series for each label of other columns."""
    table = timeline.table
    places = sorted(set(layout.value_columns) - set(values))
    places = [
        p for p in places if not (is_period(layout.names[p]) and is_number(table.columns[p][0]))
    ]
    told = len(values) == 1 and table.standard != "NEM12"  # whose meters differ even if they agree
    keys = _key_columns(timeline, places, table.columns[values[0]] if told else None)
    if keys:
        names = {
            p: layout.names[p] if layout.names.count(layout.names[p]) == 1 else p + 1 for p in keys
        }
        choices = " and each ".join(
            f"{names[p]!r} ({listed(_distinct(table.columns[p]))})" for p in keys
        )
        first = {**(where or {}), **{names[p]: table.columns[p][0] for p in keys}}
        raise InputError(
            f"{table.where} has a series for each {choices}. To choose one, "
            f"{option('where', first)}."
        )
