"""The figures and tables of notebook 04."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from siting.params import Section
from storagelab import Feeder, centrality
from storagelab.core.checks import Floats
from storagelab.models.plant import Plant
from storagelab.report import style
from storagelab.report.diagrams import draw_feeder, feeder_key, flowchart, mark_generators
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels
from storagelab.report.text import say
from storagelab.studies.siting import voltage_quality
from storagelab.studies.siting.centrality import (
    MEASURES,
    NOISE,
    WEIGHTS,
    feeder_graph,
    leading_eigenvector,
)

WEIGHTINGS = {weight or "none": weight for weight in WEIGHTS}
Variants = Mapping[tuple[str, str], pd.DataFrame]  # by each one's name and kind
PUBLISHED_PU = {"no battery": (0.94, 1.10), "bus 2": (0.97, 1.07), "bus 27": (0.95, 1.02)}
PUBLISHED_R = {"33 buses": (0.7, 0.8), "69 buses": (0.6, 0.6)}


def _scale(p: Section) -> str:
    words = f"{p.shuffles} shuffles of {24 * p.days} hours; the thesis has 100 of 720"
    return words if p.shuffles < 100 or p.days < 30 else ""


def _weighting(name: str) -> str:
    return "unweighted" if name == "none" else f"weight {name}"


def toy_graph(report: Report, toy: nx.Graph) -> None:
    spots = {1: (0, 0), 2: (1, 0), 3: (1.5, 0.8), 4: (2, 0), 5: (3, 0)}
    fig, ax = panels(height=1.7)
    nx.draw_networkx(toy, spots, ax=ax, node_color=style.SKY, node_size=400)
    ax.set(aspect="equal", ymargin=0.3)
    ax.set_axis_off()
    report.figure(
        fig, "fig_4.1_graph", None, "A graph of our own, with five vertices and five edges."
    )


def toy_matrices(report: Report, A: pd.DataFrame, B: pd.DataFrame, L: pd.DataFrame) -> None:
    matrices = {
        "fig_4.2_adjacency": (A, "Adjacency: 1 where two vertices share an edge."),
        "fig_4.3_incidence": (B, "Incidence: +1 and −1 at the two ends of each edge."),
        "fig_4.4_laplacian": (L, "Laplacian: the degrees on the diagonal, and rows that sum to 0."),
    }
    for name, (matrix, caption) in matrices.items():
        fig, ax = panels(height=1.8)
        ax.matshow(matrix, cmap="RdBu", vmin=-5, vmax=5)
        for (row, column), value in np.ndenumerate(matrix):
            ax.text(column, row, value, ha="center", va="center")
        ax.set(
            xticks=range(5), xticklabels=matrix.columns, yticks=range(5), yticklabels=matrix.index
        )
        rows = "edge" if matrix is B else "vertex"
        ax.set(xlabel="vertex", ylabel=rows)
        ax.xaxis.set_label_position("top")
        ax.tick_params(bottom=False)
        ax.grid(False)
        report.figure(fig, name, matrix.rename_axis(rows), caption, units="-", stand_in=False)


def method(report: Report) -> None:
    fig, ax = panels(height=2.5)
    boxes = {
        "graph": (0, 0, "the feeder as a graph,\nfour weightings"),
        "central": (2, 0, "four centralities\nof each bus"),
        "shuffle": (0, 1, "shuffle loads\nand generators"),
        "active": (1, 1, "the battery's\nactive schedule"),
        "reactive": (2, 1, "at each bus: reactive\npower by the rules"),
        "spread": (3, 1, "voltage spread\nfor each site"),
        "correlate": (3, 0, "correlation\nand p-value"),
    }
    lower = ["shuffle", "active", "reactive", "spread", "correlate"]
    flowchart(ax, boxes, [("graph", "central"), ("central", "correlate"), *pairwise(lower)])
    report.figure(
        fig,
        "fig_4.6_method",
        None,
        "The upper row needs no load data. The lower row is repeated for every shuffle.",
    )


def first_shuffles(report: Report, plants: Mapping[str, Plant]) -> None:
    fig, axes = panels(len(plants), 1, 3.7 * len(plants), squeeze=False)
    tables = {}
    for ax, (name, one) in zip(axes.flat, plants.items(), strict=True):
        feeder = one.feeder
        peaks = {"load_kw": one.load_kw.max(axis=0), "generation_kw": one.generation_kw.max(axis=0)}
        tables[name] = peaks = pd.DataFrame(peaks, feeder.buses)
        draw_feeder(ax, feeder, s=12 + 110 * peaks.load_kw / peaks.load_kw.max(), color=style.LIGHT)
        mark_generators(ax, feeder, peaks.generation_kw.to_numpy())
        ax.set(title=name)
    style.footnote(fig, feeder_key(report.about_paper))
    report.figure(
        fig,
        "fig_4.5_feeders",
        pd.concat(tables, names=["feeder", "bus"]),
        "The first shuffle. Circles grow with the load; triangles mark generators, with their "
        "peak in kW.",
    )


def eigenvector_table(report: Report, feeders: Mapping[str, Feeder]) -> None:
    listed = next(iter(feeders.values()))
    eigen = pd.DataFrame(
        {name: centrality(listed, "eigenvector", w) for name, w in WEIGHTINGS.items()}
    )
    report.table(
        eigen.rename(columns=_weighting),
        "table_4.1_eigenvector_centrality",
        f"Eigenvector centrality on {next(iter(feeders))}, by weight. Each column sums to 1.",
        units="-",
        stand_in=False,
    )
    direct = pd.DataFrame(
        {name: leading_eigenvector(feeder_graph(listed, w))[1] for name, w in WEIGHTINGS.items()}
    )
    tiny = (direct < NOISE * direct.max()).sum().sum()
    say(
        "With weights, the vector gathers around the strongest branch and falls off by "
        f"{np.log10(eigen.max() / eigen.min()).max():.0f} orders of magnitude. A direct solver is "
        "right to about 10⁻¹⁶ of the peak, so entries near that size, in any table, are rounding "
        f"noise. We rebuild the {tiny} entries below {NOISE:g} of their peak from ratios along the "
        "tree."
    )


def weights_misassigned(report: Report, right: pd.DataFrame, slipped: pd.DataFrame) -> None:
    printed = report.published("table_4.1").set_index("bus")
    slip_error = (slipped / printed - 1).abs().max()

    fig, axes = panels(2, 2, 4.6, sharex=True)
    for ax, name in zip(axes.flat, WEIGHTINGS, strict=True):
        ax.semilogy(right[name], "o-", markersize=3, label="weights as defined")
        ax.semilogy(slipped[name], "-", label="weights in sorted order")
        ax.semilogy(printed[name], "x", color=style.BLACK, label="Table 4.1", gid=style.PUBLISHED)
        ax.set(title=_weighting(name))
    fig.supxlabel("bus of the 33-bus feeder")
    fig.supylabel("eigenvector centrality")
    legend_above(fig)
    report.figure(
        fig,
        "weights_misassigned",
        pd.concat({"right": right, "sorted": slipped}, axis=1),
        "The order of the weights moves the small entries by orders of magnitude. "
        + report.versus(
            f"The sorted order gives all {len(printed)} printed entries for 1/R "
            f"within {slip_error['1/R']:.1%}. The printed admittance column fits "
            "neither curve: it repeats the 1/X column within "
            f"{(printed['1/Z'] / printed['1/X'] - 1).abs().max():.0%}."
        ),
        units="-",
        stand_in=False,
    )


def voltage_histograms(report: Report, p: Section, voltages: Mapping[str, Floats]) -> None:
    """With no battery, and then with one next to the substation and at the least central bus."""
    edges = np.histogram_bin_edges(list(voltages.values()), 60)
    counts = pd.DataFrame(
        {k: np.histogram(v, edges)[0] for k, v in voltages.items()},
        pd.Index(edges[:-1], name="from_pu"),
    )
    spans = {k: f"from {v.min():.3f} to {v.max():.3f} pu" for k, v in voltages.items()}

    def histograms(columns: Sequence[str], colours: Sequence[str]) -> Figure:
        fig, ax = panels(height=2.6)
        for column, colour in zip(columns, colours, strict=True):
            ax.stairs(counts[column], edges, fill=True, color=colour, alpha=0.6, label=column)
        for place, (column, colour) in enumerate(zip(columns, colours, strict=True), start=1):
            if column in PUBLISHED_PU:
                height, label = 2.5**place * counts.max(axis=None), f"{column}, thesis's range"
                look = {"color": colour, "label": label, "gid": style.PUBLISHED, "markersize": 8}
                ax.plot(PUBLISHED_PU[column], [height, height], "|--", **look)
        for limit in (1 - p.band_pu, 1 + p.band_pu):
            ax.axvline(limit, color=style.RED, linewidth=1, label="limits")
        ax.set(xlabel="voltage (pu)", ylabel="bus-hours", yscale="log")
        legend_above(fig, 5)
        return fig

    caption = f"With no battery, the first shuffle's voltages run {spans['no battery']}."
    report.figure(
        histograms(["no battery"], [style.GREY]),
        "fig_4.7_voltages_without",
        counts["no battery"],
        caption,
        units="bus-hours",
    )
    sites = [list(voltages)[1], list(voltages)[-1]]
    report.figure(
        histograms(sites, [style.ORANGE, style.BLUE]),
        "fig_4.8_voltages_with",
        counts.drop(columns="no battery"),
        f"With the battery next to the substation, at {sites[0]}, they run {spans[sites[0]]}. "
        "At the "
        f"least central bus, {sites[1]}, they run {spans[sites[1]]}.",
        units="bus-hours",
    )


def _medians(tests: pd.DataFrame) -> pd.DataFrame:
    return tests.r.groupby(["feeder", "reading", "measure"]).median().unstack()


def _boxes(tests: pd.DataFrame, feeders: Sequence[str]) -> Figure:
    """Correlations above and p-values below, with the eigenvector's medians written in."""
    fig, axes = panels(2, len(feeders), 5.2, sharex=True, sharey="row", squeeze=False)
    labels = {"r": "correlation with the voltage spread", "p": "p-value"}
    for ax, (column, name) in zip(axes.flat, product("rp", feeders), strict=True):
        for shift, weight in enumerate(WEIGHTINGS):
            samples = [tests[column]["logarithm", name, measure, weight] for measure in MEASURES]
            places = np.arange(4) + 0.2 * shift - 0.3
            boxes = ax.boxplot(
                samples,
                positions=places,
                widths=0.16,
                patch_artist=True,
                showfliers=False,
                label=_weighting(weight),
                medianprops={"color": style.BLACK},
            )
            for box in boxes["boxes"]:
                box.set(facecolor=f"C{shift}", linewidth=0.5)
            if column == "r":
                at = MEASURES.index("eigenvector")
                median = f"{samples[at].median():.2f}"
                ax.text(places[at], 0.95, median, rotation=90, ha="center", size=8)
        ax.set(xticks=range(4), xticklabels=MEASURES, ylabel=labels[column])
        ax.tick_params(axis="x", labelsize=8)
        ax.label_outer()
        if column == "p":
            ax.set(yscale="log")
            mark_published(ax, y=1e-3, label="thesis's threshold")
            continue
        ax.set(title=name, ylim=(min(tests.r.min(), 0) - 0.05, 1.2))
        if name in PUBLISHED_R:
            low, high = PUBLISHED_R[name]
            look = {"color": style.LIGHT, "linewidth": 3, "zorder": 0.6, "gid": style.PUBLISHED}
            ax.axhspan(low, high, label="thesis's eigenvector correlation", **look)
    legend_above(fig, 3)
    return fig


