"""The checks of the search, the tables that the claims are judged on, and the assumptions."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from placement.fronts import extremes
from placement.method import LABELS, UNITS
from storagelab.core.checks import Floats
from storagelab.models.powerflow import PowerFlow
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels
from storagelab.report.text import say
from storagelab.studies.placement.front import Front
from storagelab.studies.placement.problem import PlacementProblem


def enumeration(report: Report, proof: pd.DataFrame, buses: int) -> None:
    say(
        f"On {buses} buses, the true fronts of {len(proof)} scenarios hold {proof.true.sum():,} "
        f"placements, and the local search finds {proof.found.sum():,} of them. At the coarser "
        f"resolution used below, it has at least {proof.share.min():.4f}% of their hypervolume."
    )
    report.metric("enumerated_placements_found_percent", 100 * proof.found.sum() / proof.true.sum())


def search_quality(report: Report, rows: list[list[float]]) -> None:
    """Each row has a scenario, and the shares of the archive, the last generation and luck."""
    names = ["NSGA-II, all that it scored", "NSGA-II, last generation", "as many random placements"]
    quality = 100 * pd.DataFrame(rows, columns=["scenario", *names]).set_index("scenario")
    checked = quality.index.unique()
    fig, ax = panels(height=3.0)
    for (name, share), marker in zip(quality.items(), "o^x", strict=True):
        ax.plot(share, marker, label=name)
    ax.axhline(99, color=style.GREY, linewidth=1, label="99%")
    ax.set(xlabel="scenario (A: 1–25, B: 26–50, C: 51–75)", ylabel="hypervolume (% of reference)")
    legend_above(fig)
    everything, last, blind = (quality[name] for name in names)
    report.figure(
        fig,
        "search_quality",
        quality,
        f"The last generation holds {last.min():.1f}% to {last.max():.1f}% of the reference's "
        f"hypervolume, and reaches 99% in {np.sum(last >= 99)} of {len(last)} runs. Keeping the "
        f"best of all generations gives at least {everything.min():.1f}%. Random placements reach "
        f"{blind.min():.0f}% to {blind.max():.0f}%, so it is the last few percent that show a "
        "search's worth.",
        f"{len(checked)} of the 75 scenarios" if len(checked) < 75 else "",
        units="%",
    )
    report.metric("least_hypervolume_percent", last.min())
    report.metric("least_hypervolume_of_archive_percent", everything.min())


def voltage_objective(
    report: Report, dropped: pd.DataFrame, references: Mapping[int, Front]
) -> None:
    checked = dropped.index
    kept = dropped["hypervolume kept (%)"]
    worst = references[kept.idxmin()].table

    fig, ax = panels(height=3.2)
    dots = ax.scatter(worst.loss_kwh, worst.voltage_pu, c=worst.units, s=8)
    lowest = worst.loc[worst.groupby("units").loss_kwh.idxmin()]
    ax.plot(
        lowest.loss_kwh,
        lowest.voltage_pu,
        "o",
        color=style.RED,
        fillstyle="none",
        markersize=6,
        label="least loss for its number of units",
    )
    fig.colorbar(dots, label="units", ticks=MaxNLocator(integer=True), pad=0.01)
    ax.set(xlabel="energy lost (kWh)", ylabel=LABELS["voltage_pu"])
    legend_above(fig)
    report.figure(
        fig,
        "voltage_objective",
        dropped,
        f"The reference front of scenario {kept.idxmin()}, where voltage matters most. Over the "
        f"{len(checked)} references a number of units has {dropped.iloc[:, 0].mean():.1f} best "
        f"placements on average. Dropping voltage keeps {kept.min():.1f}% to {kept.max():.1f}% of "
        f"the hypervolume, and worsens the deviation by at most {dropped.iloc[:, 2].max():.2f}% "
        "of its value.",
        units=UNITS,
    )

    strictly, matters = dropped.iloc[:, 0].max() == 1, dropped.iloc[:, 2].max() >= 1
    say(
        f"So the voltage objective is {'' if strictly else 'not '}redundant in the strict sense, "
        f"and leaving it out costs {'more' if matters else 'less'} than 1% of the deviation. "
        "Hypervolume stretches each objective to the same length, however little it moves."
    )


def scenario_variants(
    report: Report, results: pd.DataFrame, idle: Iterable[PlacementProblem], of_2008: list[float]
) -> None:
    """`idle` has each scenario with units that never act, and `of_2008` its other gradient."""
    rows = []
    for problem in idle:
        everywhere = np.ones((1, len(problem.buses)), bool)
        front = Front.of(problem.buses, everywhere, problem.score(everywhere))
        rows.append(extremes(problem, front.table))
    variants = {
        ("main case", "main"): results,
        ("idle units", "off"): pd.DataFrame(rows, results.index),
        ("prices at the mean of 2008", "post hoc"): results[["scheme"]].assign(
            gradient_percent=of_2008
        ),
    }
    table = pd.concat(variants, names=["reading", "kind"]).round(6)
    report.keep(
        table, "scenario_readings", "Each scenario's extremes, in each variant.", units=UNITS
    )


def _turn(front: Front) -> dict[str, float]:
    """What the lowest losses cost, and what the regulator's choice costs and earns."""
    choice = front.choices()
    least, chosen = (front.table.loc[choice[who]] for who in ("operator", "regulator"))
    return {
        "cost_per_year": least.cost_per_year,
        "chosen_cost": chosen.cost_per_year,
        "benefit_per_day": chosen.benefit_per_day,
    }


