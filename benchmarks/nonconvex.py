"""Seeded tariffs whose bill is not convex, and our saving on them over an integer programme's."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks.measure import Result
from benchmarks.tariff_peers import peer_cost, segment_programme
from storagelab import Battery, Tariff
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.dispatch.schedule import best_schedule
from storagelab.studies.planning.schedule import NO_FINE

KINDS = "cheap nights", "fixed feed-in", "negative spells"


def seeded_problem(kind: str, seed: int, days: int, wear: float, demand: float) -> BatteryProblem:
    """A home with PV and a battery, in hours."""
    rng, hour = np.random.default_rng(seed), np.arange(24 * days) % 24
    sun = np.sin((hour - 6) * np.pi / 12).clip(0) * rng.uniform(0, 1, days).repeat(24)
    load = rng.gamma(2, 0.6, len(hour)) - rng.choice([0, 3, 6]) * sun
    spot = 0.1 + 0.04 * np.sin((hour - 13) * np.pi / 12) - 0.2 * sun + rng.normal(0, 0.02, len(sun))
    if kind == "cheap nights":
        buy, sell = np.where(hour < rng.integers(4, 8), 0.07, 0.28), np.full(len(hour), 0.15)
    elif kind == "fixed feed-in":
        buy, sell = spot + 0.08, np.full(len(hour), rng.uniform(0.06, 0.15))
    else:
        sell = spot - 0.3 * (sun > 0.4) * rng.uniform(0, 1, days).repeat(24)
        buy = sell + rng.choice([0, 0.03])
    kwh = rng.uniform(5, 20)
    battery = Battery(kwh, kwh * rng.uniform(0.25, 1), wear, *[rng.uniform(0.88, 0.97)] * 2)
    rates = Tariff(buy, sell, demand).on(load).rates
    return BatteryProblem(load, battery, NO_FINE, final_soc=0.5, rates=rates)


def share_of_the_saving(problem: BatteryProblem, nodes: int = 200) -> float:
    """Our saving after aging, over that of the segment programme with binaries."""
    idle = problem.settle(np.zeros(len(problem.deviation_kw))).total_cost
    theirs = segment_programme(problem, 8 if problem.battery.cost_per_kwh else 1, nodes=nodes)
    return (idle - best_schedule(problem).total_cost) / (idle - peer_cost(problem, theirs))


def run() -> Iterator[Result]:
    sets = {"a week": (7, [0, 0.5, 3], 200), "a month": (30, [3.0], 20)}
    for name, (days, demands, nodes) in sets.items():
        shares = [
            share_of_the_saving(seeded_problem(kind, seed, days, wear, demand), nodes)
            for seed, (kind, wear, demand) in enumerate(product(KINDS, [0, 300], demands))
        ]
        detail = f"the worst of {len(shares)} cases; the best is {100 * max(shares):.1f}%"
        title = f"Saving against the integer programme's, {name}"
        yield Result(title, 100 * min(shares), "%", detail, at_least=98)
