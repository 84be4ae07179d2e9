"""The 75 fronts as the paper's tables and figures. `scale` says on a figure what was searched."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from placement.method import HOURS, LABELS, UNITS
from storagelab.core.checks import Floats
from storagelab.models.powerflow import PowerFlow
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels
from storagelab.studies.placement.front import Front
from storagelab.studies.placement.problem import PlacementProblem

LOOKS = {
    "operator": ("s", style.GREEN),
    "investor": ("D", style.RED),
    "regulator": ("*", style.ORANGE),
}
SCHEMES = {"A": "follows prices", "B": "follows losses", "C": "follows wind"}


def extremes(problem: PlacementProblem, table: pd.DataFrame) -> dict[str, Any]:
    """The range of each objective over a front's `table`."""
    base, scenario = problem.without_storage, problem.scenario
    row = {"scheme": scenario.scheme, "prototypes": scenario.prototypes}
    for name, column in zip(
        ("loss", "voltage", "cost", "benefit"), table.columns[1:5], strict=True
    ):
        row |= {f"{name}_min": table[column].min(), f"{name}_max": table[column].max()}
    return row | {
        "gradient_percent": 100 * table.benefit_per_day[0] / table.cost_per_year[0],
        "loss_without": base[0],
        "least_loss_units": table.units[table.loss_sum_kw.idxmin()],
        "loss_cut_percent": 100 - 100 * table.loss_sum_kw.min() / base[0],
        "loss_rise_percent": 100 * table.loss_sum_kw.max() / base[0] - 100,
        "voltage_change_percent": 100 * (table.voltage_pu / base[1] - 1).abs().max(),
    }


def _as_ranges(table: pd.DataFrame) -> pd.DataFrame:
    """Each objective's lowest and highest value in one column, as the paper's tables give them."""
    heads = dict(zip(("loss", "voltage", "cost", "benefit"), LABELS.values(), strict=True))
    shown = pd.DataFrame(index=table.index)
    for (name, head), places in zip(heads.items(), (0, 4, 0, 1), strict=True):
        low, high = (
            table[f"{name}_{end}"].map(f"{{:,.{places}f}}".format) for end in ("min", "max")
        )
        shown[head] = low + " to " + high
    return shown