def correlations(
    report: Report, p: Section, feeders: Mapping[str, Feeder], tests: pd.DataFrame
) -> None:
    """Fig. 4.9, the table of its medians, and the bus that each weighting picks."""
    logarithm, by = tests.loc["logarithm"], ["feeder", "measure"]
    medians = logarithm.groupby([*by, "weight"]).median()
    table = medians.r.unstack()[list(WEIGHTINGS)].rename(columns=_weighting).add_prefix("r, ")
    table["r, all four"] = medians.r.groupby(by).median()
    table["r, no logarithm"] = tests.r["plain"].groupby(by).median()
    table["least r"] = logarithm.r.groupby(by).min()
    table["largest median p"] = medians.p.groupby(by).max()

    strength = medians.r.abs().groupby(by).median()
    caption = "Each box spans the shuffles, and the numbers are the eigenvector's medians. A "
    caption += "positive correlation means that less central sites are better."
    for name in feeders:
        (first, a), (second, b) = strength[name].nlargest(2).items()
        caption += f" On {name} the strongest, over all weightings, are {first} at {a:.2f} and "
        caption += f"{second} at {b:.2f} in absolute value."
    eigenvector = table.xs("eigenvector", level="measure")
    caption += (
        f" The eigenvector's least correlation in any shuffle is {eigenvector['least r'].min():.2f}"
        f", and its largest median p-value {eigenvector['largest median p'].max():.2g}."
    )
    fig = _boxes(tests, list(feeders))
    report.figure(fig, "fig_4.9_correlations", tests, caption, _scale(p), units="-")
    caption = "The medians of those correlations, r, by weighting."
    report.table(table, "median_correlations", caption, 3, units="-")

    picks = [
        (name, _weighting(label), centrality(feeder, "eigenvector", weight).idxmin())
        for name, feeder in feeders.items()
        for label, weight in WEIGHTINGS.items()
    ]
    buses = pd.DataFrame(picks, columns=["feeder", "weighting", "bus"])
    words = "; ".join(
        f"on {name} it is bus {' or '.join(map(str, rows.bus.unique()))}"
        for name, rows in buses.groupby("feeder")
    )
    caption = f"The bus of least eigenvector centrality, under the four weightings: {words}."
    report.keep(buses, "least_central_buses", caption)


