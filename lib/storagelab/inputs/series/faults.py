"""What can be wrong with a series: the record of a fault, and the signs of two common causes."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.inputs.series.timestamps import DAY
from storagelab.inputs.tables.cells import option, quoted

ASK_FOR_ZONE = "pass tz (in params.yaml, `tz`) with the zone of the file's clock, as Region/City"
# Europe changes at one instant, so the hour tells the zone. Elsewhere many zones share an hour.
_EUROPE = ("Europe/London", "Europe/Berlin", "Europe/Athens")
_ELSEWHERE = ("America/New_York", "America/Santiago", "Australia/Sydney", "Pacific/Auckland")
_MAX_TIMES_TRIED = 5000


@dataclass(frozen=True)
class Fault:
    """One kind of problem: how often it occurs, its first cases, and what `repair` does to it.

    A repair is not `advised` where it may give wrong numbers. The `hint` then says what to do.
    """

    kind: str
    count: int
    cases: list[str]
    repair: str
    hint: str = ""
    advised: bool = True

    def __str__(self) -> str:
        more = f" There are {self.count - 1:,} more like it." if self.count > 1 else ""
        advice = f" Correct the file, or {option('repair', True)} to have it {self.repair}."
        return f"{self.cases[0]}.{more}{self.hint}{advice if self.advised else ''}"


def faults_to_report(faults: Sequence[Fault]) -> list[Fault]:
    """The faults to tell of. A repair mends them all, so it is advised for all or for none."""
    return [fault for fault in faults if not fault.advised] or list(faults)


def format_duration(seconds: float) -> str:
    """A length of time in its largest whole unit."""
    units = (("day", DAY), ("hour", 3600), ("minute", 60), ("second", 1))
    name, size = next(unit for unit in units if not int(seconds) % unit[1])
    return f"{int(seconds) // size:,} {name}{'' if int(seconds) == size else 's'}"


def _changes_near(zone: dt.tzinfo, time: dt.datetime) -> bool:
    """Near `time`. Where periods are numbered from midnight, a change shows as the day ends."""
    before = dt.timedelta(hours=26 if time.hour in (23, 0) else 3)
    return zone.utcoffset(time - before) != zone.utcoffset(time + dt.timedelta(hours=3))


def find_clock_change(
    shown: Floats, zone: dt.tzinfo | None, clocked: bool
) -> tuple[int, str] | None:
    """The first of these times that lies at a clock change, and advice.

    A zone is named only if the times are `clocked`, and no other zone's clock would fit them.
    """
    places = [zone] if zone is not None else [ZoneInfo(n) for n in (*_EUROPE, *_ELSEWHERE)]
    at_night = np.flatnonzero((shown + 3600) % DAY < 6 * 3600)
    for number in at_night[:_MAX_TIMES_TRIED].tolist():
        time = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=shown[number])
        if not any(_changes_near(place, time) for place in places):
            continue
        if zone is not None:
            return number, (
                f" The clocks of {zone} change then: if the file's do not, leave tz out or give "
                "their fixed offset from UTC."
            )
        fitting = [
            name
            for name in _EUROPE
            if ZoneInfo(name).utcoffset(time) != ZoneInfo(name).utcoffset(time.replace(fold=1))
        ]
        remedy = option("tz", fitting[0]) if clocked and fitting else ASK_FOR_ZONE
        return number, (
            f" If the clocks changed then, {remedy}. If they never do, give their offset from UTC."
        )
    return None


def is_running_total(values: Floats, even: bool = False) -> bool:
    """Whether values only rise, apart from rare falls to near zero.

    Rises that are all the same count only if `even`, and then only with no fall.
    """
    values = values[~np.isnan(values)]
    changes = np.diff(values)
    rises, falls = changes[changes > 0], np.flatnonzero(changes < 0)
    if len(rises) < max(6, 10 * len(falls)) or values.min() < 0:
        return False
    if np.ptp(rises) < 1e-6 * rises.max():
        return even and not len(falls)
    return bool((values[falls + 1] < values[falls] / 2).all())


def running_total_advice(name: object) -> str:
    """What to say of a column for which `is_running_total` holds."""
    return (
        f"{quoted(str(name))} only rises, as a meter's running total does. To read the energy of "
        f"each step from it, {option('cumulative', True)}."
    )


def looks_like_running_total(series: pd.Series, energy: bool) -> bool:
    """Whether a load is a running total. A power may well rise for hours, or on a made-up line."""
    hours = (series.index[-1] - series.index[0]) / pd.Timedelta(hours=1)
    return (energy or hours >= 12) and is_running_total(series.to_numpy(), even=energy)
