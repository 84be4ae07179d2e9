"""Typical years, whose months come from different years or from none."""

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.core.steps import TYPICAL_YEAR
from storagelab.inputs.series.stamps import DAY

YEAR, LEAP_YEAR = TYPICAL_YEAR, TYPICAL_YEAR - 1  # without and with a 29 February


def in_one_year(dates: Floats, clock: Floats, yearless: bool, where: str) -> Floats | None:
    """The dates of a typical year, laid in one year. None if they are ordinary dates.

    Years are mixed if they jump between months, while the day and the time go on.
    """
    jumps = np.flatnonzero(abs(np.diff(dates)) > 300 * DAY)
    if not yearless and not len(jumps):
        return None
    months = dates.astype("datetime64[s]").astype("datetime64[M]")
    month = months.astype(int) % 12
    into_month = dates - months.astype("datetime64[s]").astype(float)
    new_years = np.append(0, np.cumsum(np.diff(month) == -11))
    # 29 February at 00:00 may only close the 28th.
    leap_days = np.flatnonzero((month == 1) & (into_month == 28 * DAY))
    is_leap = len(leap_days) and (clock[leap_days].any() or not clock.any())
    year = (LEAP_YEAR - new_years[leap_days[0]] if is_leap else YEAR) + new_years
    laid = (12 * (year - 1970) + month).astype("datetime64[M]").astype("datetime64[s]")
    laid = laid.astype(float) + into_month
    if np.ptp(laid) > 366 * DAY:
        if yearless:
            raise InputError(f"{where} has no years, but more than a year of days. Add the years.")
        return None
    steps = np.diff(laid + clock)[jumps]
    between_months = (into_month[jumps + 1] == 0) & (month[jumps + 1] > 0) | (
        into_month[jumps + 1] + clock[jumps + 1] == 0
    )
    goes_on = ((steps > 0) & (steps <= DAY) & between_months).all()
    return laid if yearless or goes_on else None