def correlations_misassigned(
    report: Report, p: Section, tests: pd.DataFrame, misassigned: pd.DataFrame
) -> None:
    def medians(table: pd.DataFrame) -> pd.Series:
        return table.r["logarithm"].groupby(["measure", "feeder", "weight"]).median()["eigenvector"]

    moved = (medians(misassigned) - medians(tests)).abs().groupby("feeder").max()
    before, after = (medians(x).groupby("feeder").agg(np.ptp).max() for x in (tests, misassigned))
    words = " and ".join(f"{change:.2f} on {name}" for name, change in moved.items())
    fig = _boxes(misassigned, list(moved.index))
    fig.legends[0].set_title("with the weights of Table 4.1")
    report.figure(
        fig,
        "correlations_misassigned",
        misassigned.loc["logarithm"],
        "Fig. 4.9 again, with the weights of Table 4.1; on 69 buses by analogy. The eigenvector's "
        f"medians move by at most {words}. The weightings lie up to {after:.2f} apart, against "
        f"{before:.2f} in Fig. 4.9.",
        _scale(p),
        units="-",
    )


def rules_of_thumb(
    report: Report,
    p: Section,
    kept: pd.DataFrame,
    quality: pd.DataFrame,
    tests: pd.DataFrame,
    path_r: Mapping[str, float],
) -> None:
    plants, by_measure = kept.columns, _medians(tests)
    largest_cut = 100 - 100 * (quality.spread_pu / quality.spread_pu_without).min()
    fig, axes = panels(1, len(plants), 2.9, sharex=True, sharey=True, squeeze=False)
    for ax, name in zip(axes.flat, plants, strict=True):
        colours = [style.GREEN, *[style.BLUE] * 5, style.ORANGE, style.GREY]
        ax.bar_label(ax.barh(kept.index, kept[name], color=colours), fmt="%.0f", padding=2)
        ax.set(title=name, xlabel="voltage spread (% of no battery)", xmargin=0.1)
    axes[0, 0].invert_yaxis()
    log_r = by_measure.eigenvector.xs("logarithm", level="reading")
    caption = "Means over the shuffles; tied buses are averaged. In a single shuffle the best bus "
    caption += f"cuts the spread by up to {largest_cut:.0f}%."
    for name, lost in (kept - kept.iloc[0]).items():
        caption += (
            f" On {name}, log eigenvector centrality has r = {log_r[name]:.2f} and its choice "
        )
        caption += f"loses {lost['least eigenvector']:.0f} points; path reactance has "
        caption += f"r = {path_r[name]:.2f} and loses {lost['most path reactance']:.0f}."
    report.figure(fig, "rules_of_thumb", kept, caption, _scale(p), units="%")
    for name in plants:
        report.metric(f"best_cut_{name.replace(' ', '_')}_percent", 100 - kept[name].iloc[0])
        report.metric(f"log_eigenvector_r_{name.replace(' ', '_')}", log_r[name])
        report.metric(f"path_reactance_r_{name.replace(' ', '_')}", path_r[name])


