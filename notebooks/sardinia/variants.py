"""The other variants and the controls, as tables to show and to judge the claims on."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sardinia.experiments import EXPERIMENTS, networks
from sardinia.results import PARTS, Key, Views, thesis_designs, thesis_totals
from storagelab.report.text import say
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.period import Period

# Each variant's kind, how many things it changes, and its runs for experiments 1 and 2.
# Allowing simultaneous charging and discharging counts as a change.
VARIANTS = {
    "main case": ("main", 0, "stated inputs", "stated inputs"),
    "no stores": ("off", 1, "no stores", "no stores"),
    "every line built": ("off", 1, "every line", "every line"),
    "the printed equations": ("as printed", 3, "as printed", "as printed"),
    "plants always on": ("post hoc", 1, "plants always on", "plants always on"),
    "plants always on, no dump": (
        "post hoc",
        3,
        "plants always on, no dump",
        "plants always on, no dump",
    ),
    "plants always on, no dump in experiment 1": (
        "post hoc",
        3,
        "plants always on, no dump",
        "plants always on",
    ),
    "no 100 MWh threshold": ("post hoc", 1, "no threshold", "stated inputs"),
    "a monthly threshold": ("post hoc", 1, "by month", "stated inputs"),
    "lines twice as dear": ("calibrated", 1, "dear lines", "dear lines"),
    "a 50% minimum, only wind dumped": ("post hoc", 4, "half, wind only", "half, wind only"),
    "a 50% minimum, no dump in experiment 1": ("post hoc", 5, "half, no dump", "half, wind only"),
    "the thesis's designs, plants always on": ("calibrated", 2, "thesis", "thesis"),
    "the thesis's designs, no dump in experiment 1": ("calibrated", 4, "thesis, no dump", "thesis"),
}


def _add_controls(grid: Grid, runs: dict[Key, Any], plans: dict[Key, GridDesign]) -> None:
    """The controls that need no run of their own."""
    widest = max(plans["stated inputs", n].line_mw.max() for n in EXPERIMENTS)
    for n in EXPERIMENTS:
        runs.setdefault(("no stores", n), runs["stated inputs", n])
        plans.setdefault(("no stores", n), plans["stated inputs", n])
        d = replace(plans["stated inputs", n], line_mw=np.full(len(grid.lines), widest))
        plans["every line", n] = d
        runs["every line", n] = {
            "line_mw": d.line_mw.sum(),
            "lines_built": np.count_nonzero(d.line_mw),
            "networks": networks(grid, d),
        }


def record(
    views: Views,
    runs: dict[Key, Any],
    plans: dict[Key, GridDesign],
    bounds: pd.DataFrame,
    brief: Period,
) -> None:
    """`runs` has each variant's year and `plans` its design. Some were sized on `brief` alone."""
    report, grid, rules = views.report, views.grid, views.rules
    _add_controls(grid, runs, plans)
    keys = {
        (variant, kind, count, n): (name, n)
        for variant, (kind, count, *names) in VARIANTS.items()
        for n, name in enumerate(names, 1)
    }
    levels = ["reading", "kind", "changes", "experiment"]
    sited = {at: plans[key].table(grid, rules["stated inputs", key[1]]) for at, key in keys.items()}
    sited = pd.concat(sited, names=levels).fillna(0)
    tried = pd.DataFrame([runs[key] for key in keys.values()], pd.MultiIndex.from_tuples(keys))
    tried = tried.rename_axis(levels).join(sited.groupby(levels).sum())
    tried["run"] = [name for name, _ in keys.values()]
    supplied = tried[["from_plants_gwh", "from_wind_gwh", "from_stores_gwh"]].sum(axis="columns")
    tried["plants_percent"] = 100 * tried.from_plants_gwh / supplied
    tried["total_cost_m"] = tried[[*PARTS, "unserved"]].sum(axis="columns", min_count=1) / 1e6
    sizes = [*sited.columns, "line_mw"]
    running = ["unused_percent", "plants_percent", "unserved_gwh", "total_cost_m"]
    shown = tried.query("kind != 'off'").droplevel(["kind", "changes"])
    report.table(
        shown[["storage_mwh", "storage_mw", "line_mw", *running]].round(1),
        "readings",
        "What each variant builds, the wind that it leaves unused, the plants' share of the "
        "supply, and its cost in M$ a year with the penalty for unserved load. Those that size "
        f"the grid again cover {brief.hours // 24} days. The thesis reports 0% and 25% of the wind "
        "unused, and 70.2% and 75.3% from the plants. Where a variant limits the dump load but "
        "its design must break that limit, the breach counts as unused wind and is not priced.",
    )
    counts = ["run", "lines_built", "networks", "stops", "leading_plant"]
    kept = tried[[*sizes, *counts, *running, *PARTS, "unserved"]]
    report.keep(kept, "readings_in_full", "The same with the controls, and each cost in $ a year.")
    report.keep(sited, "readings_by_node", "The stores of each variant and control.")
    report.keep(
        bounds.loc["stated inputs", ["lower_bound", "total_cost"]],
        "monthly_costs",
        "Each month's cost with its own design in the main case, scaled to a year.",
    )
    _conclude(views, shown, runs)


def _conclude(views: Views, shown: pd.DataFrame, runs: Mapping[Key, Any]) -> None:
    thesis, published = thesis_totals(views.report), thesis_designs(views.report)
    priced = {
        n: d.investment(views.grid, views.rules["stated inputs", n]) for n, d in published.items()
    }
    lead = shown.loc["a 50% minimum, only wind dumped", 2]
    most = shown.xs(1, level="experiment").filter(regex="^(?!the thesis)", axis="index")
    most = most[["storage_mw", "line_mw"]].max()
    invested = {n: sum(parts.values()) / 1e6 for n, parts in priced.items()}
    say(
        "**Experiment 2.** With a 50% minimum and only wind dumped, it builds "
        f"{lead.storage_mw:,.0f} MW of batteries and {lead.line_mw:,.0f} MW of lines, against the "
        f"published {thesis[2]['storage_mw']:,.0f} and {thesis[2]['line_mw']:,.0f}. But it has "
        f"{lead.storage_mwh:,.0f} MWh against {thesis[2]['storage_mwh']:,.0f}, and leaves "
        f"{lead.unused_percent:.0f}% of the wind unused against 25%. A 50% minimum also lies "
        "outside the thesis's 25–40%."
    )
    say(
        "**Experiment 1.** No variant builds more than "
        f"{most.storage_mw / thesis[1]['storage_mw']:.0%} of the published power, or "
        f"{most.line_mw / thesis[1]['line_mw']:.0%} of the lines. At our prices the thesis's first "
        f"design invests ${invested[1]:.0f}M a year and its second ${invested[2]:.0f}M, so only "
        "the penalty can make the first the cheaper. In our year they leave "
        f"{runs['thesis', 1]['unserved_gwh']:.0f} and {runs['thesis', 2]['unserved_gwh']:.0f} GWh "
        "unserved."
    )
