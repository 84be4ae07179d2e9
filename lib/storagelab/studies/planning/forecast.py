"""What a controller may know of the future: the calendar, and a model of the load from past days.

In each step the load is the mean of recent days of that kind, at that time, plus a deviation. The
deviation is a multiple of that forecast's past errors, and fades from step to step. Beyond that
come spikes, as of a fast charger: rare, sudden, and of exponential height.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from storagelab.core.checks import Floats, Ints
from storagelab.models.battery import StepLimits

KINDS = 3  # of day: workday, Saturday, and Sunday or holiday
OTHER_KINDS = 0.01  # their weight, so that a kind which has not yet been seen has a mean
MEAN_DAYS, ERROR_DAYS = 10, 40  # in which a past day's weight fades, for the mean and the errors
SMOOTHED_HOURS = 3  # the errors of neighbouring steps are pooled
OF_THE_ERRORS, OF_THE_LOAD = 0.9, 0.04  # the typical deviation is the sum of these two shares
FIRST_ERROR = 0.2  # of the load, until errors have been seen
WIDEST = 3.2  # typical deviations; a step to above that is a spike
RECENT_DAYS, SAMPLES = 21, 12  # for the level that a peak will reach
SEASONS = -1.3, 0.7  # its further range, in standard deviations of those days
HOURLY_CORRELATION, LEARNT, MOST_CORRELATION = 0.85, 0.3, 0.97  # assumed; the share that is learnt


class Calendar(NamedTuple):
    """The days of some steps, and how far ahead the prices are known in each."""

    day: Ints  # of each step, from 0
    slot: Ints  # each step's place on the day's clock
    kind: Ints  # of each day
    steps_a_day: int
    known: Ints  # (buy and sell, steps): the first step whose price is not yet published

    @classmethod
    def of(cls, day: Ints, hour: Floats, weekday: Ints, hours: float, known: Ints) -> "Calendar":
        """From each step's day, hour on the clock and weekday, and the steps' length."""
        kind = (weekday[np.diff(day, prepend=-1) > 0] - 4).clip(0).astype(np.int64)
        slot = (hour / hours + 1e-6).astype(np.int64)
        return cls(day, slot, kind, int(np.ceil(24 / hours - 1e-6)), known.astype(np.int64))

    def by_day(self, values: Floats | Ints) -> Floats:
        """(days, slots), with NaN where the period or a clock change has no step."""
        table = np.full((len(self.kind), self.steps_a_day), np.nan)
        table[self.day, self.slot] = values
        return table


class _Recent:
    """Means over past days, for each kind of day. A day's weight fades in `days`."""

    def __init__(self, days: float, shape: tuple[int, ...]) -> None:
        self.fade = np.exp(-1 / days)
        self.total, self.weight = np.zeros((2, KINDS, *shape))

    def add(self, values: Floats, kind: int) -> None:
        seen = ~np.isnan(values)
        weight = np.multiply.outer(np.where(np.arange(KINDS) == kind, 1, OTHER_KINDS), seen)
        self.total = self.fade * self.total + weight * np.where(seen, values, 0)
        self.weight = self.fade * self.weight + weight

    def mean(self, default: Floats | float) -> Floats:
        return np.where(self.weight > 0, self.total / self.weight.clip(1e-300), default)


