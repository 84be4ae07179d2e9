"""The published designs, what they say about unstated settings, and how near those come."""

import numpy as np
import pandas as pd

from sardinia.experiments import EXPERIMENTS, make_rules
from sardinia.names import PUBLISHED, RECONSTRUCTED, TRIMMED, UNITS
from sardinia.params import Section
from sardinia.results import COST_SHARES, RUNNING, SIZES, Views, published_cost_shares, shares
from storagelab.report.results import Report
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid

SARLUX_LINE = 17
BUILT = {column: label.partition(" (")[0] for column, label in SIZES.items()}


def published_designs(report: Report) -> dict[int, GridDesign]:
    """Tables 3.6 and 3.7, by experiment."""
    stores, lines = report.published("table_3.6"), report.published("table_3.7")
    mwh, mw = (stores[[f"battery_{u}", f"hydro_{u}"]].to_numpy(float).T for u in ("mwh", "mw"))
    return {
        1: GridDesign(mwh * [[0], [1]], mw * [[0], [1]], lines.first_mw.to_numpy(float)),
        2: GridDesign(mwh[:1], mw[:1], lines.second_mw.to_numpy(float)),
    }


def implied_line_prices(report: Report, p: Section, grid: Grid) -> list[float]:
    """For each experiment, the $/kW-mile at which its published design has its published shares."""
    published, prices = published_cost_shares(report), []
    for n, design in published_designs(report).items():
        cost = design.investment(grid, make_rules(p, experiment=n))
        for_lines = cost["storage"] * published.lines[n] / published.stores[n]
        prices.append(float(p.line_per_kw_mile_year * for_lines / cost["lines"]))
    return prices


def line_error(ours: GridDesign, published: GridDesign) -> float:
    """The sum of the lines' absolute errors, over the sum of their published capacities."""
    return float(np.abs(ours.line_mw - published.line_mw).sum() / published.line_mw.sum())


def settings(
    report: Report, p: Section, grid: Grid, rating: float, sized_at: float, reported_at: float
) -> None:
    """Each setting with its source. `grid` has the plants at their stated ratings."""
    line = report.published("table_3.7").set_index("line").loc[SARLUX_LINE]
    plant = report.published("table_3.2").set_index("node").plant_mw["Sarlux"]
    implied, stated = implied_line_prices(report, p, grid), f"${p.line_per_kw_mile_year:g}"
    rows = {
        "A plant's largest output": (
            "its rating",
            f"{rating:.0%} of it; coal's minimum is {p.plants['coal'].min_share:.1%} of that",
            f"Table 3.7. Sarlux has a plant of {plant:g} MW and no load, and its one line has "
            f"{line.first_mw:g} and {line.second_mw:g} MW in the two experiments.",
        ),
        "A kW-mile of line, in the reported costs": (
            f"{stated} a year",
            f"${reported_at:g}",
            f"Fig. 3.6. The published designs have its shares at ${implied[0]:.2f} and "
            f"${implied[1]:.2f}. The lengths are ours, so longer lines would do as well.",
        ),
        "A kW-mile of line, in stage 1": (
            f"{stated} a year",
            f"${sized_at:g}",
            f"Fitted to Table 3.7. The further factor of {sized_at / reported_at:g} would be a "
            "year's price set against a month's running cost, which is a conjecture.",
        ),
        "Commitment": (
            "plants may stop",
            "plants always on",
            "Sections 3.5.1 and 3.5.2 report that no plant was ever shut down.",
        ),
    }
    table = pd.DataFrame(rows, ["stated inputs", RECONSTRUCTED, "source"]).T
    report.table(
        table.rename_axis("setting"),
        "reconstruction_settings",
        "The calibrated reconstruction's settings, found in about 50 trials. All else is as in the "
        "main case, with its free dump load and its thresholds.",
    )


def against_the_thesis(views: Views) -> None:
    report, ours = views.report, views.results.loc[[RECONSTRUCTED]]
    cost_shares = pd.concat({PUBLISHED: published_cost_shares(report)}, names=["case"])
    cost_shares = pd.concat([cost_shares, shares(ours, COST_SHARES)]).add_prefix("cost share, ")
    unused = report.published("fig_3.5").set_index("experiment").wind_unused
    table = views.results.loc[[PUBLISHED, RECONSTRUCTED], list(BUILT)].rename(columns=BUILT).round()
    table["wind unused"] = [*unused, *ours.unused_percent.round(1)]
    table = table.join(cost_shares.round(3))
    error = {
        n: line_error(*(views.cases[name, n].design for name in (RECONSTRUCTED, PUBLISHED)))
        for n in EXPERIMENTS
    }
    report.table(
        table.sort_index(level=["experiment", "case"], ascending=[True, False]),
        "reconstruction_against_the_thesis",
        "Summed over the lines, the calibrated reconstruction's errors are "
        f"{error[2]:.0%} of the published capacity in experiment 2, and {error[1]:.0%} in "
        "experiment 1.",
        units=UNITS,
    )


def trimmed(views: Views) -> None:
    table = views.results.xs(1, level="experiment").loc[[PUBLISHED, TRIMMED]]
    full, less = table.iloc[0], table.iloc[1]
    labels = BUILT | RUNNING
    views.report.table(
        table[list(labels)].rename(columns=labels).round(2),
        "experiment_1_trimmed",
        "Both designs are run with the settings of the calibrated reconstruction. Trimmed, the "
        f"design leaves {less.unused_percent:.1f}% of the wind unused against "
        f"{full.unused_percent:.1f}%, and {less.unserved_gwh:.1f} GWh unserved against "
        f"{full.unserved_gwh:.1f}. It saves ${full.total_cost_m - less.total_cost_m:.0f}M a year.",
        units=UNITS,
    )