def spread_on_feeder(
    report: Report, p: Section, feeders: Mapping[str, Feeder], quality: pd.DataFrame
) -> None:
    mean_spread = (
        (100 * quality.spread_pu / quality.spread_pu_without).groupby(["feeder", "bus"]).mean()
    )
    fig, axes = panels(len(feeders), 1, 2.5 * len(feeders), squeeze=False)
    for ax, (name, feeder) in zip(axes.flat, feeders.items(), strict=True):
        points = draw_feeder(ax, feeder, mean_spread[name].reindex(feeder.buses), s=60)
        fig.colorbar(points, label="spread (% of no battery)", pad=0.01)
        ax.set(title=name)
    winners = " and ".join(f"bus {mean_spread[name].idxmin()} ({name})" for name in feeders)
    caption = f"Darker is better. Averaged over the shuffles, the best site is {winners}."
    report.figure(fig, "spread_on_feeder", mean_spread.rename("spread_percent"), caption, _scale(p))

    name, feeder = list(feeders.items())[-1]
    curve = mean_spread[name].to_frame("spread_percent")
    curve.insert(0, "log centrality", np.log10(centrality(feeder, "eigenvector")))
    caption = f"Those spreads on {name}, beside the decimal logarithm of eigenvector centrality."
    report.keep(curve, "spread_by_centrality", caption, units={"log*": "-"})


