"""Clustering of days whose true groups are known."""

import numpy as np
import pytest

from placement.prototypes import (
    elbow,
    hierarchical_prototypes,
    map_prototypes,
    matched,
    merge_distances,
    per_unit_of_peak,
)
from storagelab import InputError

COUNTS = [30, 10, 25, 15, 20]
LABELS = np.repeat(range(5), COUNTS)
SHAPES = np.repeat(np.eye(5), 4, axis=1) + np.linspace(0.4, 0, 5)[:, np.newaxis]
DAYS = SHAPES[LABELS] + np.random.default_rng(0).normal(0, 0.02, (100, 20))


def test_both_methods_recover_planted_groups():
    tree, som = hierarchical_prototypes(DAYS, 5), map_prototypes(DAYS, 5, np.random.default_rng(0))
    for found in (tree, som):
        assert found.labels.tolist() == LABELS.tolist()
        assert found.profiles == pytest.approx(SHAPES, abs=0.03)
        assert 100 * found.shares == pytest.approx(COUNTS)
    assert matched(tree, som)[1].tolist() == [0, 1, 2, 3, 4]


def test_the_elbow_is_at_the_planted_number():
    assert elbow(merge_distances(DAYS, 20)) == 5


def test_days_over_their_peak():
    assert per_unit_of_peak([[1, 4], [0, 0], [-2, 1]]).tolist() == [[0.25, 1], [0, 0], [-1, 0.5]]


def test_too_few_distinct_days_are_refused():
    with pytest.raises(InputError, match="1 of them distinct"):
        hierarchical_prototypes(np.ones((9, 4)), 5)
