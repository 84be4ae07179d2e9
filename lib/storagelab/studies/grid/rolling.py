"""Stage 2: a design run window by window, and the audit of the joined result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from storagelab.core.checks import check_number, check_type
from storagelab.core.errors import InputError, SolveError
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.dispatch import Dispatch, memory_hours
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.operation import GridOperation
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rules import GridRules
from storagelab.studies.grid.time_steps import counted_in_steps, energy_times, whole_steps


@dataclass(frozen=True, eq=False, repr=False)
class GridPlan:
    """A grid's design, its audited operation, and their costs.

    Attributes
    ----------
    design : GridDesign
    operation : GridOperation
    cost_parts : dict
        The yearly cost of building (`storage`, `lines`) and of running (`storage_om`, `plants`,
        `starts`, `unserved`, `dump`). Running costs are scaled to 8,760 hours.
    total_cost : float
        The sum of `cost_parts`, for a year.

    References
    ----------
    Sevgen (2021), equations (3.1) and (3.25).

    Examples
    --------
    >>> from storagelab import Grid, GridRules, Unit, size_grid
    >>> grid = Grid(["port", "town"], [("port", "town", 40)], [Unit("port", 200, om_per_mwh=20)])
    >>> wind_mw, load_mw = [[0, 0], [30, 0]], [[0, 0], [100, 100]]
    >>> plan = size_grid(grid, [(wind_mw, load_mw)], GridRules({}))
    >>> round(plan.cost_parts["lines"] / 1e6, 2)  # 100 MW over 40 miles
    4.0
    """

    design: GridDesign
    operation: GridOperation
    cost_parts: dict[str, float]

    @property
    def total_cost(self) -> float:
        return sum(self.cost_parts.values())

    def __repr__(self) -> str:
        return f"{self.total_cost:,.0f} a year: {self.design}"


def yearly_costs(
    grid: Grid, rules: GridRules, design: GridDesign, run: GridOperation
) -> dict[str, float]:
    running = {name: cost * 8760 / run.hours for name, cost in run.costs(grid, rules).items()}
    return design.investment(grid, rules) | running


def in_hours(plan: GridPlan, grid: Grid, rules: GridRules, step_hours: float) -> GridPlan:
    """A plan that was `counted_in_steps`, in MWh and with its labels."""
    design, run = plan.design.laid_on(grid, rules), plan.operation
    if step_hours != 1:
        design = energy_times(design, step_hours)
        run = replace(run, level_mwh=run.level_mwh * step_hours, step_hours=step_hours)
    return GridPlan(design, replace(run, stores=design.stores), plan.cost_parts)


def roll(
    grid: Grid,
    rules: GridRules,
    period: Period,
    design: GridDesign,
    planned_hours: int = 48,
    kept_hours: int = 24,
    gap: float = 1e-3,
    leeway: float = 0.0,
) -> GridOperation:
    """Plan a window, keep its first hours, and start the next from the state that they leave."""
    kept: list[GridOperation] = []
    before, last = None, None
    for first in range(0, period.hours, kept_hours):
        window = period.part(slice(first, first + planned_hours))
        dispatch = Dispatch(grid, rules, window, before, built=design.power_mw > 0)
        dispatch.start_from(last)
        try:
            run = dispatch.commit(design, gap, leeway)
        except SolveError as error:
            raise SolveError(f"the window from hour {first} failed. {error}") from None
        kept.append(run.part(slice(kept_hours)))
        before, last = GridOperation.joined(kept[-memory_hours(grid) :]), dispatch
    return GridOperation.joined(kept)


def run_grid(
    grid: Grid,
    wind_mw: Any,
    load_mw: Any,
    rules: GridRules,
    design: GridDesign,
    *,
    planned_hours: int = 48,
    kept_hours: int = 24,
    gap: float = 1e-3,
    step_hours: float | None = None,
) -> GridPlan:
    r"""Operate a grid's design by unit commitment, with a rolling horizon.

    .. math:: \min\; \sum_t \Big(\sum_g (C^{SU}_g y_{gt} + C^{OM}_g G_{gt} + C^{nl}_g x_{gt})
              + \sum_{i,b} C^{OM}_i S^{dis}_{ibt} + \sum_b C^{pen} Y_{bt}\Big)

    Each window is solved with integer commitment. Its first hours are kept, and the next starts
    from the state that they leave. At first the stores are empty and the units on.

    Parameters
    ----------
    grid : Grid
    wind_mw, load_mw : array of (nodes, steps), or DataFrame
        In MW. A frame has a column for each node.
    rules : GridRules
    design : GridDesign
    planned_hours, kept_hours : int, default 48 and 24
        The length of a window, and of the part of it that is carried out, in hours.
    gap : float, default 0.001
        The share by which a window's cost may exceed its optimum.
    step_hours : float, optional
        The length of a step, in hours. By default that of a time index, or else one hour.

    Returns
    -------
    GridPlan

    Raises
    ------
    InputError
        If the series or the design do not fit the grid, or the step does not divide the hours.
    SolveError
        If a window has no feasible operation, or the joined result fails its audit.

    References
    ----------
    Sevgen (2021), P(2), equations (3.25)–(3.37), and section 3.4.

    Examples
    --------
    A line of 80 MW cannot serve 100 MW once the wind drops.

    >>> from storagelab import Unit
    >>> grid = Grid(["port", "town"], [("port", "town", 40)], [Unit("port", 200, om_per_mwh=20)])
    >>> design = GridDesign(np.zeros((0, 2)), np.zeros((0, 2)), [80])
    >>> plan = run_grid(grid, [[0, 0], [30, 0]], [[0, 0], [100, 100]], GridRules({}), design)
    >>> plan.operation.unserved_mw.sum(axis=0).round().tolist()
    [0.0, 20.0]
    """
    if not all(isinstance(hours, int | np.integer) for hours in (planned_hours, kept_hours)):
        raise InputError("planned_hours and kept_hours must be whole numbers")
    check_number("kept_hours", kept_hours, at_least=1, at_most=planned_hours)
    check_number("gap", gap, at_least=0, at_most=0.5)
    check_type("design", design, GridDesign)
    period, step = Period.timed(grid, wind_mw, load_mw, step_hours)
    design = design.checked(grid, rules)
    planned = whole_steps("planned_hours", planned_hours, step)
    kept = whole_steps("kept_hours", kept_hours, step)
    stepped, sizes = counted_in_steps(grid, rules, step), energy_times(design, 1 / step)
    run = roll(*stepped, period, sizes, planned, kept, gap)
    audit(*stepped, period, sizes, run)
    plan = in_hours(GridPlan(sizes, run, yearly_costs(*stepped, sizes, run)), grid, rules, step)
    return replace(plan, design=design)


def _unit_breaches(grid: Grid, rules: GridRules, run: GridOperation) -> dict[str, Any]:
    output, working = run.output_mw, run.on - run.idle
    states, lead_time = np.array([run.on, run.started, run.idle]), np.zeros_like(output)
    for unit, plant in enumerate(grid.plants):
        lead, idle = plant.lead_hours, run.idle[unit]
        for hour in np.flatnonzero(run.started[unit]):
            due = min(lead, run.steps - 1 - hour)
            lead_time[unit, hour] = due - idle[hour : hour + lead + 1].sum()
        if rules.commitment == "strict":
            starting = np.convolve(run.started[unit], np.arange(lead + 1) < lead)[: run.steps]
            lead_time[unit] = abs(idle - starting)
    return {
        "a unit's limits": np.maximum(
            grid.each_plant("min_mw") * working - output,
            output - grid.each_plant("max_mw") * working,
        ),
        "a ramp": abs(np.diff(output)) - grid.each_plant("ramp"),
        "the rule that a unit is on or off": np.minimum(abs(states), abs(states - 1)),
        "the count of starts": abs(run.started - np.maximum(np.diff(run.on, prepend=1), 0)),
        "a lead time": lead_time,
        "the rule that plants are always on": (1 - working) * (rules.commitment == "held on"),
    }


def audit(
    grid: Grid,
    rules: GridRules,
    period: Period,
    design: GridDesign,
    run: GridOperation,
    cyclic: bool = False,
) -> None:
    """Check every balance and limit in every hour. A breach beyond rounding is a SolveError."""
    stored, drawn = run.charge_mw * rules.efficiency, run.discharge_mw / rules.efficiency
    net = period.wind_mw - period.load_mw + run.unserved_mw - run.dump_mw
    net += (run.discharge_mw - run.charge_mw).sum(axis=0)
    np.add.at(net, grid.sites, run.output_mw)
    np.add.at(net, grid.ends[0], -run.flow_mw)
    np.add.at(net, grid.ends[1], run.flow_mw)
    rise = np.diff(run.level_mwh, prepend=run.level_mwh[..., -1:] * cyclic)
    flows = stored, drawn, run.level_mwh, run.dump_mw, run.unserved_mw, run.output_mw
    breaches = {
        "a node's balance": abs(net),
        "a line's capacity": abs(run.flow_mw) - design.line_mw[:, None],
        "a store's balance": abs(rise - stored + drawn),
        "a store's energy": run.level_mwh - design.energy_mwh[..., None],
        "a store's power": np.maximum(stored, drawn) - design.power_mw[..., None],
        "the ban on negative flows": -np.vstack([flow.reshape(-1, run.steps) for flow in flows]),
        "the ban on dumping": run.dump_mw * (rules.dump_per_mwh is None),
        "the ban on charging while discharging": run.both_ways_mw(rules)
        * (not rules.burning or rules.dumps_freely),
        **_unit_breaches(grid, rules, run),
    }
    for rule, breach in breaches.items():
        if not (worst := breach.max(initial=0)) <= 1e-5:
            hour = np.unravel_index(breach.argmax(), breach.shape)[-1]
            raise SolveError(f"the operation breaks {rule} by {worst:.3g} in hour {hour}")
