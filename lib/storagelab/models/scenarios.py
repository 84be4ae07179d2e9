"""Synthetic hourly years, as in Sevgen (2021), sections 2.5, 2.6 and 4.1.

Each generator is fitted to a series with an hourly index, and samples (scenarios, hours) on any
calendar. A longer sample from the same seed starts with the shorter one.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtr

from storagelab.core.checks import Floats, Ints, check_number, finite_array
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled
from storagelab.core.steps import fixed_steps


def calendar(days_per_month: int = 31) -> pd.DatetimeIndex:
    """The hours of a year of 365 days, or of the first days of each of its months."""
    year = pd.date_range("2017-01-01", periods=8760, freq="h", name="time")
    return year[year.day <= days_per_month]


def month_hour_means(series: pd.Series) -> pd.DataFrame:
    """The mean of each hour of the day (columns) in each month (rows): (2.32)."""
    time = pd.DatetimeIndex(series.index)
    return series.groupby([time.month.rename("month"), time.hour.rename("hour")]).mean().unstack()


def autocorrelation(values: Floats, lags: int) -> Floats:
    """The correlation of a series with itself 0 to `lags` steps later; the mean over any rows."""
    rows = np.atleast_2d(values)
    rows = rows - rows.mean(axis=1, keepdims=True)
    sums = np.array([(rows[:, k:] * rows[:, : rows.shape[1] - k]).sum() for k in range(lags + 1)])
    return sums / sums[0]


def _observed(series: pd.Series) -> tuple[Floats, pd.DatetimeIndex]:
    if not isinstance(getattr(series, "index", None), pd.DatetimeIndex):
        raise InputError("a scenario generator is fitted to a Series with a time index")
    name = str(series.name or "the series")
    values, time = finite_array(name, series), pd.DatetimeIndex(series.index)
    if (24 * time.month + time.hour).nunique() < 12 * 24:
        raise InputError(f"{name} must cover every hour of the day in all twelve months")
    if values.min() < 0:
        raise InputError(f"{name} is negative at {time[values.argmin()]}: {values.min():g}")
    return values, time


@dataclass(frozen=True, eq=False, repr=False)
class ProfileModel:
    """A month × hour mean plus an independent normal error: (2.31)–(2.35).

    Hours whose mean is zero, such as a solar farm's nights, stay zero and are left out of the fit.
    """

    means: Floats
    errors: Floats  # predicted minus observed, as in (2.34)

    @classmethod
    def fit(cls, series: pd.Series) -> Self:
        values, time = _observed(series)
        means = month_hour_means(series).to_numpy()
        predicted = means[time.month - 1, time.hour]
        return cls(means, (predicted - values)[predicted > 0])

    @property
    def sigma(self) -> float:
        return float(self.errors.std()) if len(self.errors) else 0.0

    def sample(self, count: int, time: pd.DatetimeIndex, rng: np.random.Generator) -> Floats:
        """Draws are cut off at zero, then scaled so that this adds no energy to any hour's mean."""
        mean, sigma = self.means[time.month - 1, time.hour], self.sigma
        if not sigma:
            return np.tile(mean, (count, 1))
        z = mean / sigma
        mean_if_cut = mean * ndtr(z) + sigma * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
        return np.maximum(rng.normal(mean, sigma, (count, len(time))), 0) * mean / mean_if_cut

    def __repr__(self) -> str:
        return f"ProfileModel(mean {self.means.mean():.3g}, error {self.sigma:.3g})"


def with_normal_errors(
    series: pd.Series, count: int, time: pd.DatetimeIndex, rng: np.random.Generator
) -> Floats:
    """(2.35) to the letter: one normal error in every hour, lit or dark, and no draw below zero.

    Unlike `ProfileModel`, this makes a solar farm produce at night, and adds energy.
    """
    values, seen = _observed(series)
    means = month_hour_means(series).to_numpy()
    sigma = (means[seen.month - 1, seen.hour] - values).std()
    return np.maximum(rng.normal(means[time.month - 1, time.hour], sigma, (count, len(time))), 0)


