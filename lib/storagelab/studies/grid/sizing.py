"""Stage 1: the cheapest stores and lines for one or more periods, P(1)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number, check_type
from storagelab.core.errors import InputError
from storagelab.digits import settled, within_gap
from storagelab.solve.cuts import Cut, Minimum
from storagelab.studies.grid.analytic_centre import AnalyticCentreCuts
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.dispatch import UNIT_STATES, Dispatch
from storagelab.studies.grid.extensive_form import ExtensiveForm
from storagelab.studies.grid.integer_sizing import MOST_VARIABLES, branch_and_bound
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.operation import GridOperation
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rolling import GridPlan, audit, in_hours, roll, yearly_costs
from storagelab.studies.grid.rules import GridRules
from storagelab.studies.grid.time_steps import counted_in_steps

WINDOW = 72, 48  # hours planned and kept, when a sizing needs whole numbers
# Fractions of units work at every site and need thin lines, which under integer commitment then
# keep all units on. With lines this many times as wide, a few units can do the work.
WIDENING = 3
# The states only propose a design, whose gap to the relaxation is what is reported. Where
# integer commitment costs much more, it is enough to prove a window to this share of the excess.
LEEWAY = 0.5
# The slower searches for a commitment aim at this many times `gap`, but at no less than the least.
WHOLE_GAPS, LEAST_WHOLE_GAP = 5, 0.01
LARGE_STORE_HOURS = 1  # of the mean load


@dataclass(frozen=True, eq=False, repr=False)
class GridSizing(GridPlan):
    r"""A `GridPlan` with integer commitment, and a cost that no plan can beat.

    .. math:: \text{gap} = 1 - \text{lower bound} / \text{total cost}

    Attributes
    ----------
    relaxed_cost : float
        The lowest yearly cost found with relaxed commitment: units may be partly on.
    lower_bound : float
        A bound on the yearly cost of any plan, with integer or relaxed commitment.
    gap : float
        The share of `total_cost` that a better design could save, at most. It is wide where minimum
        outputs bind.

    References
    ----------
    Sevgen (2021), equation (3.1).

    Examples
    --------
    >>> from storagelab import Grid, GridRules, Unit, size_grid
    >>> grid = Grid(["port", "town"], [("port", "town", 40)], [Unit("port", 200, om_per_mwh=20)])
    >>> wind_mw, load_mw = [[0, 0], [30, 0]], [[0, 0], [100, 100]]
    >>> plan = size_grid(grid, [(wind_mw, load_mw)], GridRules({}))
    >>> bool(plan.gap < 0.002)  # this plant has no minimum output
    True
    """

    relaxed_cost: float
    lower_bound: float

    @property
    def gap(self) -> float:
        return max(1 - self.lower_bound / self.total_cost, 0.0) if self.total_cost else 0.0

    def __repr__(self) -> str:
        cost = within_gap(self.total_cost, self.gap)
        return f"{cost} a year: {self.design}; proved within {self.gap:.2%}"


class GridSizer:
    """The steps of `size_grid`, on one operating programme for each period.

    With a `step_hours` other than 1, the grid, the rules and all results are `counted_in_steps`.
    """

    def __init__(
        self,
        grid: Grid,
        periods: Iterable[Any],
        rules: GridRules,
        gap: float,
        step_hours: float = 1.0,
    ) -> None:
        check_number("gap", gap, at_least=1e-5, at_most=0.5)
        if rules.dump_per_mwh is None:
            raise InputError(
                "sizing needs every design to be feasible: in place of dump_per_mwh=None, give "
                "the dump load a high price"
            )
        self.grid, self.rules, self.gap = grid, rules, gap
        self.periods, self._step_hours = _checked(grid, periods), step_hours
        self._window = self._steps(WINDOW[0]), self._steps(WINDOW[1])
        self._start_afresh()
        self._weight = 8760 / sum(period.hours for period in self.periods)
        self._price = settled(GridDesign.prices(grid, rules).sizes, 36)

        stores, lines = np.ones((len(rules.stores), len(grid.nodes))), np.ones(len(grid.lines))
        node_mw = float(np.mean([period.load_mw.mean() for period in self.periods])) or 1.0
        self._scale = node_mw * GridDesign(4 / step_hours * stores, 0.6 * stores, 0.6 * lines).sizes
        self._start = self._scale * GridDesign(stores / 3, stores / 3, 6 * lines).sizes
        energy, power = (rules.each_store(name) * stores for name in ("max_mwh", "max_mw"))
        peak = max((p.wind_mw + p.load_mw).sum(axis=0).max() for p in self.periods)
        most = peak + grid.each_plant("max_mw").sum() + power.sum()
        self._upper = GridDesign(energy, power, most * lines).sizes
        self._sites = np.hstack([np.eye(stores.size)] * 2 + [np.zeros((stores.size, len(lines)))])

    def _start_afresh(self) -> None:
        """Free all states and directions."""
        grid, rules = self.grid, self.rules
        self._dispatches = [Dispatch(grid, rules, p, cyclic=rules.cyclic) for p in self.periods]

    def _steps(self, hours: int) -> int:
        return max(round(hours / self._step_hours), 1)

    def _design(self, sizes: Floats) -> GridDesign:
        return GridDesign.from_sizes(sizes, self.grid)

    def _cut(self, sizes: Floats) -> Cut:
        cuts = [dispatch.cut(self._design(sizes)) for dispatch in self._dispatches]
        total = self._weight * np.sum([[c.cost, c.intercept, *c.slope] for c in cuts], axis=0)
        return Cut(total[0], total[1], total[2:])

    def _kept(self, sizes: Floats, trace: float) -> Any:
        """Which capacities belong to a line or a store of more than a `trace` of the scale."""
        large = sizes > trace * self._scale
        return np.where(self._sites.any(axis=0), (self._sites @ large > 0) @ self._sites, large)

    def _by_benders(self, planes: AnalyticCentreCuts) -> Minimum:
        price = self._price
        found = planes.search(price, self._upper, self._start, gap=self.gap)
        # A centre has a trace of everything. Drop the traces if the gap still holds without them.
        enough = found.lower_bound / (1 - self.gap)
        for trace in (0.02, 0.002):
            upper = self._upper * self._kept(found.point, trace)
            clean = planes.search(price, upper, found.point, gap=self.gap / 10, enough=enough)
            if clean.cost <= enough:
                return Minimum(clean.point, clean.cost, min(found.lower_bound, clean.cost))
        return found

    def minimise(self) -> Minimum:
        """The best sizes, with commitment relaxed unless `commit` has fixed it."""
        planes = AnalyticCentreCuts(self._cut, self._scale)
        price, most = self._price, self.rules.max_sites
        whole = ExtensiveForm(self._dispatches, self._weight, price, self._design(self._upper))
        found = whole.minimise(3 * self._scale)
        if not found.lower_bound >= (1 - self.gap) * found.cost:
            found = self._by_benders(planes)  # slower, but less touchy about numbers far apart
        if most is not None and np.count_nonzero(self._sites @ found.point) > most:
            return planes.search_sites(
                price, self._upper, found.point, self._sites, most, gap=self.gap
            )
        return found

    def commit(self, sizes: Floats, widening: float = 1.0) -> None:
        """Fix the units' states to those of a rolling run of this design, its lines so widened."""
        if self.rules.commitment == "held on":
            return
        design = self._design(sizes)
        design = replace(design, line_mw=widening * design.line_mw)
        for period, dispatch in zip(self.periods, self._dispatches, strict=True):
            run = roll(self.grid, self.rules, period, design, *self._window, self.gap, LEEWAY)
            dispatch.fix(np.array([getattr(run, name) for name in UNIT_STATES]))

    def _operate(self, period: Period, dispatch: Dispatch, design: GridDesign) -> GridOperation:
        """The best operation. If a store would charge while discharging, directions are fixed."""
        run = dispatch.operate(design)
        if not dispatch.breaks_one_way_rule(run):
            return run
        if period.hours <= self._window[0]:
            dispatch.choose_directions(design, self.gap)
        else:
            rolled = roll(self.grid, self.rules, period, design, *self._window, self.gap)
            net, wanted = (r.charge_mw - r.discharge_mw for r in (rolled, run))
            dispatch.direct(np.where(net != 0, net, wanted) >= 0)
        return dispatch.operate(design)

    def plan(self, sizes: Floats) -> GridPlan:
        """The audited plan for these sizes, less any capacity that is never used."""
        runs = []
        for period, dispatch in zip(self.periods, self._dispatches, strict=True):
            runs.append(self._operate(period, dispatch, self._design(sizes)))
            if len(self.periods) > 1:
                dispatch.release()
        run, eta = GridOperation.joined(runs), self.rules.efficiency
        power = np.maximum(run.charge_mw * eta, run.discharge_mw / eta)
        used = GridDesign(*(x.max(axis=-1) for x in (run.level_mwh, power, abs(run.flow_mw))))
        design = self._design(np.clip(used.sizes, 0, sizes))
        for period, part in zip(self.periods, runs, strict=True):
            audit(self.grid, self.rules, period, design, part, self.rules.cyclic)
        return GridPlan(design, run, yearly_costs(self.grid, self.rules, design, run))

    def _replan(self, plan: GridPlan) -> GridPlan:
        """The better of `plan` and the best plan for the states that are now fixed."""
        if (again := self.minimise()).cost < plan.total_cost:
            return _cheaper(plan, self.plan(again.point))
        return plan

    def _by_branch_and_bound(self, plan: GridPlan, gap: float) -> GridPlan:
        """The better of `plan` and that of the integer programme, if that is small enough."""
        if sum(dispatch.variables for dispatch in self._dispatches) > MOST_VARIABLES:
            return plan
        self._start_afresh()
        # No better design spends more on one capacity than this plan does on everything.
        with np.errstate(divide="ignore"):
            largest = np.minimum(self._upper, plan.total_cost / self._price)
        parts = [dispatch.with_capacities(self._design(largest)) for dispatch in self._dispatches]
        found = branch_and_bound(self.rules, parts, self._weight, self._price, largest, gap)
        if found is None:
            return plan
        for dispatch, states in zip(self._dispatches, found.states, strict=True):
            dispatch.fix(states)
        for dispatch, charging in zip(self._dispatches, found.charging, strict=False):
            dispatch.direct(charging.reshape(len(self.rules.stores), len(self.grid.nodes), -1))
        return _cheaper(plan, self.plan(found.sizes))

    def _without_rolling(self, plan: GridPlan, sizes: Floats) -> GridPlan:
        """The better of `plan` and one for states that are chosen for each period at once.

        A rolling run starts with empty stores and sees one window ahead. Where stores could carry
        the whole load, it therefore keeps units on that the best plan stops.
        """
        design = self._design(sizes)
        load_mw = np.mean([period.load_mw.sum(axis=0).mean() for period in self.periods])
        if design.energy_mwh.sum() * self._step_hours < LARGE_STORE_HOURS * load_mw:
            return plan
        self._start_afresh()
        if all(dispatch.commit_at_once(design) for dispatch in self._dispatches):
            return self._replan(plan)
        return plan

    def whole_plan(self, relaxed: Minimum) -> GridPlan:
        """The cheapest plan with integer commitment. Methods are tried while the gap is open."""
        self.commit(relaxed.point)
        plan = self.plan(relaxed.point)
        for widening in (1, WIDENING) if self.rules.commitment == "strict" else (1,):
            if plan.total_cost <= (1 + self.gap) * relaxed.cost:
                break
            if widening > 1:
                self.commit(relaxed.point, widening)
            plan = self._replan(plan)
        gap = max(WHOLE_GAPS * self.gap, LEAST_WHOLE_GAP)
        if plan.total_cost > (1 + gap) * relaxed.cost and self.rules.commitment != "held on":
            plan = self._without_rolling(plan, relaxed.point)
        if plan.total_cost > (1 + gap) * relaxed.cost:
            plan = self._by_branch_and_bound(plan, gap)
        return plan