def _beside_paper(report: Report, ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    if not report.about_paper:
        return ours
    return pd.concat({"here": ours, "paper": theirs}, names=["from"])


def answer(results: pd.DataFrame) -> str:
    return (
        f"The best placement on the {len(results)} fronts cuts the feeder's "
        f"losses by {results.loss_cut_percent.max():.1f}%, and a front's least-loss one has "
        f"{results.least_loss_units.min()} to {results.least_loss_units.max()} units, depending "
        "on the day and the schedule. If the best day came every day, a unit would earn "
        f"{365 * results.gradient_percent.max():.0f}% of its yearly cost."
    )


def ranges(report: Report, results: pd.DataFrame, first: PlacementProblem) -> None:
    loss, voltage = first.without_storage[:2]
    table_7 = report.published("table_7").set_index("scenario")
    ours, theirs = (
        _as_ranges(t).assign(**{"gradient (%)": t.gradient_percent})
        for t in (results.loc[:5], table_7)
    )
    report.table(
        _beside_paper(report, ours, theirs),
        "table_7_first_scenarios",
        f"Scheme A on load prototype 1. With no storage NEL is {loss:,.2f} kW, or {loss / 4:,.0f} "
        f"kWh, and NVqmd {voltage:.4f} pu. Where a unit loses money, only those that help the "
        "network stay on the front.",
        3,
    )

    by_scheme = results.groupby("scheme")
    overall = by_scheme.agg({c: c[-3:] for c in results if c.endswith(("_min", "_max"))})
    overall[["gradient_min", "gradient_max"]] = by_scheme.gradient_percent.agg(["min", "max"])
    table_8 = report.published("table_8").set_index("scheme")
    ours, theirs = (
        _as_ranges(t).assign(
            **{
                "gradient (%)": t.gradient_min.map("{:.3f} to ".format)
                + t.gradient_max.map("{:.3f}".format)
            }
        )
        for t in (overall, table_8)
    )
    best_cut, payback = by_scheme.loss_cut_percent.max(), 365 * results.gradient_percent.max()
    report.table(
        _beside_paper(report, ours, theirs),
        "table_8_all_scenarios",
        f"Scheme {overall.benefit_max.idxmax()} earns most. At best the schemes cut the losses by "
        f"{', '.join(f'{cut:.2f}%' for cut in best_cut)}. If the best day came every day, a unit "
        f"would earn {payback:.0f}% of its cost.",
    )
    report.metric("best_payback_percent", payback)
    report.metric("largest_loss_cut_percent", best_cut.max())


def schemes(report: Report, results: pd.DataFrame, cost_per_year: float, scale: str) -> None:
    """`cost_per_year` is that of one unit."""
    by_scheme = results.groupby("scheme")
    least = results.loc[by_scheme.loss_min.idxmin()].reset_index().set_index("scheme")
    least = least[["scenario", "loss_cut_percent", "least_loss_units"]]
    theirs = report.published("table_8_least_losses").set_index("scheme")
    least.columns = theirs.columns = ["scenario", "cut in losses (%)", "units"]
    report.table(
        _beside_paper(report, least, theirs),
        "least_losses",
        "Each scheme's placement with the lowest losses."
        + report.versus(" The paper lists these in its Table 8."),
        3,
        units=UNITS,
    )

    fig, ax = panels(height=3.0)
    for (scheme, group), marker in zip(by_scheme, "os^", strict=True):
        label = f"scheme {scheme}: {SCHEMES[scheme]}"
        ax.plot(365 * group.gradient_percent, group.loss_cut_percent, marker, label=label)
    ax.set(xlabel="a year's benefit (% of the yearly cost)", ylabel="largest cut in losses (%)")
    legend_above(fig)
    report.figure(
        fig,
        "all_scenarios",
        results,
        f"One mark a scenario. In {np.sum(results.gradient_percent < 0)} of the 75 a unit loses "
        "money on its trades alone, because power costs more than the tariff returns.",
        scale,
        units=UNITS,
    )
    compared = {
        "a unit's best benefit (€ a day)": by_scheme.gradient_percent.max() * cost_per_year / 100,
        "mean of the largest cuts in losses (%)": by_scheme.loss_cut_percent.mean(),
        "largest rise in losses (%)": by_scheme.loss_rise_percent.max().round(1),
        "largest change of the voltage deviation (%)": by_scheme.voltage_change_percent.max().round(
            1
        ),
    }
    caption = "The three schemes, each over its 25 fronts."
    report.table(pd.DataFrame(compared).round(2), "schemes_compared", caption)


def _draw_front(ax: Axes, front: pd.DataFrame, chosen: Mapping[str, int], *columns: str) -> None:
    ax.plot(*(front[c] for c in columns), "o", markersize=3, label="Pareto front")
    for who, (marker, colour) in LOOKS.items():
        point = (front.loc[[chosen[who]], c] for c in columns)
        size = 13 if marker == "*" else 7
        ax.plot(*point, marker, label=who, color=colour, markersize=size, markeredgecolor="black")
    apart = "\n" if len(columns) == 3 else " "
    labels = (LABELS[column].replace(" (", f"{apart}(") for column in columns)
    ax.set(**{f"{axis}label": label for axis, label in zip("xyz", labels, strict=False)})


def in_three_dimensions(report: Report, found: Front, scale: str) -> None:
    front, chosen = found.table, found.choices()
    fig, ax = panels(height=4.6, subplot_kw={"projection": "3d"})
    _draw_front(ax, front, chosen, "cost_per_year", "benefit_per_day", "loss_sum_kw")
    ideal = front.cost_per_year.min(), front.benefit_per_day.max(), front.loss_sum_kw.min()
    ax.plot(*ideal, "X", color=style.BLACK, markersize=8, label="ideal")
    ax.locator_params(nbins=4)
    ax.xaxis.labelpad = ax.yaxis.labelpad = ax.zaxis.labelpad = 12
    ax.set_box_aspect((4, 4, 2.6), zoom=0.92)
    ax.view_init(22, -52)
    legend_above(fig, 5)
    caption = "Scenario 5. Cost and benefit are in proportion, so the whole front lies in one "
    report.figure(fig, "fig_9_front", front, caption + "upright plane.", scale, units=UNITS)


def choices(report: Report, found: Front, loss: float, scale: str) -> None:
    """`loss` is NEL with no storage."""
    front, chosen = found.table, found.choices()
    picks = front.loc[list(chosen.values())].set_axis(pd.Index(chosen, name="who"))
    operator, regulator = picks.loc["operator"], picks.loc["regulator"]
    flat = front.units[
        front.loss_sum_kw <= front.loss_sum_kw.min() + 0.02 * np.ptp(front.loss_sum_kw)
    ]
    on_cost = (
        f"Losses are within 2% of their span of the lowest with {flat.min()} to {flat.max()} "
        f"units. The lowest saves {(loss - operator.loss_sum_kw) / 4:.1f} kWh a day, "
        f"{1 - operator.loss_sum_kw / loss:.2%} of the losses."
    )
    on_benefit = (
        f"The investor takes {picks.units['investor']} unit(s). The regulator takes "
        f"{regulator.units}, for €{regulator.benefit_per_day:.0f} a day."
    )
    captions = {"cost_per_year": on_cost, "benefit_per_day": on_benefit}
    for name, column in (
        ("fig_10_losses_and_cost", "cost_per_year"),
        ("fig_11_losses_and_benefit", "benefit_per_day"),
    ):
        fig, ax = panels(height=3.0)
        _draw_front(ax, front, chosen, column, "loss_sum_kw")
        ax.axhline(loss, color=style.GREY, label="no storage")
        if column == "cost_per_year":
            mark_published(ax, x=70_000, label="the paper's turn")
            mark_published(ax, x=100_000, label="_")
        else:
            mark_published(ax, x=120, label="the paper's regulator")
        legend_above(fig, 6)
        report.figure(fig, name, front, captions[column], scale, units=UNITS)
    heads = LABELS | {"loss_kwh": "energy lost (kWh)"}
    shown = picks.drop(columns="loss_sum_kw").rename(columns=heads)
    report.table(shown, "choices", "The three choices in scenario 5.", 5, units=UNITS)
    report.metric("least_loss_units", operator.units)


def _profile(
    report: Report, name: str, label: str, base: Floats, values: Floats, scale: str
) -> None:
    table = pd.DataFrame(
        {"no storage": base, "lowest": values.min(axis=0), "mean": values.mean(axis=0)}
    )
    table = table.assign(highest=values.max(axis=0)).set_axis(pd.Index(HOURS[:-1], name="hour"))
    fig, ax = panels(height=2.8)
    band = {"baseline": table.lowest, "fill": True, "color": style.SKY, "alpha": 0.6}
    ax.stairs(table.highest, HOURS, label="range over the front", **band)
    ax.stairs(table["mean"], HOURS, baseline=None, color=style.BLUE, label="mean over the front")
    ax.stairs(base, HOURS, baseline=None, color=style.BLACK, label="no storage")
    ax.set(
        xlabel="hour of the day", ylabel=f"{label} (kW)", xticks=range(0, 25, 4), xmargin=0, ylim=0
    )
    legend_above(fig)
    cut, rise = 1 - (table.lowest / base).min(), (table.highest / base).max() - 1
    caption = (
        f"Scenario 48: up to {cut:.0%} less while the units discharge, and {rise:.0%} more while "
        "they charge. The day's peak falls by at most "
        f"{1 - values.max(axis=1).min() / base.max():.1%}, since one hour's discharge leaves the "
        "hours beside it as they were."
    )
    report.figure(fig, name, table, caption, scale, units="kW")


def through_the_day(
    report: Report, base: PowerFlow, flows: Sequence[PowerFlow], scale: str
) -> None:
    losses, supplies = np.array([(f.loss_kw, f.substation_kw) for f in flows]).swapaxes(0, 1)
    _profile(report, "fig_12_loss_profile", "losses", base.loss_kw, losses, scale)
    label = "power at the substation"
    _profile(report, "fig_13_substation_profile", label, base.substation_kw, supplies, scale)


def best_locations(report: Report, sites: pd.DataFrame) -> None:
    moved = 100 * (sites & ~sites.iloc[0]).sum(axis=1) / sites.iloc[0].sum()

    fig, ax = panels(height=3.6)
    for row, (name, taken) in enumerate(sites.iterrows()):
        colour = {"A": style.BLUE, "B": style.ORANGE, "C": style.GREEN}.get(name[0], style.GREY)
        label = f"{name[0]}: {SCHEMES[name[0]]}" if name[0] in SCHEMES else "B, on another load"
        ax.plot(np.flatnonzero(taken), np.full(taken.sum(), row), "s", color=colour, label=label)
    ax.set_xticks(range(sites.shape[1]), sites.columns, size=6.5)
    ax.set_yticks(range(len(sites)), sites.index)
    ax.set(xlabel="bus", ylabel="scheme and scenario, or load", yinverted=True, xmargin=0.01)
    legend_above(fig)
    a, c, load = (
        "{:.0f}–{:.0f}%".format(*moved.filter(regex=f"^{name}").agg(["min", "max"]))
        for name in ("A", "C", "LD")
    )
    report.figure(
        fig,
        "best_locations",
        sites.astype(int).assign(moved_percent=moved).rename_axis("case"),
        f"Each row is the best place for {sites.iloc[0].sum()} unit(s). Against scheme B, A "
        f"moves {a} of them, C {c}, and another load {load}. Units that cut losses go where losses "
        "are high; those that add to them hide near the substation.",
        units={"[0-9]*": "units"},
    )
