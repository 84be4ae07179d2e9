"""Genetic operators on schedules.

An individual is the thesis's matrix M with a row for each unit, holding the power that the unit
draws in each step; a generator's is negative. The thesis names its operators' rates but not the
operators, so these are ours. They may break a unit's limits: the caller repairs each child.
"""

import math

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled, compiled_in_place

# A recipe is all that is drawn for one child: its parents' ranks, the father's weight over a
# stretch, and a mutation's kind, unit, stretch, share, push and dead band.
MOTHER, FATHER, WEIGHT, FROM, TO, KIND, UNIT, FIRST, LAST, SHARE, PUSH, BAND, RECIPE = range(13)
CANCEL, CALM, DRAW, MOVE, NONE = range(5)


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


@compiled
def draw_recipes(
    children: int,
    shape: tuple[int, int, int],
    crossover: float,
    mutation: float,
    rng: np.random.Generator,
) -> Floats:
    """A recipe for each child of parents of this `shape`: (individuals, units, steps).

    Each parent is the better of two drawn at random. Crossover puts the child on the line through
    its parents, or splices a stretch of one into the other. Mutation changes one unit over one
    stretch.
    """
    (count, units, steps), recipes = shape, np.zeros((children, RECIPE))
    for child in range(children):
        recipe = recipes[child]
        for parent in (MOTHER, FATHER):
            recipe[parent] = min(_pick(count, rng), _pick(count, rng))
        recipe[WEIGHT], recipe[KIND] = 1.0, NONE
        if rng.random() < crossover:
            if rng.random() < 0.5:
                recipe[TO], recipe[WEIGHT] = steps, 3 * rng.random() - 1
            else:
                recipe[FROM], recipe[TO] = _stretch(steps, rng)
        if rng.random() < mutation:
            recipe[UNIT], recipe[KIND] = _pick(units, rng), _pick(NONE, rng)
            recipe[FIRST], recipe[LAST] = _stretch(steps, rng)
            recipe[SHARE], recipe[PUSH] = 0.02 ** rng.random(), rng.random() - 0.5
            if recipe[KIND] == CANCEL:
                recipe[BAND] = rng.random()
    return recipes


@compiled_in_place
def _mutate(child: Floats, recipe: Floats, deviation: Floats, size: Floats) -> None:
    unit, first, last = int(recipe[UNIT]), int(recipe[FIRST]), int(recipe[LAST])
    kind, share = recipe[KIND], recipe[SHARE]
    push = share * size[unit] * recipe[PUSH]
    if kind == CANCEL:  # a share of what deviation is left beyond a dead band
        band = 0.0
        for step in range(first, last):
            band = max(band, abs(deviation[step]))
        band *= recipe[BAND]
        for step in range(first, last):
            left = deviation[step]
            for other in range(len(child)):
                left += child[other, step]
            child[unit, step] -= share * (left - min(max(left, -band), band))
    elif kind == MOVE:  # energy from one end of the stretch to the other
        child[unit, first] += push
        child[unit, last - 1] -= push * (last - 1 > first)
    else:  # calm down or rest; or draw more or less
        factor, more = (max(1 - 2 * share, 0.0), 0.0) if kind == CALM else (1.0, push)
        for step in range(first, last):
            child[unit, step] = child[unit, step] * factor + more


@compiled_in_place
def breed(
    ranked: Floats, children: Floats, recipes: Floats, deviation: Floats, size: Floats
) -> None:
    """Fill `children` from parents that come best first. `size` is each unit's rated power."""
    _, units, steps = ranked.shape
    for child in range(len(children)):
        recipe = recipes[child]
        mother, father = np.uint64(recipe[MOTHER]), np.uint64(recipe[FATHER])
        weight, first, last = recipe[WEIGHT], int(recipe[FROM]), int(recipe[TO])
        for unit in range(units):
            for step in range(steps):
                own, other = ranked[mother, unit, step], ranked[father, unit, step]
                inside = (first <= step) & (step < last)
                children[child, unit, step] = own + weight * (other - own) * inside
        if recipe[KIND] != NONE:
            _mutate(children[child], recipe, deviation, size)
