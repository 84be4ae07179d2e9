"""Making and solving a PyPSA network, quietly."""

import logging
from collections.abc import Mapping
from typing import Any


def empty_network(hours: int) -> Any:
    import pypsa  # here, so that the tests load without it

    for name in ("pypsa", "linopy", "pyomo"):
        logging.getLogger(name).setLevel(logging.ERROR)
    pypsa.options.api.legacy_string_dtype = True
    network: Any = pypsa.Network(snapshots=range(hours))
    network.add("Carrier", "AC")
    return network


def optimum(network: Any, efficiency: Mapping[str, float], **highs: Any) -> float:
    """The least cost. `highs` are options of the solver.

    Each store named in `efficiency` has one rating for its links "<store> in" and "<store> out".
    """

    def one_rating(solved: Any, _: Any) -> None:
        size = solved.model["Link-p_nom"]
        for store, eta in efficiency.items():
            into, out = (size.sel(name=f"{store} {way}", drop=True) for way in ("in", "out"))
            solved.model.add_constraints(eta * into - out == 0, name=f"{store} rating")

    quiet = {"log_to_console": False, "include_objective_constant": False, "progress": False}
    _, ending = network.optimize(
        extra_functionality=one_rating, io_api="direct", solver_options=highs, **quiet
    )
    if ending != "optimal":
        raise RuntimeError(f"PyPSA ended with: {ending}")
    return float(network.objective)
