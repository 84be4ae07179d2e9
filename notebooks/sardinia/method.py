"""The grid, its data, and pictures of the method."""

import pandas as pd
from matplotlib.figure import Figure

from sardinia.maps import draw_grid
from sardinia.params import Horizon, Section
from storagelab.inputs.island import LOAD_MEAN_MW, WIND_MEAN_MW
from storagelab.report import style
from storagelab.report.diagrams import flowchart
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels
from storagelab.report.text import say, show
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.operation import GridOperation
from storagelab.studies.grid.period import Period

PLANT_DATA = {
    "min_share": ("minimum output", "share of rating"),
    "ramp_percent_per_minute": ("ramp rate", "% a minute"),
    "start_per_mw": ("start-up cost", "$/MW"),
    "lead_hours": ("start-up time", "h"),
    "om_per_mwh": ("O&M cost", "$/MWh"),
    "no_load_per_mw_hour": ("no-load cost", "$/MW an hour"),
}


def numbered(lines: pd.DataFrame) -> pd.DataFrame:
    return lines.set_axis(pd.RangeIndex(1, len(lines) + 1, name="line"))


def network(report: Report, nodes: pd.DataFrame, lines: pd.DataFrame, plants: pd.DataFrame) -> None:
    fig, ax = panels(height=5)
    draw_grid(ax, nodes, lines, widths=1.2, areas=20 + nodes.load_mw / nodes.load_mw.max() * 300)
    for places, marker, colour, label in [
        (nodes[nodes.wind_mw > 0], "2", style.BLUE, "wind farm"),
        (nodes.loc[plants.node], "s", style.RED, "plant"),
    ]:
        size = 13 if marker == "2" else 4
        ax.plot(
            places.longitude, places.latitude, marker, color=colour, ms=size, label=label, zorder=3
        )
    ax.plot([], [], "o", color=style.ORANGE, alpha=0.7, ms=9, label="load")
    legend_above(fig)
    report.figure(
        fig,
        "fig_3.2_network",
        nodes,
        f"Lines are numbered as in Table 3.4. Circles grow with the load, which averages "
        f"{nodes.load_mw.sum():,.0f} MW. The wind averages "
        f"{nodes.wind_mw.sum():,.0f} MW, and the plants can give {plants.max_mw.sum():,.0f} MW.",
        units={"latitude|longitude": "°"},
    )


def data_tables(
    report: Report, p: Section, grid: Grid, nodes: pd.DataFrame, lines: pd.DataFrame
) -> None:
    report.table(report.published("table_3.1"), "table_3.1_flexibility", "How flexible plants are.")
    table_32 = report.published("table_3.2").set_index("node")
    report.table(
        table_32.set_axis(["load centre", "population", "wind farm", "plant"], axis="columns"),
        "table_3.2_nodes",
        "Sardinia's nodes, as the thesis lists them. We take "
        "the loads from its Table 3.5, which places some of them at other nodes.",
        units={"population": "%", "*": "MW"},
    )
    listed = p if report.on_own_data else report.main_case.sardinia
    kinds = pd.DataFrame(listed.model_dump()["plants"], list(PLANT_DATA)).T
    least_mw = grid.each_plant("min_mw").sum()
    report.table(
        kinds.rename(columns={key: name for key, (name, _) in PLANT_DATA.items()}).rename_axis(
            "plant"
        ),
        "table_3.3_plants",
        f"The plants. With all of them on, this run makes at least {least_mw:,.0f} MW.",
        units=dict(PLANT_DATA.values()),
    )
    corridors = numbered(lines)[["from_node", "to_node", "miles"]].round(1)
    corridors = corridors.set_axis(["from", "to", "length"], axis="columns")
    report.table(corridors, "table_3.4_lines", "The corridors.", units="miles")
    multipliers = pd.DataFrame(
        {
            "mean wind": nodes.wind_mw,
            "mean load": nodes.load_mw,
            "wind multiplier": nodes.wind_mw / WIND_MEAN_MW,
            "load multiplier": nodes.load_mw / LOAD_MEAN_MW,
        }
    )
    report.table(
        multipliers.round(2),
        "table_3.5_multipliers",
        "Each node's means, and the factors on the island's series that give them. So the wind "
        "rises and falls everywhere at once.",
        digits=5,
        units={"mean *": "MW", "*": "-"},
    )
    show(pd.DataFrame(p.model_dump()["stores"]).rename_axis("stores, in $"))
    say(f"A line costs ${p.line_per_kw_mile_year:g} a year for each kW and mile.")