def with_mean(scenarios: Floats, mean: float) -> Floats:
    """The scenarios times the one factor that gives them this `mean`, taken together."""
    check_number("mean", mean, above=0)
    if not scenarios.mean() > 0:
        raise InputError(f"scenarios with a mean of {scenarios.mean():g} cannot be scaled")
    return scenarios * (mean / scenarios.mean())


@compiled
def _walk(moves: Floats, starts: Floats, chain: Ints, draws: Floats) -> Ints:
    """States from cumulative probabilities. A history is its last states as digits of a number."""
    histories, states = moves.shape[1:]
    path, history = np.empty(len(chain), np.int64), 0
    for t in range(len(chain)):
        if t == 0 or chain[t] != chain[t - 1]:
            history = int(np.searchsorted(starts[chain[t]], draws[t], side="right"))
        else:
            state = int(np.searchsorted(moves[chain[t], history], draws[t], side="right"))
            history = (history * states + state) % histories
        path[t] = history % states
    return path


@dataclass(frozen=True, eq=False, repr=False)
class MarkovChain:
    """Markov chains over equal bands of power, one a month or one for the year.

    The record is counted as a ring, its first hour following its last. Otherwise a state seen
    only at the end would have no way out. In a ring every state seen is also left, and the chain's
    long-run shares are exactly the observed ones.
    """

    counts: Floats  # (chains, histories, next states)
    width: float

    @classmethod
    def fit(
        cls, series: pd.Series, width: float = 0.5, order: int = 1, monthly: bool = True
    ) -> Self:
        check_number("width", width, above=0)
        if order not in (1, 2):
            raise InputError(f"order must be 1 or 2, not {order!r}")
        values, time = _observed(series)
        fixed_steps(str(series.name or "the series"), series)  # a move of the chain is an hour
        size = max(int(np.ceil(values.max() / width)), 1)
        if size ** (order + 1) > 2_000_000:
            raise InputError(f"a width of {width:g} makes {size} states, too many; widen it")
        states = np.minimum(values // width, size - 1).astype(int)
        records = [states[time.month == month] for month in range(1, 13)] if monthly else [states]
        counts = np.zeros((len(records), size**order, size))
        for table, ring in zip(counts, records, strict=True):
            history = sum(np.roll(ring, back + 1) * size**back for back in range(order))
            np.add.at(table.reshape(-1), history * size + ring, 1)
        return cls(counts, width)

    @property
    def states(self) -> int:
        return self.counts.shape[2]

    @property
    def probabilities(self) -> Floats:
        """The transition matrices; rows of histories that never occur are zero."""
        return self.counts / np.maximum(self.counts.sum(axis=2, keepdims=True), 1)

    def sample(self, count: int, time: pd.DatetimeIndex, rng: np.random.Generator) -> Floats:
        """Each month starts from its observed shares; a value is uniform within its band."""
        seen = self.counts.sum(axis=2)
        moves = self.counts.cumsum(axis=2) / np.maximum(seen, 1)[..., None]
        starts = seen.cumsum(axis=1) / seen.sum(axis=1, keepdims=True)
        chain = (np.asarray(time.month, dtype=np.int64) - 1) % len(self.counts)
        draws = rng.random((count, 2, len(time)))
        paths = np.array([_walk(moves, starts, chain, row) for row in draws[:, 0]])
        return (paths + draws[:, 1]) * self.width

    def __repr__(self) -> str:
        return f"MarkovChain({len(self.counts)} of {self.states} states, {self.width:g} wide)"


def resample_blocks(
    series: pd.Series,
    block_hours: int,
    count: int,
    time: pd.DatetimeIndex,
    rng: np.random.Generator,
) -> Floats:
    """Years in which each month is cut into blocks and shuffled, which ends its persistence."""
    check_number("block_hours", block_hours, at_least=1)
    values, seen = _observed(series)
    years = np.empty((count, len(time)))
    for year, month in np.ndindex(count, 12):
        ring, hours = values[seen.month == month + 1], time.month == month + 1
        ring = np.roll(ring, rng.integers(len(ring)))
        blocks = np.arange(len(ring)) // block_hours
        order = np.argsort(rng.permutation(blocks[-1] + 1)[blocks], kind="stable")
        years[year, hours] = np.resize(ring[order], hours.sum())
    return years
