"""A convex relaxation of the battery problem: a good first schedule, and a proven lower bound.

With s the state of charge and Δ its changes, three steps each keep the cost below the true one.

1. A cycle of depth δ has a mean of at least min_soc + δ/2, so its cost is at least a function of δ
   alone. That function is not convex for shallow cycles; a sum of hinges a·max(δ − h, 0) is laid
   under it.
2. Summed over the rainflow cycles, a hinge is half the variation of the calmest path that stays
   within h/2 of s. By duality that is at least Σ μ Δ − (h/2) Σ |changes of μ| for any |μ| ≤ a/2.
3. Calendar aging is convex in s, and so lies above its tangent.

A linear programme, solved week by week, proposes the multipliers μ and the value λ of stored
energy. The bound is then the Lagrangian over the whole horizon, evaluated in closed form with the
exact fine. It holds for any multipliers, so it owes nothing to the solver's tolerances, to the
linearised fine or to the seams between weeks. docs/dispatch.md gives the formula.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import isotonic_regression, linprog

from storagelab.checks import Floats
from storagelab.errors import SolveError
from storagelab.studies.dispatch.problem import BatteryProblem

HINGES = 6
KEPT_DAYS, MARGIN_DAYS = 7, 1.5
# Where the fine is sampled: as shares of the change that cancels the deviation, and of the way
# from there (or from idle) to the battery's limits.
_CANCELLING = np.linspace(0, 1, 13)
_BEYOND = np.array([0.03, 0.08, 0.2, 0.45, 1.0])


@dataclass(frozen=True)
class Hinges:
    """slope·δ + Σ weights·max(δ − depths, 0) is at most the cost of a full cycle of depth δ."""

    slope: float
    depths: Floats
    weights: Floats


def cycle_hinges(problem: BatteryProblem) -> Hinges:
    """Lines that support the cheapest cycle of each depth from below, as a sum of hinges."""
    limits, model = problem.limits, problem.aging
    depth = np.linspace(0, limits.high - limits.low, 4001)
    stress = model.depth_stress(depth) * model.soc_stress(limits.low + depth / 2)
    cost = problem.prices.per_stress * stress * (1 - 1e-5)  # a margin for between the samples
    touch = 1 + np.argmin(cost[1:] / depth[1:])
    slope = cost[touch] / depth[touch]
    points = np.linspace(touch, len(depth) - 1, 2 * HINGES + 1)[2::2] - (len(depth) - touch) / 25
    slopes = np.gradient(cost, depth)[points.astype(int).clip(0)]
    slopes = np.append(slope, np.unique(slopes[slopes > slope * 1.001]))
    offsets = (slopes[:, None] * depth - cost).max(axis=1)
    offsets[0] = 0.0
    return Hinges(slope, np.diff(offsets) / np.diff(slopes), np.diff(slopes))


def _step_pieces(problem: BatteryProblem, hinges: Hinges) -> tuple[float, Floats, Floats]:
    """Each step's cost as convex pieces in Δ: the lowest Δ, then the widths and slopes."""
    limits, deviation = problem.limits, problem.deviation_kw[:, None]
    span = limits.high - limits.low
    down, up = -min(span, limits.power_kw * limits.drain), min(span, limits.power_kw * limits.gain)
    cancel = (-deviation * np.where(deviation < 0, limits.gain, limits.drain)).clip(down, up)
    below, above = np.minimum(cancel, 0), np.maximum(cancel, 0)
    grid = [cancel * _CANCELLING, below + (down - below) * _BEYOND, above + (up - above) * _BEYOND]
    change = np.sort(np.hstack(grid), axis=1)
    cost = problem.fine(deviation + problem.power_for(change)) * problem.step_hours
    cost += hinges.slope / 2 * np.abs(change)
    widths = np.diff(change)
    slopes = np.diff(cost) / np.maximum(widths, 1e-12)
    # Losses bend the cost the wrong way at Δ = 0 when there is a surplus. Its convex envelope
    # keeps the programme from charging and discharging at once.
    for step, (width, slope) in enumerate(zip(widths, slopes, strict=True)):
        real = width > 1e-12
        slopes[step, real] = isotonic_regression(slope[real], weights=width[real]).x
    return down, widths, slopes