def turning_points(report: Report, found: Mapping[tuple[str, str], Front], loss: float) -> None:
    """`found` has scenario 5's reference front in each variant."""
    index = pd.MultiIndex.from_tuples(found, names=["reading", "kind"])
    table = pd.DataFrame(map(_turn, found.values()), index)
    table["cut_kw"] = [round(loss - one.objectives[:, 0].min(), 3) for one in found.values()]
    report.keep(
        table, "turn_readings", "Scenario 5's turning point, on its reference front.", units=UNITS
    )


def losses_and_voltage(report: Report, fronts: Mapping[int, pd.DataFrame], seed: int) -> None:
    rng = np.random.default_rng(seed)
    alike = {
        number: (
            table.loss_sum_kw.corr(table.voltage_pu),
            np.corrcoef(table.loss_sum_kw, rng.permutation(table.voltage_pu))[0, 1],
        )
        for number, table in fronts.items()
        if len(table) > 2
    }
    table = pd.DataFrame(alike.values(), pd.Index(alike, name="scenario"), ["r", "r_shuffled"])
    caption = (
        f"How losses and voltage correlate over each front. The median is r = "
        f"{table.r.median():.2f}, and {table.r_shuffled.median():.2f} with the voltages shuffled."
    )
    report.keep(table, "losses_and_voltage", caption, units="-")


def least_loss_profile(report: Report, base: PowerFlow, lowest: PowerFlow) -> None:
    report.keep(
        pd.DataFrame({"no storage": base.loss_kw, "least losses": lowest.loss_kw}),
        "least_loss_profile",
        "Scenario 48's losses, with the operator's placement.",
        units="kW",
    )


def mean_days(report: Report, days: Mapping[str, Floats]) -> None:
    table = pd.DataFrame({kind: days[kind].mean(axis=0) for kind in ("price", "load")})
    caption = "The mean day of price and of load, by quarter-hour."
    report.keep(table, "mean_days", caption, units=UNITS)


def assumptions(report: Report) -> None:
    report.assumptions(
        {
            "Equations (1) and (2)": (
                "A sum of 96 loss powers; squares summed over buses and steps under one root."
            ),
            "Scale of load and wind": (
                "Each day over its own peak. The load multiplies every bus's peak P and Q."
            ),
            "Clustering": (
                "Ward's linkage; a map of five neurons in a row. The scenarios use the former."
            ),
            "Schedule": (
                "A cycle for each pair of periods below and above the mean, in their best hours. "
                "The day repeats; a period under an hour joins its neighbours."
            ),
            "Scheme C": "The text can mean a division at zero or at the mean; we take the mean. "
            "It buys at the year's mean price for each quarter-hour.",
            "Units": (
                "At most one a bus and at least one in all, at unity power factor, all on one "
                "schedule."
            ),
            "Diversity": "Twice the mean Hamming distance. The rates are linear in it.",
            "Operators": (
                "Tournaments and uniform crossover; a mutation flips one bit; the rates are for "
                "each child. No placement is scored twice."
            ),
            "First generation": "Every number of units equally often.",
            "Load prototypes": (
                "The third is the highest and the fifth the lowest; the rest descend."
            ),
            "Scenario numbers": (
                "As Tables 7 and 8 imply: the load changes slowest under A and C, fastest under B."
            ),
            "The regulator": (
                "The most benefit with losses within 2% of their span from the lowest."
            ),
        }
    )