def real_feeder(report: Report, sites: pd.DataFrame, hours: int) -> None:
    real_r = -sites.cut.corr(np.log(sites["least eigenvector"]))
    choices = {rule: sites.cut[np.isclose(x, x.min(), atol=0)].mean() for rule, x in sites.items()}

    fig, (left, right) = panels(1, 2, 3, sharey=True)
    left.semilogx(sites["least eigenvector"], sites.cut, ".", alpha=0.6)
    right.plot(-sites["most path reactance"], sites.cut, ".", color=style.ORANGE, alpha=0.6)
    left.set(xlabel="eigenvector centrality", ylabel="cut in the voltage spread (%)")
    right.set(xlabel="reactance to the substation (Ω)")
    report.figure(
        fig,
        "real_feeder",
        sites,
        f"Each dot is a site on the Swedish feeder, over {hours} hours. The spread follows log "
        f"eigenvector centrality with r = {real_r:.2f}, and the path reactance with "
        f"r = {sites.cut.corr(sites['most path reactance']):.2f}. The least central bus cuts it by "
        f"{choices['least eigenvector']:.1f}% and the electrically farthest by "
        f"{choices['most path reactance']:.1f}%. A random bus cuts it by "
        f"{sites.cut.mean():.1f}% and "
        f"the best by {sites.cut.max():.1f}%.",
        units={"least *": "-", "most *": "Ω, negated", "cut": "%"},
    )
    report.metric("log_eigenvector_r_533_buses", real_r)


