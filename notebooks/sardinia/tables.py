"""The tables on horizons and on averaging, the toy cases' results, and the assumptions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sardinia.params import Section
from sardinia.results import PARTS
from storagelab.core.errors import SolveError
from storagelab.report.results import Report
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.period import Period


def horizons(
    report: Report, p: Section, span: Period, cost: pd.DataFrame, seconds: pd.DataFrame
) -> None:
    gain = (100 * (1 - cost / cost.iloc[0])).round(6) + 0.0
    others = gain.iloc[1:]

    table_38 = report.published("table_3.8").set_index(["kept_hours", "planned_hours"])
    costs = cost.round().add_suffix(": cost ($)").join(gain.round(2).add_suffix(": gain (%)"))
    times = seconds.round(1).add_suffix(" (s)")
    if report.about_paper:
        costs["thesis: gain (%)"] = table_38.improvement_percent
        times["thesis, for a year (s)"] = table_38.seconds
    report.table(
        costs,
        "table_3.8_horizons",
        f"Running costs of {span.hours // 24} days, penalties included. The best other setting "
        f"gains {others['stated inputs'].max():.1f}% for the design with stated inputs, and "
        f"{others.iloc[:, 1].max():.1f}% for the one with large stores. Each window is solved to "
        f"{p.window_gap:.1%}.",
    )
    report.keep(others, "horizon_gains", "The gains of the other settings, in %.")
    report.table(times, "horizons_time", f"Processor time for those {span.hours // 24} days.")


def averaging(report: Report, rolled: pd.DataFrame, ideal: Sequence[float], bound: float) -> None:
    """`ideal` is each design's cost in stage 1, and `bound` that of any design."""
    table = rolled[["storage_mwh", "storage_mw", "line_mw", "unserved_gwh"]].assign(
        investment_m=(rolled.storage + rolled.lines) / 1e6,
        stage_1_cost_m=np.array(ideal) / 1e6,
        rolling_cost_m=rolled[[*PARTS, "unserved"]].sum(axis="columns") / 1e6,
    )
    mean, best = table.iloc[0], table.iloc[1]
    averaging = mean.rolling_cost_m / best.rolling_cost_m - 1
    report.table(
        table.round(2),
        "price_of_averaging",
        "Costs in M$ a year, penalties included. In the rolling year the averaged design, "
        "less its stores under the threshold, costs "
        f"{averaging:+.0%} against the joint one. It invests ${mean.investment_m:.0f}M against "
        f"${best.investment_m:.0f}M, and leaves {mean.unserved_gwh:.0f} GWh unserved against "
        f"{best.unserved_gwh:.1f}. No design can cost less than "
        f"${bound / 1e6:.1f}M in stage 1.",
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
    report.keep(toys, "printed_equations", "The printed programme on the toy cases.")


def assumptions(report: Report, p: Section) -> None:
    report.assumptions(
        {
            "The series": "One synthetic year from the island's, scaled to each node's mean.",
            "Line lengths": "The distance between the towns' approximate coordinates.",
            "The penalty": f"${p.unserved_per_mwh:,.0f} for each MWh unserved.",
            "A balance with no dump load": (
                f"It may be broken, at ${p.forced_dump_per_mwh:,.0f} a MWh."
            ),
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
                "Only in the forms with no dump load, which report what it loses."
            ),
            "Unused wind": "All dump load, as far as there is wind in that hour.",
            "The hydro plant": "It has no limit on its water.",
        }
    )