def _solve_window(
    pieces: tuple[float, Floats, Floats], low: Floats, high: Floats, rent: Floats, hinges: Hinges
) -> tuple[Floats, Floats]:
    """The states of charge, and the multipliers λ (first row) and μ (one row a hinge)."""
    down, widths, slopes = pieces
    steps, count = len(widths), len(hinges.depths)
    one, each = sparse.eye_array(steps), sparse.eye_array(count)
    change = sparse.eye_array(steps, steps + 1, k=1) - sparse.eye_array(steps, steps + 1)
    # Columns: s; the pieces; for each hinge the calm path's distance from s, its rise, its fall.
    rows = [[change, -sparse.kron(one, np.ones((1, widths.shape[1]))), None]]
    calm = sparse.kron(each, sparse.hstack([change, -one, one]))
    rows += [[sparse.kron(np.ones((count, 1)), change), None, calm]]
    is_distance = np.arange(3 * steps + 1) <= steps
    half_width, half_weight = hinges.depths[:, None] / 2, hinges.weights[:, None] / 2
    cost = np.concatenate([rent, slopes.ravel(), (half_weight * ~is_distance).ravel()])
    lower = np.concatenate([low, np.zeros(widths.size), (-half_width * is_distance).ravel()])
    upper = np.concatenate([high, widths.ravel(), np.where(is_distance, half_width, 2).ravel()])
    scale = float(np.median(np.abs(slopes[widths > 1e-12]))) or 1.0
    result = linprog(
        (cost / scale).clip(-1e9, 1e9),
        A_eq=sparse.block_array(rows, format="csc"),
        b_eq=np.append(np.full(steps, down), np.zeros(steps * count)),
        bounds=np.column_stack([lower, upper]),
        method="highs-ds",
        options={"presolve": False},
    )
    if not result.success:
        raise SolveError(f"the convex relaxation of the schedule failed: {result.message}")
    return result.x[: steps + 1], -scale * result.eqlin.marginals.reshape(count + 1, steps)


def _calendar_tangent(problem: BatteryProblem, soc: Floats) -> tuple[float, Floats]:
    """The constant and the slopes of the plane that touches the calendar cost at `soc`."""
    day = np.arange(len(soc) - 1) // int(problem.prices.steps_per_day)
    mean = np.bincount(day, (soc[1:] + soc[:-1]) / 2) / np.bincount(day)
    cost = problem.prices.per_step * problem.aging.soc_stress(mean[day])
    rent = np.convolve(problem.aging.k_sigma * cost, [0.5, 0.5])
    return cost.sum() - rent @ soc, rent


def lagrangian_bound(problem: BatteryProblem, soc: Floats, multipliers: Floats) -> float:
    """A lower bound on every feasible schedule's cost, whatever `soc` and `multipliers` are."""
    hinges, limits, deviation = cycle_hinges(problem), problem.limits, problem.deviation_kw
    half_weight = hinges.weights[:, None] / 2
    value, mu = multipliers[0], multipliers[1:].clip(-half_weight, half_weight)
    span = limits.high - limits.low

    def cheapest(per_kw: Floats, lowest: float, highest: float) -> Floats:
        best = problem.fine.deviation_at_slope(-per_kw / problem.step_hours) - deviation
        power = best.clip(lowest, highest)
        return problem.fine(deviation + power) * problem.step_hours + per_kw * power

    most_in, most_out = (min(limits.power_kw, span / rate) for rate in (limits.gain, limits.drain))
    charging = cheapest((hinges.slope / 2 - value) * limits.gain, 0, most_in)
    discharging = cheapest((-hinges.slope / 2 - value) * limits.drain, -most_out, 0)
    calm = hinges.depths / 2 @ np.abs(np.diff(mu, prepend=0, append=0)).sum(axis=1)
    constant, rent = _calendar_tangent(problem, soc)
    per_soc = rent - np.diff(value + mu.sum(axis=0), prepend=0, append=0)
    low, high = problem.corridor
    holding = np.minimum(per_soc * low, per_soc * high).sum()
    return float(np.minimum(charging, discharging).sum() - calm + constant + holding)


def relax(problem: BatteryProblem) -> tuple[Floats, float]:
    """The relaxation's path of the state of charge, which is feasible, and the lower bound."""
    steps, day = len(problem.deviation_kw), problem.prices.steps_per_day
    kept, margin = int(KEPT_DAYS * day), int(MARGIN_DAYS * day)
    hinges = cycle_hinges(problem)
    down, widths, slopes = _step_pieces(problem, hinges)
    soc = np.full(steps + 1, float(problem.battery.initial_soc))
    middle = np.full(steps + 1, (problem.limits.low + problem.limits.high) / 2)
    rent = _calendar_tangent(problem, middle)[1]
    multipliers = np.zeros((len(hinges.depths) + 1, steps))
    for first in range(0, steps, kept):
        a, b = max(first - margin, 0), min(first + kept + margin, steps)
        low, high = (edge[a : b + 1].copy() for edge in problem.corridor)
        low[0] = high[0] = soc[a]
        pieces = down, widths[a:b], slopes[a:b]
        soc[a : b + 1], duals = _solve_window(pieces, low, high, rent[a : b + 1], hinges)
        multipliers[:, first:b] = duals[:, first - a :]
    return soc, lagrangian_bound(problem, middle, multipliers)
