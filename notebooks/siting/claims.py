"""How each claim of notebook 04 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, Reading, Tables, claim

VOLTAGES, CORRELATIONS = "fig_4.8_voltages_with", "fig_4.9_correlations"
WEIGHTED = ["1/R", "1/X", "1/Z"]


def with_weights(tables: Tables, order: str) -> pd.DataFrame:
    """Eigenvector centrality on 33 buses, with the weights in the "right" or "sorted" order."""
    table = tables["weights_misassigned"].set_index("bus").filter(like=f"{order}, ")
    return table.rename(columns=lambda name: name.removeprefix(f"{order}, "))


@claim(evidence="table_4.1_eigenvector_centrality")
def table_none(tables: Tables) -> float:
    printed = tables.published("table_4.1").set_index("bus")
    return (with_weights(tables, "right")["none"] - printed["none"]).abs().max()


@claim(evidence="weights_misassigned")
def table_weights(tables: Tables) -> Finding:
    printed = tables.published("table_4.1").set_index("bus")[WEIGHTED]
    off = (with_weights(tables, "right")[WEIGHTED] / printed - 1).abs().dropna()
    slip = (with_weights(tables, "sorted")[WEIGHTED] / printed - 1).abs().max()
    repeated = (printed["1/Z"] / printed["1/X"] - 1).abs().max()
    return Finding(
        (off <= 0.01).all(axis=None),
        f"{(off > 0.01).sum(axis=None)} of {off.size} entries are further off",
        f"Given to the edges in sorted order, the weights 1/R give all {len(printed)} printed "
        f"entries within {slip['1/R']:.1%}, and 1/X within {slip['1/X']:.0%}. The admittance "
        "column repeats that of 1/X within "
        f"{repeated:.0%}. The unweighted column is right, and no conclusion is touched.",
    )


# Voltages


def span(shuffles: pd.DataFrame, site: str) -> Any:
    """The median lowest and highest voltage on 69 buses, in % from 1 pu."""
    ends = shuffles[shuffles.feeder == "69 buses"][[f"low_{site}", f"high_{site}"]]
    return 100 * (ends.median().to_numpy() - 1)


def voltages(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    """A finding on the voltages. With no battery, every site leaves them as they were."""
    alone = tables["voltage_readings"].query("kind == 'main'").assign(best_cut=0.0)
    for site in ("best", "central"):
        alone[[f"low_{site}", f"high_{site}"]] = alone[["low_without", "high_without"]]
    return tables.across("voltage_readings", measure, off={"no battery": measure(alone)}, **more)


@claim(evidence="fig_4.7_voltages_without")
def range_without(tables: Tables) -> Finding:
    remark = "The larger plant is calibrated on these numbers."
    return tables.across("voltage_readings", lambda x: span(x, "without"), note=remark)


@claim(evidence=VOLTAGES)
def range_best(tables: Tables) -> Finding:
    return voltages(tables, lambda shuffles: span(shuffles, "best"))


@claim(evidence=VOLTAGES)
def range_central(tables: Tables) -> Finding:
    return voltages(tables, lambda shuffles: span(shuffles, "central"))


@claim(evidence=VOLTAGES)
def central_helps(tables: Tables) -> Finding:
    def narrowed(shuffles: pd.DataFrame) -> float:
        return 1 - np.ptp(span(shuffles, "central")) / np.ptp(span(shuffles, "without"))

    shown = f"by {tables.across('voltage_readings', narrowed).value:z.0%}"
    return voltages(tables, lambda shuffles: narrowed(shuffles) >= 0.1, shown=shown)


@claim(evidence="rules_of_thumb")
def reduction(tables: Tables) -> Finding:
    return voltages(tables, lambda shuffles: shuffles.best_cut.max())


@claim(evidence="spread_on_feeder")
def ends_best(tables: Tables) -> Finding:
    def at_an_end(shuffles: pd.DataFrame) -> float:
        return (shuffles.best_cut_near_end == shuffles.best_cut).mean()

    main = tables["voltage_readings"].query("kind == 'main'")
    return tables.across(
        "voltage_readings",
        lambda shuffles: at_an_end(shuffles) > 0.5,
        shown=f"in {at_an_end(main):.0%}",
        off={"a random site": main.share_near_end.mean() > 0.5},
        note=f"The best site near an end cuts the spread by {main.best_cut_near_end.mean():.1f}% "
        f"on average, and the best of all by {main.best_cut.mean():.1f}%.",
    )


# Correlations


def eigenvector(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    chosen = "measure == 'eigenvector'"
    return tables.across("correlation_readings", lambda rows: measure(rows.query(chosen)), **more)


def main_rows(tables: Tables) -> pd.DataFrame:
    return tables["correlation_readings"].query("kind == 'main'")


@claim(evidence=CORRELATIONS)
def r_33(tables: Tables) -> Finding:
    found = eigenvector(tables, lambda rows: rows[rows.feeder == "33 buses"].r.agg(["min", "max"]))
    r = main_rows(tables).query("feeder == '33 buses' and measure == 'eigenvector'").r
    return replace(
        found,
        readings=[Reading("the weightings pooled", r.median()), *found.readings],
        note=f"{r.between(0.7, 0.8).sum()} of the {len(r)} weightings lie in the range.",
    )


@claim(evidence=CORRELATIONS)
def r_69(tables: Tables) -> Finding:
    return eigenvector(tables, lambda rows: rows[rows.feeder == "69 buses"].r.median())


@claim(evidence=CORRELATIONS)
def eigenvector_significant(tables: Tables) -> Finding:
    return eigenvector(tables, lambda rows: rows.p.max())


@claim(evidence=CORRELATIONS)
def others_rejected(tables: Tables) -> Finding:
    return tables.across("correlation_readings", lambda x: x[x.measure != "eigenvector"].p.min())


@claim(evidence=CORRELATIONS)
def eigenvector_best(tables: Tables) -> Finding:
    def strength(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.r.abs().groupby([rows.feeder, rows.measure]).median().unstack()

    ours = strength(main_rows(tables))
    others = ours.drop(columns="eigenvector").max(axis=1)
    shown = "; ".join(
        f"{a:.2f} against {b:.2f}" for a, b in zip(ours.eigenvector, others, strict=True)
    )
    return tables.across(
        "correlation_readings",
        lambda rows: (strength(rows).idxmax(axis=1) == "eigenvector").all(),
        shown=shown,
        note="The figures are its correlation and the next measure's, on 33 and on 69 buses.",
    )


@claim(evidence=CORRELATIONS)
def weights_alike(tables: Tables) -> Finding:
    def furthest(rows: pd.DataFrame) -> float:
        return (rows.r / rows.groupby("feeder").r.transform("mean") - 1).abs().max()

    shown = f"within {eigenvector(tables, furthest).value:.0%}"
    return eigenvector(tables, lambda rows: furthest(rows) <= 0.15, shown=shown)


@claim(evidence=CORRELATIONS)
def less_central_better(tables: Tables) -> Finding:
    least = eigenvector(tables, lambda rows: rows.least_r.min()).value
    found = eigenvector(tables, lambda rows: (rows.least_r > 0).all())
    return replace(found, shown=f"r is at least {least:.2f}")
