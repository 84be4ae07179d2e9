"""A few typical days in place of a year, by hierarchical clustering or a self-organising map."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from minisom import MiniSom
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from storagelab.core.checks import Floats, Ints, finite_array
from storagelab.core.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Prototypes:
    """Each cluster's mean day, from the highest mean to the lowest, and each day's cluster."""

    profiles: Floats
    labels: Ints

    @property
    def shares(self) -> Floats:
        """The share of the days in each cluster."""
        return np.bincount(self.labels) / len(self.labels)

    def __repr__(self) -> str:
        shares = ", ".join(f"{share:.0%}" for share in self.shares)
        return f"Prototypes({len(self.labels)} days in shares of {shares})"


def per_unit_of_peak(days: Any) -> Floats:
    """Each day (row) over its own largest magnitude. A day of zeros stays so."""
    values = finite_array("days", days, 2)
    peak = np.abs(values).max(axis=1, keepdims=True)
    return values / np.where(peak > 0, peak, 1)


def _checked(days: Any, count: int) -> Floats:
    values = finite_array("days", days, 2)
    distinct = len(np.unique(values, axis=0))
    if not isinstance(count, Integral) or not 1 <= count <= distinct or len(values) < 2:
        raise InputError(
            f"cannot make {count!r} prototypes of {len(values)} day(s), {distinct} of them distinct"
        )
    return values


def _averaged(days: Floats, labels: Any) -> Prototypes:
    used, labels = np.unique(labels, return_inverse=True)
    means = np.array([days[labels == k].mean(axis=0) for k in range(len(used))])
    order = np.argsort(-means.mean(axis=1), kind="stable")
    return Prototypes(means[order], np.argsort(order)[labels])


def hierarchical_prototypes(days: Any, count: int) -> Prototypes:
    """Cut Ward's tree of `days`, one a row, into `count` clusters."""
    values = _checked(days, count)
    return _averaged(values, cut_tree(linkage(values, "ward"), count).ravel())


def map_prototypes(days: Any, count: int, rng: np.random.Generator, passes: int = 10) -> Prototypes:
    """Cluster by a Kohonen map of `count` neurons in a row. One that wins no day is dropped."""
    values = _checked(days, count)
    seed = int(rng.integers(2**31))
    som = MiniSom(1, count, values.shape[1], sigma=1, learning_rate=0.5, random_seed=seed)
    som.random_weights_init(values)
    som.train(values, passes * len(values), random_order=True)
    return _averaged(values, cdist(values, som.get_weights()[0]).argmin(axis=1))


def matched(first: Prototypes, second: Prototypes) -> tuple[Ints, Ints]:
    """Pair the prototypes of two clusterings so that they lie closest; positions in each."""
    return linear_sum_assignment(cdist(first.profiles, second.profiles, "sqeuclidean"))


def merge_distances(days: Any, most: int) -> Floats:
    """The distance at which Ward's method merges 2 clusters into 1, 3 into 2, up to `most`."""
    return linkage(_checked(days, most), "ward")[::-1, 2][: most - 1]


def elbow(distances: Any) -> int:
    """The number of clusters at the knee of `merge_distances`.

    This is the L-method of Salvador and Chan (2004), in one pass: the last point of the left one
    of the two straight lines that fit the curve best.
    """
    y = finite_array("distances", distances)
    if len(y) < 4:
        raise InputError(f"two lines need at least 4 distances, not {len(y)}")
    x = np.arange(len(y)) + 2

    def misfit(part: slice) -> float:
        error = np.polyval(np.polyfit(x[part], y[part], 1), x[part]) - y[part]
        return len(error) * np.sqrt(np.mean(error**2))

    split = min(range(2, len(y) - 1), key=lambda n: misfit(slice(n)) + misfit(slice(n, None)))
    return int(x[split - 1])
