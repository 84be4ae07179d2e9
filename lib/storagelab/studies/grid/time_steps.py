"""A grid in steps other than an hour, stated as the hourly programme.

Each step passes for an hour, so stored energy counts in MW × steps. Running costs are scaled to a
year by the number of steps. A price per MWh or per hour therefore stays as it is, and only the cost
of a start, which does not depend on the step, is divided by it.
"""

import math
from dataclasses import replace

from storagelab.core.errors import InputError
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid, Unit
from storagelab.studies.grid.rules import GridRules


def whole_steps(name: str, hours: float, step_hours: float) -> int:
    """How many steps last `hours`."""
    steps = round(hours / step_hours)
    if not math.isclose(steps * step_hours, hours):
        raise InputError(f"{name} is {hours:g}, which steps of {step_hours:g} hours do not divide")
    return steps


def _unit_in_steps(plant: Unit, step_hours: float) -> Unit:
    ramp_mw = None if plant.ramp_mw is None else plant.ramp_mw * step_hours
    if ramp_mw is not None and ramp_mw < plant.min_mw:
        raise InputError(
            f"the plant at {plant.node} ramps by {ramp_mw:g} MW in a step of {step_hours:g} hours, "
            f"but must reach its min_mw of {plant.min_mw:g} in one step. Use longer steps, as "
            "from .resample('h').mean(), or a higher ramp_mw."
        )
    lead = whole_steps(f"lead_hours of the plant at {plant.node}", plant.lead_hours, step_hours)
    return replace(
        plant, ramp_mw=ramp_mw, lead_hours=lead, start_cost=plant.start_cost / step_hours
    )


def counted_in_steps(grid: Grid, rules: GridRules, step_hours: float) -> tuple[Grid, GridRules]:
    """The grid and the rules for which each step can pass for an hour."""
    plants = tuple(_unit_in_steps(plant, step_hours) for plant in grid.plants)
    stores = {
        name: replace(s, per_kwh_year=s.per_kwh_year * step_hours, max_mwh=s.max_mwh / step_hours)
        for name, s in rules.stores.items()
    }
    return replace(grid, plants=plants), replace(rules, stores=stores)


def energy_times(design: GridDesign, factor: float) -> GridDesign:
    """The design with its energy in another unit."""
    return replace(design, energy_mwh=design.energy_mwh * factor)