def _from_an_end(feeder: Feeder) -> pd.Series:
    graph = feeder_graph(feeder)
    ends = [bus for bus, degree in graph.degree if degree == 1 and bus != feeder.slack_bus]
    return pd.Series(nx.multi_source_dijkstra_path_length(graph, ends))


def _by_shuffle(quality: pd.DataFrame, feeders: Mapping[str, Feeder]) -> pd.DataFrame:
    """For each shuffle: no battery, bus 2, the best site, and the best one near an end."""
    rows = {}
    for (name, number), sites in quality.groupby(["feeder", "shuffle"]):
        sites = sites.droplevel(["feeder", "shuffle"])
        cut = 100 - 100 * sites.spread_pu / sites.spread_pu_without
        near_end = _from_an_end(feeders[name])[sites.index] <= 2
        best, second = sites.loc[cut.idxmax()], sites.iloc[0]
        rows[name, number] = {
            **{f"{end}_without": best[f"{end}_pu_without"] for end in ("low", "high")},
            **{f"{end}_best": best[f"{end}_pu"] for end in ("low", "high")},
            **{f"{end}_central": second[f"{end}_pu"] for end in ("low", "high")},
            "best_cut": cut.max(),
            "best_cut_near_end": cut[near_end].max(),
        }
    return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["feeder", "shuffle"]))


def voltage_variants(report: Report, feeders: Mapping[str, Feeder], qualities: Variants) -> None:
    table = pd.concat(
        {key: _by_shuffle(q, feeders) for key, q in qualities.items()}, names=["reading", "kind"]
    )
    units = {"low_*|high_*": "pu", "best_cut*": "%"}
    caption = "Each shuffle's extreme voltages, and its cuts in the spread."
    report.keep(table, "voltage_readings", caption, units=units)


def correlation_variants(report: Report, tests: Variants) -> None:
    medians = {
        key: table.loc["logarithm"]
        .groupby(["feeder", "measure", "weight"])
        .agg(r=("r", "median"), p=("p", "median"), least_r=("r", "min"))
        for key, table in tests.items()
    }
    table = pd.concat(medians, names=["reading", "kind"])
    caption = "Median correlations over the shuffles, and the least."
    report.keep(table, "correlation_readings", caption, units="-")


def assumptions(report: Report, p: Section) -> None:
    report.assumptions(
        {
            "Loads and generators": "Those of notebook 02, not scaled down. A shuffle moves "
            "them to "
            "all buses but the substation.",
            "Battery": f"{p.energy_kwh:g} kWh behind a converter of {p.rating_kva:g} kVA.",
            "Active schedule": "By `schedule_battery` under the quadratic fine, once for each "
            "feeder.",
            "Reactive power": f"Chosen hour by hour, among {p.levels} even levels.",
            "Second rule": f"Worst deviations within {p.tie_pu:g} pu tie, or the third rule would "
            "never apply.",
            "Substation": "Held at 1 pu. It is no candidate site.",
            "Exponential correlation": "Pearson's r with the logarithm of the centrality.",
            "PageRank": "Damping 0.85.",
        }
    )


def envelope(week: Plant, bus: int, voltage_pu: Floats) -> Figure:
    cases = {"no battery": week.flow.voltage_pu, "with the battery": voltage_pu}
    fig, ax = panels(height=2.6)
    for (label, v), colour in zip(cases.items(), (style.GREY, style.BLUE), strict=True):
        ax.fill_between(
            week.feeder.buses,
            v.min(axis=0),
            v.max(axis=0),
            step="mid",
            color=colour,
            alpha=0.5,
            label=label,
        )
    spread = voltage_quality(cases["with the battery"])["spread_pu"]
    ax.set(title=f"at bus {bus}: spread {spread:.4f} pu", xlabel="bus", ylabel="voltage (pu)")
    legend_above(fig)
    return fig
