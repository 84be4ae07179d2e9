"""Cutting planes that try the middle of what is left, for dozens of capacities.

The lowest point of the cuts is a corner, where many capacities are zero and the next cut says
little. The analytic centre of the points that may still be good (Goffin, Haurie and Vial, 1992)
lies well inside, and each cut there removes much more.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from storagelab.core.checks import Floats
from storagelab.core.errors import SolveError
from storagelab.digits import dot, settled
from storagelab.solve.cuts import CuttingPlanes, Minimum


def analytic_centre(normals: Floats, limits: Floats) -> Floats | None:
    """Roughly the x that maximises Σ log(limits − normals @ x); None if Newton's method fails."""
    lengths = np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
    normals, limits = normals / lengths[:, None], limits / lengths
    x, slack = np.zeros(normals.shape[1]), np.where(limits > 1e-6, limits, 0.1)
    for _ in range(60):
        missed = slack + normals @ x - limits
        scaled = normals / slack[:, None]
        try:
            step = np.linalg.solve(scaled.T @ scaled, -scaled.T @ (1 + missed / slack))
        except np.linalg.LinAlgError:
            break
        change = (-normals @ step - missed) / slack
        length = 0.9 / max(-change.min(), 0.9)
        x, slack = x + length * step, slack * (1 + length * change)
        if np.abs(change).max() < 0.3:
            return x
    return None


class AnalyticCentreCuts(CuttingPlanes):
    """`CuttingPlanes` with centres in place of corners, and a cap on what is built."""

    def _trial(
        self, price: Floats, lower: Floats, upper: Floats, best: Floats, level: float
    ) -> Floats | None:
        """Halfway from `best` to the centre of the points whose cuts cost no more than `level`."""
        free = lower < upper
        slopes = np.vstack([self._slopes + price, price])  # the last row says that f ≥ 0
        room = level - np.append(self._intercepts, 0) - dot(slopes, best)
        scale, box = self._scale[free], np.eye(free.sum())
        centre = analytic_centre(
            np.vstack([slopes[:, free] * scale, box, -box]),
            np.concatenate([room, (upper - best)[free] / scale, (best - lower)[free] / scale]),
        )
        if centre is None:
            return None
        point = best.copy()
        point[free] += scale * settled(centre, 12) / 2  # its later digits depend on the processor
        return np.clip(point, lower, upper)

    def search(
        self,
        price: Floats,
        upper: Floats,
        start: Floats,
        *,
        gap: float,
        enough: float | None = None,
        max_evaluations: int = 2000,
    ) -> Minimum:
        """The cheapest point between 0 and `upper`, to the share `gap`.

        With `enough`, stop as soon as a point costs no more than that, or none can.
        """
        lower, best = np.zeros_like(upper), np.clip(start, 0, upper)
        cost = float(dot(price, best)) + self._add_cut(best)
        objective = np.append(price * self._scale / self._unit, 1.0)
        self._master.changeColsCost(len(objective), self._columns, objective)
        for _ in range(max_evaluations):
            corner, bound = self._solve_master(price, lower, upper)
            decided = enough is not None and not bound <= enough < cost
            if decided or cost - bound <= max(gap * cost, 1e-7 * self._unit):
                return Minimum(best, cost, min(bound, cost))
            trial = self._trial(price, lower, upper, best, (cost + bound) / 2)
            point = corner if trial is None else trial
            if (found := float(dot(price, point)) + self._add_cut(point)) < cost:
                best, cost = point, found
        raise SolveError(
            f"{max_evaluations} cuts left the cost between {bound:.8g} and {cost:.8g}; "
            f"ask for a gap wider than {gap:g}"
        )

    def search_sites(
        self, price: Floats, upper: Floats, start: Floats, sites: Floats, most: int, *, gap: float
    ) -> Minimum:
        """As `search`, with capacity at no more than `most` sites.

        `sites` has a row for each site, with ones for its capacities. An integer programme over the
        cuts proposes a set of sites, and `search` either improves on the best or rules the set out.
        """
        size, count, optional = len(price), len(sites), sites.any(axis=0)
        best = self.search(price, upper * ~optional, start, gap=gap)
        bound, tried = best.lower_bound, [np.zeros(count)]
        while True:
            # No capacity can be worth more than the whole of the best plan.
            largest = np.minimum(upper, best.cost / np.maximum(price, 1e-12)) / self._scale
            slopes = -self._slopes * self._scale / self._unit
            under_cuts = np.c_[slopes, np.ones(len(slopes)), np.zeros((len(slopes), count))]
            if_chosen = np.c_[np.eye(size, size + 1), -(sites * largest).T][optional]
            choices = np.c_[np.zeros((len(tried) + 1, size + 1)), 1 - np.array([tried[0], *tried])]
            found = milp(
                np.r_[price * self._scale / self._unit, 1, np.zeros(count)],
                integrality=np.r_[np.zeros(size + 1), np.ones(count)],
                bounds=Bounds(0, np.r_[largest, np.inf, np.ones(count)]),
                constraints=[
                    LinearConstraint(under_cuts, lb=self._intercepts / self._unit),
                    LinearConstraint(if_chosen, ub=0),
                    LinearConstraint(choices[0], ub=most),
                    LinearConstraint(choices[1:], lb=1),  # a site outside each set tried
                ],
                options={"mip_rel_gap": gap / 2},
            )
            if found.status not in (0, 2):  # 2: no set is left
                raise SolveError(f"the choice of sites failed: {found.message}")
            others = np.inf if found.status else found.mip_dual_bound * self._unit
            if others >= (1 - gap) * best.cost:
                return Minimum(best.point, best.cost, min(bound, others))
            tried.append(found.x[size + 1 :].round())
            box, point = upper * (~optional + tried[-1] @ sites), found.x[:size] * self._scale
            rival = self.search(price, box, point, gap=gap, enough=(1 - gap) * best.cost)
            if rival.cost < best.cost:
                rival = self.search(price, box, rival.point, gap=gap)
                best = rival
            bound = min(bound, rival.lower_bound)
