"""Our problems in the terms of other libraries, for the benchmarks and the tests."""

from typing import Any

import numpy as np

from storagelab.core.checks import Floats
from storagelab.models.feeder import Feeder


def _components(dataset: Any, kind: Any, shape: Any, **fields: Any) -> np.ndarray:
    from power_grid_model import initialize_array  # here, so that the tests load without it

    array = initialize_array(dataset, kind, shape)
    for name, values in fields.items():
        array[name] = values
    return array


class GridModel:
    """A feeder in power-grid-model, with one constant-power load a bus and a stiff source."""

    def __init__(self, feeder: Feeder) -> None:
        from power_grid_model import PowerGridModel

        size, lines = len(feeder.buses), len(feeder.from_bus)
        nodes, self.loads = np.arange(size), size + np.arange(size)
        g, b = (np.zeros(lines) if x is None else x for x in (feeder.g_siemens, feeder.b_siemens))
        tan = np.divide(g, b, out=np.zeros(lines), where=g != 0)
        line = {
            "from_node": [feeder.position(bus) for bus in feeder.from_bus],
            "to_node": [feeder.position(bus) for bus in feeder.to_bus],
            **{"from_status": 1, "to_status": 1, "c1": b / (100 * np.pi), "tan1": tan, "i_n": 1000},
            **{"id": 2 * size + np.arange(lines), "r1": feeder.r_ohm, "x1": feeder.x_ohm},
        }
        load = {"node": nodes, "status": 1, "type": 0, "p_specified": 0, "q_specified": 0}
        source = {"node": feeder.order[0], "status": 1, "u_ref": 1.0, "sk": 1e30}
        components: Any = {
            "node": _components("input", "node", size, id=nodes, u_rated=1000 * feeder.base_kv),
            "line": _components("input", "line", lines, **line),
            "sym_load": _components("input", "sym_load", size, id=self.loads, **load),
            "source": _components("input", "source", 1, id=4 * size, **source),
        }
        if feeder.shunt_kw is not None or feeder.shunt_kvar is not None:
            kw, kvar = (0 if x is None else x for x in (feeder.shunt_kw, feeder.shunt_kvar))
            base = 1000 * feeder.base_kv**2
            shunt = {"node": nodes, "status": 1, "g1": kw / base, "b1": -kvar / base}
            components["shunt"] = _components("input", "shunt", size, id=3 * size + nodes, **shunt)
        self.model = PowerGridModel(components)

    def solve(self, p_kw: Floats, q_kvar: Floats, method: str, outputs: Any, **options: Any) -> Any:
        """Solve (cases, buses) on one thread, with its fastest, columnar, input."""
        update: Any = {"sym_load": {"p_specified": 1000 * p_kw, "q_specified": 1000 * q_kvar}}
        return self.model.calculate_power_flow(
            update_data=update,
            calculation_method=method,
            threading=-1,
            max_iterations=100,
            output_component_types=outputs,
            **options,
        )
