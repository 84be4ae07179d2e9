"""Compiled lanes against numpy on plain arrays."""

import subprocess
import sys

import numpy as np
import pytest

from storagelab.core.digest import module_state
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import (
    LANES,
    aligned,
    first_lane,
    highest,
    in_lanes,
    larger,
    smaller,
    spread,
    total,
    where,
)


def arithmetic(rows):
    b = in_lanes(rows)
    x, y, summed = b[0], b[1], spread(1.5)
    summed += x * y - 2 / y
    b[0], b[1], b[2], b[3] = summed, larger(x, y), smaller(x, 0.25), np.sqrt(abs(-x))
    b[4], b[5], b[6] = where(x >= y, np.rint(9 * x), 7), (x < y) * (y > 0), total(x) + highest(y)
    return first_lane(x <= -1), first_lane(x == np.inf)


@pytest.mark.parametrize("seed", range(3))
def test_compiled_lanes_give_the_very_numbers_that_numpy_does(seed):
    given = np.random.default_rng(seed).normal(size=(7, LANES))
    given[0, :5], given[0, 5] = abs(given[0, :5]), -2
    plain, fast = given.copy(), given.copy()
    assert compiled_in_place(arithmetic)(fast) == arithmetic(plain) == (5, -1)
    assert np.array_equal(fast, plain)
    assert np.array_equal(fast[1], given[:2].max(axis=0))


@compiled_in_place
def exp_and_power(exponents, bases, y):
    a, b = in_lanes(exponents), in_lanes(bases)
    for row in range(len(exponents) // LANES):
        a[row], b[row] = np.exp(a[row]), b[row] ** y


@pytest.mark.parametrize("y", [0.01, 0.501, 2.0])
def test_exp_and_power_keep_twelve_digits(y):
    x = np.append(np.linspace(-700, 700, 797), [-1e9, 720, 1e9])
    bases = np.append(np.geomspace(1e-30, 1e3, 798), [0, 1])
    exp, power = x.copy(), bases.copy()
    exp_and_power(exp, power, y)
    assert exp[:-3] == pytest.approx(np.exp(x[:-3]), rel=1e-12, abs=0)
    assert list(exp[-3:]) == [0, np.inf, np.inf]
    assert power == pytest.approx(bases**y, rel=1e-12, abs=0)


def test_an_aligned_array_starts_on_a_line_of_the_cache():
    arrays = [aligned((n, LANES)) for n in range(1, 20)]
    assert {array.ctypes.data % 64 for array in arrays} == {0}


def test_compiling_leaves_the_module_as_a_worker_finds_it():
    before = module_state("storagelab.core.simd")
    compiled_in_place(lambda rows: total(in_lanes(rows)[0]))(np.ones(LANES))
    code = "from storagelab.core.digest import module_state as m; print(m('storagelab.core.simd'))"
    fresh = subprocess.check_output([sys.executable, "-c", code], text=True).strip()
    assert module_state("storagelab.core.simd") == before == fresh
