"""The thesis's experiments: the forms of its programme, its series, and what it reports."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from sardinia.params import PlantKind, Section
from storagelab.core.errors import InputError
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid, Unit
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rolling import GridPlan
from storagelab.studies.grid.rules import GridRules, Store

# Each form's commitment, and whether its balance has the dump load.
FORMS = {
    "stated inputs": ("strict", True),
    "plants always on": ("held on", True),
    "plants always on, no dump": ("held on", False),
}
EXPERIMENTS = {1: ("battery", "hydro"), 2: ("battery",)}


class Case(NamedTuple):
    """A design, and what stage 2 runs it on."""

    grid: Grid
    rules: GridRules
    design: GridDesign
    period: Period


def make_grid(
    nodes: pd.DataFrame, lines: pd.DataFrame, plants: pd.DataFrame, kinds: Mapping[str, PlantKind]
) -> Grid:
    """A grid from its tables. `kinds` is `sardinia.plants` of params.yaml."""
    units = []
    for node, kind, mw in zip(plants.node, plants.kind, plants.max_mw, strict=True):
        if kind not in kinds:
            raise InputError(
                f"the plant at {node} is of the kind {kind!r}; add that to sardinia.plants in "
                f"params.yaml, which has {', '.join(kinds) or 'none'}"
            )
        k = kinds[kind]
        limits = k.min_share * mw, 0.6 * k.ramp_percent_per_minute * mw
        switching = k.start_per_mw * mw, k.lead_hours, k.no_load_per_mw_hour * mw
        units.append(Unit(node, mw, k.om_per_mwh, *limits, *switching))
    corridors: Any = zip(lines.from_node, lines.to_node, lines.miles, strict=True)
    return Grid(tuple(nodes.index), corridors, tuple(units))


def make_rules(settings: Section, form: str = "stated inputs", experiment: int = 1) -> GridRules:
    """The rules of one run. `settings` is the `sardinia` section of params.yaml.

    A balance without the dump load is infeasible for most designs, so it is stood in for by a dump
    load at a prohibitive price. Whatever is dumped at that price breaks the printed balance.
    As printed, such a form also allows simultaneous charging and discharging; `summary` says how
    much energy that loses.
    """
    commitment, dump = FORMS[form]
    stores = {
        name: Store(**getattr(settings.stores, name).model_dump(exclude={"smallest_mwh"}))
        for name in EXPERIMENTS[experiment]
    }
    prices = settings.unserved_per_mwh, settings.line_per_kw_mile_year
    dump_price = 0.0 if dump else settings.forced_dump_per_mwh
    limits = settings.cyclic, settings.max_sites
    return GridRules(stores, *prices, dump_price, commitment, *limits, burning=not dump)


def typical_days(month: pd.DataFrame, days: int) -> pd.DataFrame:
    """The run of `days` whose `wind` is distributed most like that of the whole month."""
    hours = min(24 * days, len(month))
    wind = month.wind.to_numpy()
    wanted = np.quantile(wind, (np.arange(hours) + 0.5) / hours)
    runs = np.lib.stride_tricks.sliding_window_view(wind, hours)[::24]
    first = 24 * int(abs(np.sort(runs) - wanted).sum(axis=1).argmin())
    return month.iloc[first : first + hours]


def spread(shapes: pd.DataFrame, nodes: pd.DataFrame) -> Period:
    """Every node's series: its mean times the `wind` and `load` of `shapes`, which average one."""
    return Period(np.outer(nodes.wind_mw, shapes.wind), np.outer(nodes.load_mw, shapes.load))


def networks(grid: Grid, design: GridDesign) -> int:
    """Into how many separate parts the lines built leave the nodes."""
    graph = nx.empty_graph(len(grid.nodes))
    graph.add_edges_from(grid.ends.T[design.line_mw > 0].tolist())
    return int(nx.number_connected_components(graph))


def summary(grid: Grid, rules: GridRules, period: Period, plan: GridPlan) -> dict[str, float]:
    """A plan's sizes, its energies in GWh a year, and its costs.

    A dump load counts as unused wind as far as there is wind in that hour. What a store loses by
    simultaneous charging and discharging is `simultaneous_loss`; what it delivers on balance is
    `from_stores`.
    """
    run, design, eta = plan.operation, plan.design, rules.efficiency
    wind, dump = period.wind_mw.sum(axis=0), run.dump_mw.sum(axis=0)
    unused, both = np.minimum(dump, wind), run.both_ways_mw(rules)
    energies = {
        "load": period.load_mw,
        "wind": wind,
        "wind_unused": unused,
        "from_wind": wind - unused,
        "from_plants": run.output_mw.sum(axis=0) - (dump - unused),
        "from_stores": run.discharge_mw - both * eta,
        "simultaneous_loss": run.burnt_mw(rules),
        "dumped": dump,
        "unserved": run.unserved_mw,
    }
    return {
        "storage_mwh": design.energy_mwh.sum(),
        "storage_mw": design.power_mw.sum(),
        "line_mw": design.line_mw.sum(),
        "lines_built": np.count_nonzero(design.line_mw),
        "networks": networks(grid, design),
        "stops": np.sum(np.diff(run.on, prepend=1) < 0),
        **{f"{name}_gwh": float(mw.sum()) * 8.76 / run.steps for name, mw in energies.items()},
        **plan.cost_parts,
    }