def _cheaper(plan: GridPlan, other: GridPlan) -> GridPlan:
    return other if other.total_cost < plan.total_cost else plan


def _pairs(periods: Iterable[Any]) -> list[Any]:
    pairs = list(periods)
    if not pairs or not all(isinstance(pair, Sequence) and len(pair) == 2 for pair in pairs):
        raise InputError("periods must be a list of one or more pairs, each (wind_mw, load_mw)")
    return pairs


def _checked(grid: Grid, periods: Iterable[Any]) -> list[Period]:
    return [Period.checked(grid, *pair) for pair in _pairs(periods)]


def size_grid(
    grid: Grid,
    periods: Iterable[Any],
    rules: GridRules,
    *,
    gap: float = 2e-3,
    step_hours: float | None = None,
) -> GridSizing:
    r"""Site and size the stores and lines of a grid whose plants need unit commitment.

    .. math:: \min\; \sum_{i,b} (C^e_i E_{ib} + C^p_i P_{ib}) + \sum_k C^{tr}_k X^{max}_k
              + \frac{8760}{\text{hours}}\, \text{running cost}

    The running cost is that of `run_grid`. Commitment is relaxed while the sizes are found. The
    design is then run with integer commitment, and with no store charging and discharging at once;
    if that costs more than `gap` extra, it is sized again for that run, and for a run with wider
    lines. If a gap of more than 1% remains, a small case is solved by branch and bound.

    Parameters
    ----------
    grid : Grid
    periods : iterable of (wind_mw, load_mw)
        In MW, both (nodes, steps) or frames with a column for each node. The periods share the
        capacities and nothing else, and together they stand for a year.
    rules : GridRules
    gap : float, default 0.002
        The share to which the relaxed programme is solved at worst, from 1e-5 to 0.5. Branch
        and bound aims at five times this, and at no less than 1%.
    step_hours : float, optional
        The length of a step, in hours. By default that of a time index, or else one hour.

    Returns
    -------
    GridSizing

    Raises
    ------
    InputError
        If the series do not fit the grid, the periods differ in their step, or the rules have no
        dump load.
    SolveError
        If the gap cannot be proved, or the operation fails its audit.

    References
    ----------
    Sevgen (2021), P(1), equations (3.1)–(3.24).

    Examples
    --------
    The line must carry the town's whole load when its wind drops.

    >>> from storagelab import Unit
    >>> grid = Grid(["port", "town"], [("port", "town", 40)], [Unit("port", 200, om_per_mwh=20)])
    >>> plan = size_grid(grid, [([[0, 0], [30, 0]], [[0, 0], [100, 100]])], GridRules({}))
    >>> plan.design.line_mw.round().tolist()
    [100.0]
    """
    check_type("rules", rules, GridRules)
    each = [Period.timed(grid, wind, load, step_hours) for wind, load in _pairs(periods)]
    timed, steps = zip(*each, strict=True)
    if len(set(steps)) > 1:
        raise InputError(f"the periods must have one step, not {min(steps):g} and {max(steps):g} h")
    stepped_grid, stepped_rules = counted_in_steps(grid, rules, steps[0])
    sizer = GridSizer(stepped_grid, timed, stepped_rules, gap, steps[0])
    relaxed = sizer.minimise()
    plan = in_hours(sizer.whole_plan(relaxed), grid, rules, steps[0])
    return GridSizing(**vars(plan), relaxed_cost=relaxed.cost, lower_bound=relaxed.lower_bound)


