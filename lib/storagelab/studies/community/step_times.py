"""Steps of unequal length: the full hours at which they should change, season by season."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from numbers import Integral
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError
from storagelab.studies.community.sizing import MARGIN, CommunityStorage, by_day, running_total


def _per_hour(days: Floats) -> int:
    if days.shape[1] % 24:
        raise InputError("net_kwh must have a step that divides the hour")
    return int(days.shape[1] // 24)


def _labels(seasons: Any, days: Floats) -> np.ndarray:
    labels = np.asarray(seasons)
    if labels.shape != (len(days),):
        raise InputError(f"seasons must name one for each of {len(days)} days, not {labels.shape}")
    return labels


def _reach(days: Floats) -> tuple[Floats, Floats]:
    """How far the stored energy rises and falls in a step from hour [a] to hour [b], at worst."""
    rise, fall = np.full((2, 25, 25), np.inf)
    per_hour = _per_hour(days)
    for a, b in combinations(range(25), 2):
        block = days[:, per_hour * a : per_hour * b]
        stored = (block.mean(axis=1, keepdims=True) - block).cumsum(axis=1)
        rise[a, b], fall[a, b] = max(stored.max(), 0), max(-stored.min(), 0)
    return rise, fall


def _least_fall(rise: Floats, fall: Floats, caps: Floats, steps: int) -> tuple[Floats, np.ndarray]:
    """For each cap on the rise: the least worst fall of a day's steps, and their hours."""
    cost = np.where(rise <= caps[:, np.newaxis, np.newaxis], fall, np.inf)
    worst, came_from = cost[:, 0], []
    for _ in range(steps - 1):
        through = np.maximum(worst[:, :, np.newaxis], cost)
        came_from.append(through.argmin(axis=1))
        worst = through.min(axis=1)
    hours = [np.full(len(caps), 24)]
    for previous in reversed(came_from):
        hours.append(previous[np.arange(len(caps)), hours[-1]])
    return worst[:, 24], np.column_stack([np.zeros(len(caps), dtype=int), *reversed(hours)])


def best_step_hours(net_kwh: Any, steps_per_day: int, seasons: Any) -> dict[Any, list[int]]:
    """For each season, the hours from 0 to 24 that bound its steps and give the least swing.

    `seasons` labels each day. The swing is the highest rise plus the deepest fall of any step.
    For every possible cap on the rise, dynamic programming finds the least fall, so the result
    is exact for these days.
    """
    if not isinstance(steps_per_day, Integral) or not 1 <= steps_per_day <= 24:
        raise InputError(f"steps_per_day must be a whole number, 1 to 24, not {steps_per_day!r}")
    days = by_day("net_kwh", net_kwh)
    labels = _labels(seasons, days)
    reach = {name: _reach(days[labels == name]) for name in np.unique(labels).tolist()}
    caps = np.unique([rise[np.isfinite(rise)] for rise, _ in reach.values()])
    plans = {name: _least_fall(*pair, caps, steps_per_day) for name, pair in reach.items()}
    best = np.argmin(caps + np.max([fall for fall, _ in plans.values()], axis=0))
    return {name: hours[best].tolist() for name, (_, hours) in plans.items()}


def size_with_step_hours(
    net_kwh: Any, hours: Mapping[Any, Sequence[int]], seasons: Any, *, margin: float = MARGIN
) -> CommunityStorage:
    """Size a lossless battery for steps that change at each season's `hours`."""
    check_number("margin", margin, at_least=1)
    days = by_day("net_kwh", net_kwh)
    labels, promise = _labels(seasons, days), np.empty_like(days)
    for name in np.unique(labels).tolist():
        edges = list(hours.get(name, []))
        if edges[:1] + edges[-1:] != [0, 24] or edges != sorted(set(edges) & set(range(25))):
            raise InputError(f"season {name!r} needs full hours rising from 0 to 24, not {edges}")
        for a, b in pairwise(edges):
            block = labels == name, slice(_per_hour(days) * int(a), _per_hour(days) * int(b))
            promise[block] = days[block].mean(axis=1, keepdims=True)
    return CommunityStorage(promise, promise - days, running_total(promise - days), margin)
