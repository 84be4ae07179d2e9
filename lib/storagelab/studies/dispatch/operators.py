"""Genetic operators on schedules.

An individual is the thesis's matrix M with a row for each unit, holding the power that the unit
draws in each step; a generator's is negative. The thesis names its operators' rates but not the
operators, so these are ours. They may break a unit's limits: the caller repairs each child.
"""

import math

import numpy as np

from storagelab.checks import Floats
from storagelab.jit import compiled, compiled_in_place


@compiled_in_place
def _pick(count: int, rng: np.random.Generator) -> int:
    return int(rng.random() * count)


@compiled_in_place
def _stretch(steps: int, rng: np.random.Generator) -> tuple[int, int]:
    """A random run of steps. Each doubling of the length is equally likely."""
    length = int(math.exp(math.log(2 * steps) * rng.random()))
    first = _pick(steps + length - 1, rng) - length + 1
    return max(first, 0), min(first + length, steps)


@compiled
def scatter(population: Floats, lowest: Floats, highest: Floats, rng: np.random.Generator) -> None:
    """Fill (individuals, units, steps) with random power, from timid to the units' full range."""
    count, units, steps = population.shape
    for member in range(count):
        for unit in range(units):
            boldness, width = rng.random() ** 2, highest[unit] - lowest[unit]
            for step in range(steps):
                population[member, unit, step] = boldness * (lowest[unit] + width * rng.random())


@compiled_in_place
def breed(
    ranked: Floats,
    children: Floats,
    deviation: Floats,
    size: Floats,
    crossover: float,
    mutation: float,
    rng: np.random.Generator,
) -> None:
    """Fill `children` from parents that come best first. `size` is each unit's rated power.

    Each parent is the better of two drawn at random. Crossover puts the child on the line through
    its parents, or splices a stretch of one into the other. Mutation changes one unit over one
    stretch.
    """
    count, units, steps = ranked.shape
    for child in range(len(children)):
        mother = min(_pick(count, rng), _pick(count, rng))
        father = min(_pick(count, rng), _pick(count, rng))
        first, last, weight = 0, 0, 1.0
        if rng.random() < crossover:
            if rng.random() < 0.5:
                last, weight = steps, 3 * rng.random() - 1
            else:
                first, last = _stretch(steps, rng)
        for unit in range(units):
            for step in range(steps):
                own, other = ranked[mother, unit, step], ranked[father, unit, step]
                children[child, unit, step] = own + weight * (other - own) * (first <= step < last)
        if rng.random() >= mutation:
            continue
        unit, kind = _pick(units, rng), _pick(4, rng)
        first, last = _stretch(steps, rng)
        share = 0.02 ** rng.random()
        push = share * size[unit] * (rng.random() - 0.5)
        if kind == 0:  # cancel a share of what deviation is left beyond a dead band
            band = 0.0
            for step in range(first, last):
                band = max(band, abs(deviation[step]))
            band *= rng.random()
            for step in range(first, last):
                left = deviation[step]
                for other_unit in range(units):
                    left += children[child, other_unit, step]
                children[child, unit, step] -= share * (left - min(max(left, -band), band))
        elif kind == 1:  # calm down or rest
            factor = max(1 - 2 * share, 0.0)
            for step in range(first, last):
                children[child, unit, step] *= factor
        elif kind == 2:  # draw more or less
            for step in range(first, last):
                children[child, unit, step] += push
        else:  # move energy from one end of the stretch to the other
            children[child, unit, first] += push
            children[child, unit, last - 1] -= push * (last - 1 > first)
