"""Solving a Pyomo model with HiGHS or GLPK."""

import shutil
from typing import Any

import pyomo.environ as pyo

from storagelab.core.errors import InputError, SolveError

SOLVERS = ("highs", "glpk")


def solve_model(model: Any, solver: str = "highs", gap: float = 1e-6) -> float:
    """Solve to the relative `gap`, load the solution into `model` and return its objective."""
    if solver not in SOLVERS:
        raise InputError(f"the solver must be one of {', '.join(SOLVERS)}, not {solver!r}")
    if solver == "glpk" and not shutil.which("glpsol"):
        raise InputError(
            "glpsol is not on the PATH. Install GLPK with `conda install -c conda-forge glpk`, "
            "`apt install glpk-utils` or `brew install glpk`, or choose the solver 'highs'."
        )
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one objective, and has {len(objectives)}")
    engine = pyo.SolverFactory("appsi_highs" if solver == "highs" else "glpk")
    options = {"mip_rel_gap" if solver == "highs" else "mipgap": gap}
    results = engine.solve(model, load_solutions=False, options=options)
    ending = results.solver.termination_condition
    # GLPK calls a solution that it has proved to within `gap` merely feasible.
    proved = solver == "glpk" and ending == pyo.TerminationCondition.feasible
    if ending != pyo.TerminationCondition.optimal and not proved:
        raise SolveError(f"{solver} found no optimum of {model.name}; it reports: {ending}")
    model.solutions.load_from(results)
    # Neither solver is told of a variable that no term uses. Any value is optimal: take the least.
    for variable in model.component_data_objects(pyo.Var):
        if variable.value is None:
            variable.set_value(variable.lb or 0)
    return float(pyo.value(objectives[0]))


def solve_for_duals(model: Any, solver: str = "highs") -> float:
    """As `solve_model`, and fill `model.dual` with each constraint's shadow price.

    That is the change in the objective for one more unit on the constraint's right-hand side. An
    integer programme has none, so they are those of the linear programme that is left when its
    integer variables are held at their best values. The variables are released afterwards.
    """
    integers = [x for x in model.component_data_objects(pyo.Var) if x.is_integer()]
    domains, free = [x.domain for x in integers], [x for x in integers if not x.fixed]
    model.del_component("dual")
    if free:
        solve_model(model, solver)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    try:
        for variable in integers:
            variable.domain = pyo.Reals
            variable.fix(round(variable.value))
        return solve_model(model, solver)
    finally:
        for variable, domain in zip(integers, domains, strict=True):
            variable.domain = domain
        for variable in free:
            variable.unfix()
        model.dual.direction = pyo.Suffix.LOCAL  # or a later solve with integers would ask for it
