"""Whether stamps open or close their steps, where no name or range says so."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.series.stamps import DAY
from storagelab.inputs.series.timeline import Timeline, on_the_clock, own_steps
from storagelab.inputs.tables.cells import option


def _whole_days(shown: Floats, start: float, step: float) -> bool:
    """Whether times run from `start` after a midnight, to `step` before a later one."""
    return shown.min() % DAY == start and (shown.max() + step) % DAY == 0


def closes_steps(timelines: Sequence[Timeline], zone: dt.tzinfo | None, blank: bool) -> bool:
    """For the files of one series. Whole days from 00:15 to 00:00 say that stamps close steps.

    One such end alone is weak evidence, and an error. With none, stamps open their steps.
    A `blank` first value is such evidence too: it may stand beside the opening meter reading.
    """
    if marked := {timeline.marks for timeline in timelines} - {None}:
        return marked == {"end"}
    shown = np.concatenate([timeline.shown for timeline in timelines])
    step, last_step = own_steps(shown)[[shown.argmin(), shown.argmax()]]
    if not 0 < step < DAY or np.ptp(shown) + step < DAY - 3600 or not (blank or shown.min() % DAY):
        return False
    # Stamps with an offset may have been cut into days on another clock than they show.
    clocks = [shown]
    if len(offsets := [t.offset for t in timelines if t.offset is not None]) == len(timelines):
        utc = shown - np.concatenate(offsets)
        clocks += [utc] if zone is None else [utc, on_the_clock(utc, zone)]
    opens = any(_whole_days(clock, 0, last_step) for clock in clocks)
    clocks += [timeline.shown for timeline in timelines]
    closes = any(_whole_days(c, step, 0) or (blank and _whole_days(c, 0, 0)) for c in clocks)
    if closes != opens:
        return closes
    if not (closes or blank) and shown.min() % DAY != step and shown.max() % DAY:
        return False
    first, last = (
        str(t.astype("datetime64[s]")).replace("T", " ")[:16] for t in (shown.min(), shown.max())
    )
    raise InputError(
        f"{timelines[0].table.where} runs from {first} to {last}, so its stamps may close their "
        f"steps. To say which end of its step a stamp marks, {option('stamps', 'end', 'start')}."
    )