def load_model(load_kw: Floats, calendar: Calendar) -> Floats:
    """(days, kinds, slots, 5): what is known of each kind of day as each day begins.

    The five are the mean, the typical deviation, its correlation with that of the next step, the
    chance that a spike begins, and the mean height of one above the `WIDEST` deviation.
    """
    days, slots = calendar.by_day(load_kw), calendar.steps_a_day
    levels, errors = _Recent(MEAN_DAYS, (slots,)), _Recent(ERROR_DAYS, (3, slots))
    spikes = _Recent(ERROR_DAYS, (2, 1))
    model, hours = np.empty((len(days), KINDS, slots, 5)), 24 / slots
    assumed, pooled = HOURLY_CORRELATION**hours, max(round(SMOOTHED_HOURS / hours), 1)
    for today, (load, kind) in enumerate(zip(days, calendar.kind, strict=True)):
        mean = levels.mean(load_kw[0])
        guess = (FIRST_ERROR * mean[:, None]) ** 2 * np.array([[1], [assumed], [1]])
        moments = uniform_filter1d(errors.mean(guess), pooled, mode="wrap").clip(0)
        own, carried, onward = moments.swapaxes(0, 1)
        typical = OF_THE_ERRORS * np.sqrt(own) + OF_THE_LOAD * np.abs(mean).mean()
        seen = carried / np.sqrt(own * onward).clip(1e-300)
        correlation = (assumed + LEARNT * (seen - assumed)).clip(0, MOST_CORRELATION**hours)
        chance, excess = spikes.mean(0.0).swapaxes(0, 1)
        known = mean, typical, correlation, chance, excess / chance.clip(1e-300)
        model[today] = np.stack(np.broadcast_arrays(*known), axis=-1)
        if today:
            error = load - mean[kind]
            after = np.append(error[1:], error[-1])
            errors.add(np.array([error**2, error * after, after**2]), kind)
            over = np.fmax(error - WIDEST * typical[kind], 0)
            begins = np.diff(np.sign(over), prepend=0) > 0
            spikes.add(np.mean([begins, begins * over], axis=1, keepdims=True), kind)
        levels.add(load, kind)
    return model


def _lowest_levels(days: Floats, limits: StepLimits) -> Floats:
    """For each day (row), the lowest import that a full battery could have held. NaN is free."""
    high = np.fmax.reduce(days, axis=1)
    low = high - limits.power_kw
    for _ in range(10):
        level = (low + high) / 2
        over = np.fmax(days - level[:, None], -limits.power_kw)
        drawn = (over * np.where(over > 0, limits.drain, limits.gain)).cumsum(axis=1)
        depth = (drawn - np.minimum.accumulate(drawn.clip(None, 0), axis=1)).max(axis=1)
        holds = depth <= limits.high - limits.low
        low, high = np.where(holds, low, level), np.where(holds, level, high)
    return high


def later_peaks_kw(
    load_kw: Floats, calendar: Calendar, peak_of: Ints, limits: StepLimits
) -> Floats:
    """(days, 2, SAMPLES): how high a peak will rise after today, and after tomorrow, at the least.

    `peak_of` is one row of peaks. A peak's remaining days are taken to be like the recent ones.
    """
    held = _lowest_levels(calendar.by_day(np.where(peak_of >= 0, load_kw, np.nan)), limits)
    past = np.append(np.full(RECENT_DAYS, np.nan), held[:-1])
    recent = np.sort(sliding_window_view(past, RECENT_DAYS), axis=1)  # NaN goes last
    known = (~np.isnan(recent)).sum(axis=1, keepdims=True).clip(1)
    recent = np.nan_to_num(recent)
    mean, square = ((recent**n).sum(axis=1, keepdims=True) / known for n in (1, 2))
    spread = np.sqrt((square - mean**2).clip(0))
    peak = np.fmax.reduce(calendar.by_day(peak_of), axis=1)
    days_left = pd.Series(peak).groupby(peak).cumcount(ascending=False).to_numpy()
    shares, samples = (np.arange(SAMPLES) + 0.5) / SAMPLES, []
    for left in (days_left[:, None], np.append(days_left[1:], 0)[:, None]):
        place = shares ** (1 / left.clip(1)) * (known - 1)  # the quantile of the highest of them
        below, above = (
            np.take_along_axis(recent, end(place).astype(int), 1) for end in (np.floor, np.ceil)
        )
        level = below + place % 1 * (above - below) + spread * np.interp(shares, [0, 1], SEASONS)
        samples.append(np.where(left > 0, level, 0))
    return np.stack(samples, axis=1)
