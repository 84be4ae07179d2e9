"""Whether a gap or a repeated time may be a clock change, and what to do about it."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np

from storagelab.core.checks import Floats
from storagelab.inputs.series.stamps import DAY
from storagelab.inputs.tables.cells import option

ASK_FOR_ZONE = "pass tz (in params.yaml, `tz`) with the zone of the file's clock, as Region/City"
# Europe changes at one instant, so the hour tells the zone. Elsewhere many zones share an hour.
_EUROPE = ("Europe/London", "Europe/Berlin", "Europe/Athens")
_ELSEWHERE = ("America/New_York", "America/Santiago", "Australia/Sydney", "Pacific/Auckland")
_MOST_TRIED = 5000


def _changes(zone: dt.tzinfo, time: dt.datetime) -> bool:
    """Near `time`. Where periods are numbered from midnight, a change shows as the day ends."""
    before = dt.timedelta(hours=26 if time.hour in (23, 0) else 3)
    return zone.utcoffset(time - before) != zone.utcoffset(time + dt.timedelta(hours=3))


def clock_change(shown: Floats, zone: dt.tzinfo | None, clocked: bool) -> tuple[int, str] | None:
    """The first of these times that lies at a clock change, and advice.

    A zone is named only if the times are `clocked`, and no other zone's clock would fit them.
    """
    places = [zone] if zone is not None else [ZoneInfo(n) for n in (*_EUROPE, *_ELSEWHERE)]
    at_night = np.flatnonzero((shown + 3600) % DAY < 6 * 3600)
    for number in at_night[:_MOST_TRIED].tolist():
        time = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=shown[number])
        if not any(_changes(place, time) for place in places):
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
