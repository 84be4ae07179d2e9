"""Making and solving a PyPSA network, quietly."""

import logging
from collections.abc import Callable
from typing import Any

import pypsa


def empty_network(hours: int) -> Any:
    for name in ("pypsa", "linopy", "pyomo"):
        logging.getLogger(name).setLevel(logging.ERROR)
    pypsa.options.api.legacy_string_dtype = True
    network: Any = pypsa.Network(snapshots=range(hours))
    network.add("Carrier", "AC")
    return network


def optimum(network: Any, more_constraints: Callable[[Any, Any], None], **highs: Any) -> float:
    """The least cost. `highs` are options of the solver."""
    quiet = {"log_to_console": False, "include_objective_constant": False, "progress": False}
    _, ending = network.optimize(
        extra_functionality=more_constraints, io_api="direct", solver_options=highs, **quiet
    )
    if ending != "optimal":
        raise RuntimeError(f"PyPSA ended with: {ending}")
    return float(network.objective)