def averaged(
    designs: Sequence[GridDesign],
    smallest_mwh: Sequence[float],
    smallest_line_mw: float = 0.0,
    max_sites: int | None = None,
) -> GridDesign:
    """The mean of monthly designs (section 3.4), without stores and lines under the thresholds.

    `smallest_mwh` has a threshold for each technology. Months may choose different sites; if the
    mean has more than `max_sites`, those with the most energy are kept.
    """
    if not designs or len(smallest_mwh) != len(designs[0].energy_mwh):
        raise InputError("averaging needs a design, and a threshold for each storage technology")
    first = next((design for design in designs if design.stores is not None), designs[0])
    designs = [design.ordered_as(first) for design in designs]
    energy, power, lines = (
        np.mean([getattr(design, name) for design in designs], axis=0)
        for name in ("energy_mwh", "power_mw", "line_mw")
    )
    built = energy > np.reshape(smallest_mwh, (-1, 1))
    if max_sites is not None:
        built.flat[np.argsort(-energy * built, axis=None, kind="stable")[max_sites:]] = False
    lines = lines * (lines > smallest_line_mw)
    return replace(first, energy_mwh=energy * built, power_mw=power * built, line_mw=lines)


def relaxed_sizing(
    grid: Grid, periods: Iterable[Any], rules: GridRules, gap: float
) -> tuple[GridDesign, float]:
    """The first step of `size_grid`: the best design with commitment relaxed, and its bound."""
    found = GridSizer(grid, periods, rules, gap).minimise()
    return GridDesign.from_sizes(found.point, grid).laid_on(grid, rules), found.lower_bound


def relaxed_cost(grid: Grid, periods: Iterable[Any], rules: GridRules, design: GridDesign) -> float:
    """A design's yearly cost as stage 1 sees it: with foresight, and commitment relaxed."""
    design, running, hours = design.checked(grid, rules), 0.0, 0
    for period in _checked(grid, periods):
        running += Dispatch(grid, rules, period, cyclic=rules.cyclic).cut(design).cost
        hours += period.hours
    return sum(design.investment(grid, rules).values()) + running * 8760 / hours
