"""Convex, piecewise linear stand-ins for the costs of a cycle and of a step."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled
from storagelab.studies.dispatch.problem import BatteryProblem

HINGES = 6
# Where a curved fine is sampled: as shares of the power that cancels the deviation, and of the way
# from there (or from idle) to the battery's limits.
_CANCELLING = np.linspace(0, 1, 13)[1:-1, None]
_BEYOND = np.array([0.03, 0.08, 0.2, 0.45])[:, None]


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


def corners(problem: BatteryProblem) -> Floats:
    """Rising battery powers, (6, steps), between which each step's cost is smooth.

    They are: the lowest; that which stops import; idle; that which stops curtailment; that which
    stops export; the highest. One that a step does not have equals its neighbour.
    """
    (lowest, highest), load = problem.power_range, problem.deviation_kw
    uncurtailed = (-load - problem.billed.export_limit_kw).clip(0)
    powers = [lowest, (-load).clip(None, 0), 0 * load, uncurtailed, (-load).clip(0), highest]
    return np.clip(powers, lowest, highest)


@compiled
def _make_convex(widths: Floats, slopes: Floats) -> None:
    """Replace each step's slopes by those of its convex envelope, pooling neighbours that fall."""
    for step in range(widths.shape[1]):
        first = 0
        while first < len(widths):
            width, rise, least, last = 0.0, 0.0, np.inf, len(widths) - 1
            for piece in range(first, len(widths)):
                width += widths[piece, step]
                rise += widths[piece, step] * slopes[piece, step]
                if widths[piece, step] > 0 and rise / width < least:
                    least, last = rise / width, piece
            for piece in range(first, last + 1):
                slopes[piece, step] = least if widths[piece, step] > 0 else 0.0
            first = last + 1


@dataclass(frozen=True, eq=False)
class StepPieces:
    """Each step's cost in the change of the state of charge, from its `lowest` change upwards.

    `widths` and `true_slopes` are (pieces, steps), and `slopes` are those of the convex envelope.
    A piece discharges in all steps or `charges` in all.
    """

    lowest: Floats
    widths: Floats
    slopes: Floats
    true_slopes: Floats
    charges: np.ndarray

    def within(self, steps: slice) -> "StepPieces":
        """Those of some steps alone."""
        widths, slopes, true = (x[:, steps] for x in (self.widths, self.slopes, self.true_slopes))
        return StepPieces(self.lowest[steps], widths, slopes, true, self.charges)

    def _filled(self, changes: Floats) -> Floats:
        return (changes - self.lowest - self.widths.cumsum(0) + self.widths).clip(0, self.widths)

    def excess(self, changes: Floats) -> float:
        """How much more these changes truly cost than on the envelope."""
        return float((self._filled(changes) * (self.true_slopes - self.slopes)).sum())

    def slopes_around(self, changes: Floats) -> Floats:
        """The slopes of a convex cost that is true near `changes`, and too high elsewhere."""
        live, piece = self.widths > 0, np.arange(len(self.widths))[:, None]
        reached = (self._filled(changes) > 1e-6 * self.widths) & live
        own = np.maximum((piece * reached).max(axis=0), live.argmax(axis=0))
        above = np.where(live & (piece >= own), self.true_slopes, -np.inf)
        below = np.where(live & (piece <= own), self.true_slopes, np.inf)
        rising, falling = np.maximum.accumulate(above), np.minimum.accumulate(below[::-1])[::-1]
        return np.where(live, np.where(piece >= own, rising, falling), 0.0)


def step_pieces(problem: BatteryProblem, per_change: float) -> StepPieces:
    """The convex envelope of each step's cost, with `per_change` added for any change of charge.

    A surplus or a negative price makes losses pay, and bends the cost the wrong way at idle. The
    envelope keeps the programme from charging and discharging at once.
    """
    power = corners(problem)
    if problem.fine.beta and problem.fine.shape != "linear":
        lowest, out, _, _, into, highest = power
        discharging = out * _CANCELLING, out + (lowest - out) * _BEYOND
        charging = into * _CANCELLING, into + (highest - into) * _BEYOND
        power = np.sort(np.vstack([power, *discharging, *charging]), axis=0)
    change = problem.change_for(power)
    cost = problem.step_costs(power) + per_change * np.abs(change)
    widths = np.diff(change, axis=0)
    widths[widths < 1e-9 * widths.sum(axis=0)] = 0
    slopes = np.diff(cost, axis=0) / np.where(widths > 0, widths, np.inf)
    _make_convex(widths, convex := slopes.copy())
    used = widths.any(axis=1)
    charges = power[1:].max(axis=1) > 0
    return StepPieces(change[0], widths[used], convex[used], slopes[used], charges[used])


def cheapest_steps(
    problem: BatteryProblem, per_change: float, value: Floats, per_kw: Floats
) -> Floats:
    """For each step, the exact least of its cost + per_change·|Δ| − value·Δ + per_kw·power."""
    fine, hours, limits = problem.fine, problem.step_hours, problem.limits
    least = np.full(len(value), np.inf)
    for low, high in pairwise(corners(problem)):
        middle = (low + high) / 2
        at_meter, rates = problem.deviation_kw + middle, problem.billed
        selling = problem.sell_per_kwh * (at_meter > -rates.export_limit_kw)
        storing = np.where(
            middle > 0, (per_change - value) * limits.gain, (-per_change - value) * limits.drain
        )
        linear = storing + per_kw
        slope = linear / hours + np.where(at_meter > 0, rates.buy_per_kwh, selling)
        power = (fine.deviation_at_slope(-slope) - problem.deviation_kw).clip(low, high)
        least = np.minimum(least, problem.step_costs(power) + linear * power)
    return least
