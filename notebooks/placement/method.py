"""Pictures of the method, of the prototype days and of the schedules."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from placement.prototypes import Prototypes, elbow, matched, merge_distances
from storagelab.core.checks import Floats
from storagelab.report import style
from storagelab.report.diagrams import draw_feeder, flowchart
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels
from storagelab.studies.placement.front import Front
from storagelab.studies.placement.problem import Bits, PlacementProblem, StorageUnit
from storagelab.studies.placement.schemes import Scenario

HOURS = np.arange(97) / 4  # the edges of a day's steps
PREFIX = {"price": "DP", "load": "LD", "wind": "RE"}
LABELS = {
    "loss_sum_kw": "losses, NEL (kW, summed)",
    "voltage_pu": "voltage deviation, NVqmd (pu)",
    "cost_per_year": "storage cost, NSAC (€ a year)",
    "benefit_per_day": "benefit, NERB (€ a day)",
}
UNITS = {
    "*units|clusters|placements*": "count",
    "loss_min|loss_max|loss_without": "kW",
    "voltage_m??|load|wind|RE*|LD*": "pu",
    "cost_*|*_cost": "€ a year",
    "benefit_*": "€ a day",
    "price|DP*": "€/MWh",
}


def sketch(report: Report) -> None:
    fig, ax = panels(height=2.5)
    boxes = {
        "year": (0, 0, "a year of price,\nload and wind"),
        "days": (1, 0, "five prototype\ndays of each"),
        "schemes": (2, 0, "schemes A, B, C:\n75 scenarios"),
        "grid": (1, 1, "feeder, unit and\navailable buses"),
        "search": (2, 1, "NSGA-II on the\nAC power flow"),
        "front": (3, 1, "a Pareto front\nfor each scenario"),
        "choice": (3, 0, "choice of operator,\ninvestor or regulator"),
    }
    arrows = [("year", "days"), ("days", "schemes"), ("schemes", "search"), ("grid", "search")]
    flowchart(ax, boxes, [*arrows, ("search", "front"), ("front", "choice")])
    report.figure(
        fig, "fig_2_method", None, "The schedule is fixed first; the search only places units."
    )


def toy_front(report: Report, scores: Floats, front: Front, found: Front) -> None:
    """Every placement's `scores`, the true `front`, and what a search `found`."""
    fig, ax = panels(height=3.0)
    ax.plot(scores[:, 2], scores[:, 0], "_", color=style.GREY, label="every placement")
    true, searched = front.objectives, found.objectives
    ax.plot(
        true[:, 2],
        true[:, 0],
        "o",
        color=style.BLUE,
        fillstyle="none",
        markersize=8,
        label="Pareto front",
    )
    ax.plot(searched[:, 2], searched[:, 0], ".", color=style.RED, label="NSGA-II")
    ax.set(xlabel=LABELS["cost_per_year"], ylabel=LABELS["loss_sum_kw"])
    legend_above(fig)
    caption = (
        f"The toy's {len(scores):,} placements, with a column for each number of units. "
        f"{len(front)} are on the front, and the search has {found.share_of(front):.1%} of its "
        "hypervolume."
    )
    report.figure(fig, "toy_front", None, caption)


def rates(report: Report) -> None:
    settings = report.main_case.placement.search
    rates = pd.DataFrame({k: getattr(settings, k) for k in ("mutation", "crossover", "diversity")})
    ranges = 100 * rates.set_axis(["lowest", "highest"]).T.rename_axis("rate")
    report.table(ranges, "table_3_rates", "The ranges of the search's rates.", units="%")


def elbows(report: Report, days: Mapping[str, Floats]) -> None:
    merges = pd.DataFrame({kind: merge_distances(values, 20) for kind, values in days.items()})
    merges.index = pd.RangeIndex(2, 21, name="clusters")
    knees = merges.apply(elbow)

    fig, axes = panels(1, 3, 2.5)
    for ax, (kind, distances) in zip(axes, merges.items(), strict=True):
        ax.plot(distances, "o-")
        ax.plot(
            knees[kind], distances[knees[kind]], "*", color=style.RED, markersize=11, label="elbow"
        )
        mark_published(ax, x=5, label="the paper's elbow")
        ax.set(title=kind, xlabel="clusters", xticks=[2, 5, 10, 15, 20], ylim=0)
        ax.set(ylabel=f"merge distance ({'€/MWh' if kind == 'price' else 'pu'})")
    legend_above(fig)
    report.figure(
        fig,
        "elbow",
        merges,
        "How unlike the two groups are that would be merged next. Two straight lines fitted to "
        "each curve put the elbow at "
        f"{', '.join(f'{n} clusters for {kind}' for kind, n in knees.items())}. We use five "
        "throughout.",
        units=UNITS,
    )


