"""The tables on months, variants, horizons and averaging; the toy cases; the assumptions."""

from calendar import month_abbr
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sardinia.names import MONTHLY_THRESHOLD, NO_THRESHOLD, PARTS, STATED, UNITS
from sardinia.params import Section
from sardinia.reconstruction import BUILT
from sardinia.results import RUNNING, Views, inputs
from storagelab.core.errors import SolveError
from storagelab.report.results import Report
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.period import Period


def months(report: Report, p: Section, first: Sequence[GridDesign], costs: pd.DataFrame) -> None:
    """`first` has the monthly designs of experiment 1, and `costs` those of both experiments."""
    sizes = [(d.energy_mwh.sum(), d.power_mw.sum(), d.line_mw.sum()) for d in first]
    table = pd.DataFrame(sizes, pd.Index(p.months, name="month"), list(BUILT))
    paid = costs.total_cost.unstack("experiment").add_prefix("cost of experiment ") / 1e6
    largest = np.mean([d.energy_mwh[1] for d in first], axis=0).max()
    report.keep(
        table.join(paid),
        "monthly_designs",
        f"With the {inputs(report)}, the months of experiment 1 build "
        f"{table.storage_mwh.min():,.0f} "
        f"to {table.storage_mwh.max():,.0f} MWh of stores, and {table.storage_mwh.mean():,.0f} on "
        f"average. The largest mean of pumped hydro at one node is {largest:,.0f} MWh, against a "
        f"threshold of {p.stores.hydro.smallest_mwh:g}.",
        units=UNITS,
    )


def variants(views: Views) -> None:
    report, results, labels = views.report, views.results, BUILT | RUNNING
    table = results.xs(1, level="experiment").loc[[STATED, NO_THRESHOLD, MONTHLY_THRESHOLD]]
    report.table(
        table[list(labels)].rename(columns=labels).round(2),
        "thresholds",
        "Experiment 1 with the stated inputs, and two variants of its threshold.",
        units=UNITS,
    )
    sited = {key: c.design.table(c.grid, c.rules) for key, c in views.cases.items()}
    sited = pd.concat(sited, names=results.index.names).fillna(0)
    report.keep(sited, "cases_by_node", "The stores of every case, node by node.")
    kept = results[["line_mw", "lines_built", "networks", "stops", *RUNNING, *PARTS]]
    kept = sited.groupby(results.index.names, sort=False).sum().join(kept)
    report.keep(kept, "cases", "The year of every case, unrounded.", units=UNITS)


def horizons(
    report: Report, p: Section, span: Period, cost: pd.DataFrame, seconds: pd.DataFrame
) -> None:
    gain = (100 * (1 - cost / cost.iloc[0])).round(6) + 0.0
    others, days = gain.iloc[1:], span.hours // 24

    published = report.published("table_3.8").set_index(["kept_hours", "planned_hours"])
    gains, times = gain.round(3), seconds.round(1)
    if report.about_paper:
        gains.insert(0, "thesis", published.improvement_percent.fillna(0))
        times.insert(0, "thesis, for a year", published.seconds)
    names = ["hours kept", "hours planned"]
    report.table(
        gains.rename_axis(names),
        "table_3.8_horizons",
        f"The fall in the running cost of {days} days, penalties included, against the first row. "
        f"Each window is solved to {100 * p.window_gap:g}%."
        + report.versus(
            " The published designs are run with the settings of the calibrated reconstruction."
        ),
        units={"hours *": "h", "*": "%"},
    )
    report.keep(others, "horizon_gains", "The same gains, unrounded.", units="%")
    caption = f"Processor time for those {days} days."
    report.table(
        times.rename_axis(names), "horizons_time", caption, units={"hours *": "h", "*": "s"}
    )


def averaging(
    report: Report,
    rolled: pd.DataFrame,
    ideal: Sequence[float],
    bound: float,
    months: Sequence[int],
) -> None:
    """`ideal` is each design's cost in stage 1, and `bound` that of any design."""
    table = rolled[[*BUILT, "unserved_gwh"]].assign(
        investment=(rolled.storage + rolled.lines) / 1e6,
        ideal=np.array(ideal) / 1e6,
        rolling=rolled[[*PARTS, "unserved"]].sum(axis="columns") / 1e6,
    )
    mean, best = table.iloc[0], table.iloc[1]
    averaging = mean["rolling"] / best["rolling"] - 1
    labels = {"ideal": "cost in stage 1", "rolling": "cost when run"}
    report.table(
        table.rename(columns=BUILT | RUNNING | labels).round(2),
        "price_of_averaging",
        f"Experiment 1 on {', '.join(month_abbr[m] for m in months)}, scaled to a year, with "
        "penalties included. Run window by window, the averaged design, "
        "less its stores under the threshold, costs "
        f"{averaging:+.0%} against the joint one. It invests ${mean.investment:.0f}M against "
        f"${best.investment:.0f}M, and leaves {mean.unserved_gwh:.0f} GWh unserved against "
        f"{best.unserved_gwh:.1f}. No design can cost less than "
        f"${bound / 1e6:.1f}M in stage 1.",
        units=UNITS,
    )
    report.metric("averaging_excess_percent", 100 * averaging)


def printed_equations(
    report: Report, loophole: Mapping[str, list[int]], surplus: Any, solver: str
) -> None:
    """`surplus` is the printed programme with more wind than load, and no store."""
    try:
        solve_model(surplus, solver)
        spills = True
    except SolveError as error:
        if "infeasible" not in str(error).lower():
            raise
        spills = False
    toys = pd.DataFrame(loophole).rename_axis("hour").assign(surplus_is_feasible=spills)
    units = {"on|started": "0 or 1", "output": "MW"}
    report.keep(toys, "printed_equations", "The printed programme on the toy cases.", units=units)


def assumptions(report: Report, p: Section) -> None:
    report.assumptions(
        {
            "The series": "One synthetic year from the island's, scaled to each node's mean.",
            "Line lengths": "The distance between the towns' approximate coordinates.",
            "The penalty": f"${p.unserved_per_mwh:,.0f} for each MWh unserved.",
            "Minimum output and no-load cost": (
                "Not in our copy of Table 3.3. By default the middle of coal's 25–40%, and none."
            ),
            "A month against a year": "Its running cost is scaled to 8,760 hours.",
            "Stores in stage 1": "Each ends the month as it began."
            if p.cyclic
            else "They start empty.",
            "The first hour": "Plants are on, at any output. In stage 2, stores are empty.",
            "Battery O&M": f"{p.stores.battery.om_per_kwh:g} $/kWh; Table 2.2 has three prices.",
            "Largest stores and number of sites": "By default so large that they do not bind.",
            "The thresholds": (
                f"They apply to a node's mean: {p.stores.hydro.smallest_mwh:g} MWh of pumped "
                f"hydro, {p.stores.battery.smallest_mwh:g} MWh of battery, {p.smallest_line_mw:g} "
                "MW of line."
            ),
            "Ties": (
                "A store goes to the node listed first. A window puts costs off and keeps energy "
                "in store, where that makes no difference to it."
            ),
            "Simultaneous charging and discharging": (
                "Only under the slider, which has no dump load. Its balance may be broken, at "
                f"${p.forced_dump_per_mwh:,.0f} a MWh."
            ),
            "Unused wind": "All dump load, as far as there is wind in that hour.",
            "The hydro plant": "It has no limit on its water.",
        }
    )