def days_run(whole: Period) -> None:
    days = whole.hours // 24
    say(
        f"We run {days} days. In them the wind averages {whole.wind_mw.sum(axis=0).mean():,.0f} MW "
        f"and peaks at {whole.wind_mw.sum(axis=0).max():,.0f} MW; the load lies between "
        f"{whole.load_mw.sum(axis=0).min():,.0f} and {whole.load_mw.sum(axis=0).max():,.0f} MW. "
        "The wind is scaled to its mean, and not capped at the farms' ratings."
    )


def two_stages(report: Report, base: Horizon) -> None:
    """`base` is stage 2's horizon."""
    fig, ax = panels(height=2.3)
    boxes = {
        "size": (0, 0, "Stage 1: solve P(1)\nfor each month"),
        "mean": (1, 0, "average the\nmonths' sizes"),
        "drop": (2, 0, "drop small stores\nand lines"),
        "plan": (2, 1, f"Stage 2: solve P(2)\nfor {base.planned} hours"),
        "keep": (1, 1, f"keep {base.kept} hours and\nthe state after them"),
        "audit": (0, 1, "audit the\njoined year"),
    }
    steps = [("size", "mean"), ("mean", "drop"), ("drop", "plan"), ("plan", "keep")]
    flowchart(ax, boxes, [*steps, ("keep", "plan", "next"), ("keep", "audit", "end")])
    carried = "Stored energy, each plant's status and output, and a start under way all carry over."
    report.figure(fig, "fig_3.3_two_stages", None, carried)


def gaps(report: Report, bounds: pd.DataFrame) -> None:
    gaps = 100 * (1 - bounds[["relaxed_cost", "total_cost"]].rdiv(bounds.lower_bound, axis="index"))
    worst = gaps.groupby(level="experiment").agg(["mean", "max"])
    worst = worst.iloc[:, 1:].set_axis(
        ["relaxed, worst", "integer, mean", "integer, worst"], axis=1
    )
    report.table(
        worst.round(2),
        "gaps_of_stage_1",
        "How far above its lower bound a month's cost lies. With relaxed commitment, at "
        f"most {gaps.relaxed_cost.max():.2f}%. With integer commitment, up to "
        f"{gaps.total_cost.max():.0f}%: "
        "a fraction of a plant has a fraction of the minimum output, so the bound lies too low, "
        "and the design is a heuristic's, so a better one may exist.",
        units="%",
    )
    report.metric("largest_integer_gap_percent", gaps.total_cost.max())


def charging_and_discharging(gale: Period, run: GridOperation) -> Figure:
    fig, (left, right) = panels(1, 2, 2.7, sharey=True)
    supplies = run.output_mw.sum(axis=0), gale.wind_mw.sum(axis=0)
    look = {"labels": ["plants", "wind"], "colors": [style.LIGHT, style.SKY]}
    left.stackplot(range(run.steps), *supplies, **look)
    left.plot(gale.load_mw.sum(axis=0), color=style.BLACK, label="load")
    left.set(xlabel="hour", ylabel="power (MW)")
    right.plot(run.charge_mw.sum(axis=(0, 1)), color=style.BLUE, label="charge")
    right.plot(run.discharge_mw.sum(axis=(0, 1)), "--", color=style.ORANGE, label="discharge")
    right.plot(run.dump_mw.sum(axis=0), color=style.RED, label="breach of the balance")
    right.set(xlabel="hour")
    legend_above(fig, 6)
    return fig