def _both_methods(
    ax: Axes, kind: str, tree: Prototypes, som: Prototypes
) -> tuple[pd.DataFrame, Floats]:
    """Draw both methods' prototypes; return them, and each pair's RMS gap in % of the peak."""
    drawn: dict[str, Floats] = {}
    gaps = []
    for a, b in zip(*matched(tree, som), strict=True):
        name, first, second = f"{PREFIX[kind]}{a + 1}", tree.profiles[a], som.profiles[b]
        ax.plot(HOURS[:-1], first, color=style.PALETTE[a], label=f"prototype {a + 1}")
        ax.plot(HOURS[:-1], second, "--", color=style.PALETTE[a], linewidth=1)
        drawn |= {f"{name}_hierarchical": first, f"{name}_map": second}
        gaps.append(100 * np.sqrt(np.mean((first - second) ** 2)) / tree.profiles.max())
    ax.plot([], color=style.GREY, label="hierarchical")
    ax.plot([], "--", color=style.GREY, linewidth=1, label="map")
    label = "price (€/MWh)" if kind == "price" else f"{kind} (pu of the day's peak)"
    ax.set(xlabel="hour of the day", ylabel=label, xticks=range(0, 25, 6), xlim=(0, 24))
    return pd.DataFrame(drawn, pd.Index(HOURS[:-1], name="hour")), np.array(gaps)


def prototypes(
    report: Report, tree: Mapping[str, Prototypes], maps: Mapping[str, Prototypes]
) -> None:
    gaps = {}
    for name, kinds in (
        ("fig_3_wind_prototypes", ["wind"]),
        ("other_prototypes", ["price", "load"]),
    ):
        fig, axes = panels(1, len(kinds), 3.0, squeeze=False)
        drawn = {}
        for kind, ax in zip(kinds, axes.flat, strict=True):
            drawn[kind], gaps[kind] = _both_methods(ax, kind, tree[kind], maps[kind])
        legend_above(fig, 4)
        apart = " and ".join(f"{gaps[k].min():.1f}% to {gaps[k].max():.1f}% for {k}" for k in kinds)
        caption = "Solid: hierarchical. Dashed: the map. "
        caption += f"As a share of the peak, the RMS gaps are {apart}."
        report.figure(fig, name, pd.concat(drawn.values(), axis=1), caption, units=UNITS)


def shares(
    report: Report,
    days: Mapping[str, Floats],
    tree: Mapping[str, Prototypes],
    maps: Mapping[str, Prototypes],
) -> None:
    for number, kind in enumerate(days, start=4):
        ours, theirs = matched(tree[kind], maps[kind])
        shares = pd.DataFrame({"hierarchical": tree[kind].shares})
        shares["map"] = pd.Series(maps[kind].shares[theirs], ours)
        if report.about_paper:
            shares["paper"] = report.published("shares")[kind] / 100
        shares.index = pd.Index([f"{PREFIX[kind]}{n}" for n in range(1, 6)], name="prototype")
        agree = sum(
            np.sum((tree[kind].labels == a) & (maps[kind].labels == b))
            for a, b in zip(ours, theirs, strict=True)
        )
        caption = (
            f"Share of the days in each {kind} prototype. The two methods put "
            f"{agree / len(days[kind]):.0%} of the days in the same group."
        )
        report.table(100 * shares, f"table_{number}_{kind}_shares", caption, 3, units="%")


