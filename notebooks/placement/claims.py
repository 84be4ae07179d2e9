"""How each claim of notebook 09 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from placement.prototypes import elbow
from storagelab.models.finance import capital_recovery_factor
from storagelab.report.judging import Finding, MainResults, Reading, Tables, claim, note, paragraph

ALL, TABLE_7, TABLE_8 = "all_scenarios", "table_7_first_scenarios", "table_8_all_scenarios"
SCHEMES = "schemes_compared"
KINDS = ["price", "load", "wind"]
UNIT_COST = 2986.37  # a year, as printed

# The inputs


@claim(evidence="elbow")
def five_clusters(tables: Tables) -> pd.Series:
    return tables["elbow"][KINDS].apply(elbow)


@note("Gonçalves 2016, Fig. 3", evidence="fig_3_wind_prototypes")
def methods_agree(tables: Tables) -> str:
    def gap(table: pd.DataFrame, prefix: str) -> float:
        tree, neurons = (table.filter(regex=f"{prefix}._{way}") for way in ("hierarchical", "map"))
        gaps = np.sqrt(np.mean((tree.to_numpy() - neurons.to_numpy()) ** 2, axis=0))
        return 100 * gaps.max() / tree.max(axis=None)

    others = max(gap(tables["other_prototypes"], prefix) for prefix in ("DP", "LD"))
    return (
        "The paper finds the two clustering methods to differ negligibly, in examples that are not "
        f"in our copy of the text. Ours are within {others:.1f}% of the peak for price and load, "
        f"and {gap(tables['fig_3_wind_prototypes'], 'RE'):.0f}% for wind."
    )


@claim(evidence="table_4_price_shares", also=["table_5_load_shares", "table_6_wind_shares"])
def shares(tables: Tables) -> pd.Series:
    rows = pd.concat(tables[f"table_{n}_{kind}_shares"] for n, kind in enumerate(KINDS, start=4))
    return rows.hierarchical.agg(["min", "max"])


@note("Gonçalves 2016, section 4.4", evidence="other_prototypes")
def load_and_price(tables: Tables) -> str:
    day = tables["mean_days"]
    return (
        "The paper's price and load follow a like course. Ours come from different countries and "
        f"years, and their mean days have a correlation of {day.price.corr(day.load):.2f}. That "
        "bears on every result of scheme A."
    )


@claim(evidence="fig_8_feeder")
def load_points(tables: Tables) -> int:
    return int(np.count_nonzero(tables["fig_8_feeder"].peak_kw))


@claim(evidence="fig_8_feeder")
def peak_load(tables: Tables) -> float:
    return tables["fig_8_feeder"].peak_kw.sum() / 1000


@claim(evidence="fig_8_feeder")
def peak_reactive(tables: Tables) -> float:
    return tables["fig_8_feeder"].peak_kvar.sum() / 1000


@claim(evidence="table_1_objectives")
def base_losses(tables: Tables) -> Finding:
    losses = tables[ALL].loss_without
    remark = "Which of the three middle loads is the first is our choice. The five give "
    return Finding(losses[0], note=remark + f"{losses.min():,.0f} to {losses.max():,.0f} kW.")


@claim(evidence="table_1_objectives")
def base_voltage(tables: Tables) -> float:
    return tables["table_1_objectives"]["no storage"][1]


# The 75 scenarios


def by_scheme(tables: Tables, column: str, measure: Callable[[Any], Any], **more: Any) -> Finding:
    """A finding on one column, grouped by scheme, from the variants that have it."""

    def on_column(rows: pd.DataFrame) -> Any:
        return None if rows[column].isna().all() else measure(rows.groupby("scheme")[column])

    return tables.across("scenario_readings", on_column, **more)


def gradient_range(tables: Tables, scheme: str, factor: float = 1) -> Finding:
    return by_scheme(
        tables, "gradient_percent", lambda x: factor * x.agg(["min", "max"]).loc[scheme]
    )


def leads(values: pd.Series, scheme: str) -> bool:
    return (values[scheme] > values.drop(scheme)).all()


@claim(evidence=TABLE_8)
def benefit_a(tables: Tables) -> Finding:
    return gradient_range(tables, "A", UNIT_COST / 100)


@claim(evidence=TABLE_8)
def gradient_b(tables: Tables) -> Finding:
    return gradient_range(tables, "B")


@claim(evidence=TABLE_8)
def gradient_c(tables: Tables) -> Finding:
    return gradient_range(tables, "C")


@claim(evidence="least_losses")
def loss_cuts(tables: Tables) -> Finding:
    def at_least_losses(rows: pd.DataFrame) -> Any:
        if rows.loss_min.isna().all():
            return None
        return rows.loss_cut_percent[rows.groupby("scheme").loss_min.idxmin()]

    return tables.across("scenario_readings", at_least_losses)


@claim(evidence="best_locations")
def schedule_moves_sites(tables: Tables) -> Finding:
    moved = tables["best_locations"].set_index("case").moved_percent
    schedules, loads = moved.filter(regex="^[AC]"), moved.filter(regex="^LD")

    def span(pattern: str) -> str:
        return "{:.0f}–{:.0f}%".format(*moved.filter(regex=pattern).agg(["min", "max"]))

    return Finding(
        schedules.median() > 15,
        f"A moves {span('^A')} of the units, C {span('^C')}",
        f"That is against scheme B. Another load moves {span('^LD')}.",
        off={"one schedule on other loads": loads.median() > 15},
    )


@claim(evidence=SCHEMES, also=[TABLE_8])
def a_earns_most(tables: Tables) -> Finding:
    best = tables[ALL].groupby("scheme").gradient_percent.max() * UNIT_COST / 100
    shown = ", ".join(f"{scheme} €{euros:.2f}" for scheme, euros in best.items())
    remark = "These are a unit's benefits on each scheme's best day."
    return by_scheme(
        tables, "gradient_percent", lambda x: leads(x.max(), "A"), shown=shown, note=remark
    )


@claim(evidence=SCHEMES, also=[TABLE_8])
def b_cuts_most(tables: Tables) -> Finding:
    cuts = tables[ALL].groupby("scheme").loss_cut_percent
    return by_scheme(
        tables,
        "loss_cut_percent",
        lambda x: leads(x.mean(), "B"),
        shown=", ".join(f"{scheme} {cut:.2f}%" for scheme, cut in cuts.mean().items()),
        note=f"The best single scenarios can tie: {cuts.max().B:.2f}% under B and "
        f"{cuts.max().C:.2f}% under C, whose schedule follows the load when the wind is steady.",
    )


@claim(evidence=SCHEMES, also=[TABLE_8])
def c_raises_losses(tables: Tables) -> Finding:
    rises = tables[ALL].groupby("scheme").loss_rise_percent.max()
    return by_scheme(
        tables,
        "loss_rise_percent",
        lambda x: x.max().C > 0,
        shown=f"by up to {rises.C:.1f}%",
        ratio=round(rises.C / 1.04, 1),
        note=f"Scheme A raises them {'more' if rises.A > rises.C else 'less'} than C, by up to "
        f"{rises.A:.1f}%. In the paper C is the worst scheme.",
    )


@claim(evidence=SCHEMES)
def voltage_negligible(tables: Tables) -> Finding:
    return by_scheme(tables, "voltage_change_percent", lambda x: x.max().max())


@claim(evidence="losses_and_voltage")
def voltage_redundant(tables: Tables) -> Finding:
    alike, given_up = tables["losses_and_voltage"], tables["voltage_objective"].iloc[:, -1].max()
    return Finding(
        alike.r.median() >= 0.85,
        f"r = {alike.r.median():.2f}",
        f"Dropping the voltage objective worsens the deviation by at most {given_up:.2f}% in the "
        f"{len(tables['voltage_objective'])} scenarios tried. The authors themselves leave open "
        "whether it is strictly redundant.",
        off={"voltages shuffled": alike.r_shuffled.median() >= 0.85},
    )


# Scenarios 5 and 48


@claim(evidence="fig_10_losses_and_cost", also=["fig_9_front"])
def best_cut(tables: Tables) -> Finding:
    return tables.across("turn_readings", lambda row: row.cut_kw[0])


@claim(evidence="fig_10_losses_and_cost")
def turning_point(tables: Tables) -> Finding:
    found = tables.across("turn_readings", lambda row: row.cost_per_year[0])
    end = Reading("the end of the flat stretch", tables["turn_readings"].chosen_cost[0])
    remark = "The main case takes the very lowest losses, but they are nearly flat there."
    return replace(found, readings=[*found.readings, end], note=remark)


@claim(evidence="fig_11_losses_and_benefit")
def regulator(tables: Tables) -> Finding:
    return tables.across("turn_readings", lambda row: row.benefit_per_day[0])


@claim(evidence="fig_12_loss_profile")
def peak_loss_cut(tables: Tables) -> Finding:
    day = tables["fig_12_loss_profile"].assign(one=tables["least_loss_profile"]["least losses"])
    cut = 100 - 100 * day.div(day["no storage"], axis=0).min()
    return Finding(
        cut["lowest"],
        note="The paper names no placement, so the main case takes the deepest cut of any.",
        readings=[
            Reading("the least-loss placement", cut["one"]),
            Reading("the mean over the front", cut["mean"]),
        ],
    )


@note("Gonçalves 2016, section 5", evidence=ALL)
def never_pays(tables: Tables) -> str:
    return (
        "The paper finds the purchase price to be the main limit. Its own best gradient makes a "
        f"year's benefit {365 * tables.published('table_8').gradient_max.max():.0f}% of the yearly "
        f"cost, and ours {365 * tables[ALL].gradient_percent.max():.0f}%. That follows from the "
        "tariff and the unit's price, wherever the units stand."
    )


# The paper against itself


@claim(evidence="table_1_objectives")
def capital_cost(tables: Tables) -> float:
    return 360 * 51.70 + 6949.80


@claim(evidence="table_1_objectives")
def yearly_cost(tables: Tables) -> float:
    return 25561.80 * float(capital_recovery_factor(0.08, 15))


@claim(evidence=TABLE_7)
def gradients(tables: Tables) -> pd.Series:
    printed = tables.published("table_7")
    return 100 * printed.benefit_max / printed.cost_max


@claim(evidence=TABLE_7)
def whole_units(tables: Tables) -> Finding:
    counts = tables.published("table_7")[["cost_min", "cost_max"]].to_numpy() / UNIT_COST
    off = np.abs(counts - counts.round()).max() * UNIT_COST
    return Finding(off <= 0.005, "all, to the cent" if off <= 0.005 else f"€{off:.2f} off")


@paragraph("Gonçalves et al. (2016), placing small batteries")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    rises = tables[ALL].groupby("scheme").loss_rise_percent.max()
    payback = 365 * tables[ALL].gradient_percent.max()
    price_is_worse = ", though following prices raises them more here" if rises.A > rises.C else ""
    return [
        found.sentence(
            "The schedule does change the best sites, and voltage adds little as an objective.",
            schedule_moves_sites="consistent",
            voltage_redundant="consistent",
        ),
        found.sentence(
            "A schedule that follows prices earns most, and one that follows the losses cuts them "
            f"most. Following wind can raise losses {found['c_raises_losses'].computed}"
            f"{price_is_worse}.",
            a_earns_most="consistent",
            b_cuts_most="consistent",
            c_raises_losses="consistent",
        ),
        f"At best a battery earns back {payback:.0f}% of its yearly cost.",
    ]