def schedule(
    report: Report,
    name: str,
    label: str,
    scenarios: Mapping[int, Scenario],
    number: int,
    unit: StorageUnit,
) -> None:
    scenario = scenarios[number]
    table = pd.DataFrame({"from_mean": scenario.signal - scenario.signal.mean()})
    table = table.assign(schedule=scenario.schedule).set_axis(pd.Index(HOURS[:-1], name="hour"))
    fig, ax = panels(height=2.5)
    ax.stairs(table.from_mean, HOURS, fill=True, color=style.LIGHT)
    for action, colour, word in ((1, style.BLUE, "charge"), (-1, style.ORANGE, "discharge")):
        ax.stairs(
            table.from_mean * (table.schedule == action), HOURS, fill=True, color=colour, label=word
        )
    ax.set(xlabel="hour of the day", ylabel=label, xticks=range(0, 25, 4), xmargin=0)
    legend_above(fig)
    caption = (
        f"Scheme {scenario.scheme} in scenario {number} ({scenario.prototypes}): "
        f"{np.sum(table.schedule == 1) // 4} cycle(s), and a benefit of "
        f"€{unit.benefit_per_day(scenario):.2f} a unit."
    )
    units = {"from_mean": label.partition("(")[2].rstrip(")"), "schedule": "1 charges"}
    report.figure(fig, name, table, caption, units=units)


def load_less_wind(
    report: Report, tree: Mapping[str, Prototypes], scenarios: Mapping[int, Scenario]
) -> None:
    pair = pd.DataFrame(
        {"load LD1": tree["load"].profiles[0], "wind RE4": tree["wind"].profiles[3]}
    )
    pair = pair.assign(difference=scenarios[54].signal).set_axis(pd.Index(HOURS[:-1], name="hour"))
    fig, ax = panels(height=2.6)
    ax.plot(pair, label=pair.columns)
    ax.axhline(pair.difference.mean(), color=style.GREEN, linestyle=":", label="its mean")
    ax.set(
        xlabel="hour of the day",
        ylabel="pu of the day's peak",
        xticks=range(0, 25, 4),
        xlim=(0, 24),
    )
    legend_above(fig)
    report.figure(
        fig,
        "fig_6_load_less_wind",
        pair,
        f"The load exceeds the wind for {np.sum(pair.difference > 0) / 4:g} of the 24 hours. As in "
        "the other schemes we divide the day at the mean, not at zero, so that every pairing has a "
        "cycle.",
        units="pu",
    )


def availability(report: Report, first: PlacementProblem) -> None:
    feeder = first.feeder
    mask = pd.Series(
        np.isin(feeder.buses, first.buses), pd.Index(feeder.buses, name="bus"), name="available"
    )
    fig, ax = panels(height=3.2)
    draw_feeder(
        ax,
        feeder,
        s=18 + 160 * feeder.p_kw / feeder.p_kw.max(),
        color=np.where(mask, style.SKY, "#FFFFFF"),
    )
    ax.scatter([], [], color=style.SKY, edgecolors=style.BLACK, label="may take a unit")
    ax.scatter([], [], color="white", edgecolors=style.BLACK, label="may not")
    legend_above(fig)
    caption = (
        f"The square is the substation. The {mask.sum()} blue buses may take a unit; circles grow "
        "with the load."
    )
    report.figure(
        fig,
        "fig_8_feeder",
        mask.to_frame().assign(peak_kw=feeder.p_kw, peak_kvar=feeder.q_kvar),
        caption,
    )
    report.table(
        mask.astype(int).iloc[:12],
        "table_2_availability",
        "The availability mask of the first buses. Only those marked 1 get a bit in a placement.",
        units="1 or 0",
        stand_in=False,
    )


def objectives(report: Report, first: PlacementProblem) -> None:
    one_unit = first.score(np.arange(len(first.buses)) == len(first.buses) - 1)[0]
    objectives = pd.DataFrame(
        {"no storage": first.without_storage, f"a unit at bus {first.buses[-1]}": one_unit},
        pd.Index(LABELS.values(), name="objective"),
    )
    objectives.loc["energy lost (kWh)"] = objectives.iloc[0] / 4
    caption = "The objectives (1) to (4) in scenario 1."
    report.table(objectives + 0.0, "table_1_objectives", caption, 6, units="as named")


def placed(problem: PlacementProblem, bits: Bits) -> Figure:
    fig, ax = panels(height=3.2)
    taken, units = np.isin(problem.feeder.buses, problem.buses[bits]), bits.sum()
    draw_feeder(ax, problem.feeder, s=45, color=np.where(taken, style.ORANGE, "#FFFFFF"))
    saved_kwh = (problem.without_storage - problem.score(bits)[0])[0] / 4
    ax.set_title(
        f"{units} unit(s) save {saved_kwh:.1f} kWh a day and cost "
        f"€{units * problem.unit.cost_per_year / 365:,.0f} a day"
    )
    return fig
