"""How each claim of notebook 04 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, MainResults, Reading, Tables, claim, paragraph

VOLTAGES, CORRELATIONS = "fig_4.8_voltages_with", "fig_4.9_correlations"
EIGENVECTOR = "table_4.1_eigenvector_centrality"
WEIGHTED = ["1/R", "1/X", "1/Z"]


# Voltages


def span(shuffles: pd.DataFrame, site: str) -> Any:
    """The median lowest and highest voltage on 69 buses, in % from 1 pu."""
    ends = shuffles[shuffles.feeder == "69 buses"][[f"low_{site}", f"high_{site}"]]
    return 100 * (ends.median().to_numpy() - 1)


def voltages(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    return tables.across("voltage_readings", measure, **more)


@claim(evidence="fig_4.7_voltages_without")
def range_without(tables: Tables) -> Finding:
    remark = "The larger plant is calibrated on these numbers."
    return voltages(tables, lambda shuffles: span(shuffles, "without"), note=remark)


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

    shown = f"by {voltages(tables, narrowed).value:z.0%}"
    return voltages(tables, lambda shuffles: narrowed(shuffles) >= 0.1, shown=shown)


@claim(evidence="rules_of_thumb")
def reduction(tables: Tables) -> Finding:
    def reached(cut: float) -> bool:
        return cut >= 0.85 * 50

    largest = tables["voltage_readings"].groupby("kind").best_cut.max()
    anywhere = 100 - tables["rules_of_thumb"].set_index("site").loc["a random bus"].mean()
    return voltages(
        tables,
        lambda shuffles: reached(shuffles.best_cut.max()),
        off={"no battery": reached(0)},
        shown=f"up to {largest['main']:.0f}%",
        ratio=round(largest["main"] / 50, 1),
        note="The cut depends on the sizes of battery and plant, which are ours. With the plant "
        f"scaled to the thesis's voltages it is up to {largest['calibrated']:.0f}%. A random bus "
        f"gives {anywhere:.0f}% on average.",
    )


@claim(evidence="spread_on_feeder")
def ends_best(tables: Tables) -> Finding:
    def at_an_end(shuffles: pd.DataFrame) -> float:
        return (shuffles.best_cut_near_end == shuffles.best_cut).mean()

    main = tables["voltage_readings"].query("kind == 'main'")
    return voltages(
        tables,
        lambda shuffles: at_an_end(shuffles) > 0.5,
        shown=f"in {at_an_end(main):.0%} of the shuffles",
        note=f"The best site near an end cuts the spread by {main.best_cut_near_end.mean():.1f}% "
        f"on average, and the best of all by {main.best_cut.mean():.1f}%.",
    )


# Correlations


def correlations(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    return tables.across("correlation_readings", measure, **more)


def medians(tables: Tables, kind: str = "main") -> pd.DataFrame:
    table = tables["correlation_readings"]
    return table[table.kind == kind]


def eigenvector(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.measure == "eigenvector"]


def r_on(rows: pd.DataFrame, feeder: str) -> pd.Series:
    """The eigenvector's median correlation, by weighting."""
    return eigenvector(rows[rows.feeder == feeder]).set_index("weight").r


def strength(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.r.abs().groupby([rows.feeder, rows.measure]).median().unstack()


def is_strongest(rows: pd.DataFrame) -> bool:
    return (strength(rows).idxmax(axis=1) == "eigenvector").all()


def furthest(rows: pd.DataFrame) -> float:
    """How far a weighting's correlation lies from the mean of its feeder's, as a share."""
    rows = eigenvector(rows)
    return (rows.r / rows.groupby("feeder").r.transform("mean") - 1).abs().max()


def least_other_p(rows: pd.DataFrame) -> float:
    return rows[rows.measure != "eigenvector"].p.min()


@claim(evidence=CORRELATIONS)
def r_33(tables: Tables) -> Finding:
    found = correlations(tables, lambda rows: r_on(rows, "33 buses").agg(["min", "max"]))
    r = r_on(medians(tables), "33 buses")
    return replace(
        found,
        readings=[Reading("the weightings pooled", r.median()), *found.readings],
        note=f"{r.between(0.7, 0.8).sum()} of the {len(r)} weightings lie in the range; the "
        f"unweighted one has {r['none']:.2f}.",
    )


@claim(evidence=CORRELATIONS)
def r_69(tables: Tables) -> Finding:
    return correlations(tables, lambda rows: r_on(rows, "69 buses").median())


@claim(evidence=CORRELATIONS)
def eigenvector_significant(tables: Tables) -> Finding:
    remark = "The p-values treat neighbouring buses as independent, and so flatter the evidence."
    return correlations(tables, lambda rows: eigenvector(rows).p.max(), note=remark)


@claim(evidence=CORRELATIONS)
def others_rejected(tables: Tables) -> Finding:
    return correlations(tables, least_other_p)


@claim(evidence=CORRELATIONS)
def eigenvector_best(tables: Tables) -> Finding:
    ours = strength(medians(tables))
    others = ours.drop(columns="eigenvector").max(axis=1)
    shown = "; ".join(
        f"{a:.2f} against {b:.2f}" for a, b in zip(ours.eigenvector, others, strict=True)
    )
    plain = tables["median_correlations"].query("measure == 'eigenvector'")["r, no logarithm"]
    return correlations(
        tables,
        is_strongest,
        shown=shown,
        note="The figures are its correlation and the next measure's, on 33 and on 69 buses. We "
        "read the thesis's “exponential” correlation as one with the logarithm; without that, it "
        f"has {' and '.join(f'{r:.2f}' for r in plain)}.",
    )


@claim(evidence=CORRELATIONS)
def weights_alike(tables: Tables) -> Finding:
    rows = medians(tables)
    by_feeder = eigenvector(rows).groupby("feeder").r
    same_bus = (tables["least_central_buses"].groupby("feeder").bus.nunique() == 1).all()
    return correlations(
        tables,
        lambda rows: furthest(rows) <= 0.15,
        shown="; ".join(f"{r.min():.2f} to {r.max():.2f} on {name}" for name, r in by_feeder),
        note=f"The three weighted correlations lie within "
        f"{furthest(rows[rows.weight != 'none']):.0%} of their mean, and with the unweighted one "
        f"within {furthest(rows):.0%}. With the weights of Table 4.1 that is "
        f"{furthest(medians(tables, 'as printed')):.0%}."
        + (" All four weightings pick the same bus." if same_bus else ""),
    )


@claim(evidence=CORRELATIONS)
def less_central_better(tables: Tables) -> Finding:
    return correlations(
        tables,
        lambda rows: (eigenvector(rows).least_r > 0).all(),
        shown=f"correlation at least {eigenvector(medians(tables)).least_r.min():.2f}",
        note=f"That is over {tables.params.siting.shuffles} arrangements of loads and generators "
        "on each feeder; the thesis has 100.",
    )


# Table 4.1


def with_weights(tables: Tables, order: str) -> pd.DataFrame:
    """Eigenvector centrality on 33 buses, with the weights in the "right" or "sorted" order."""
    table = tables["weights_misassigned"].set_index("bus").filter(like=f"{order}, ")
    return table.rename(columns=lambda name: name.removeprefix(f"{order}, "))


def changed_findings(tables: Tables, feeder: str) -> list[str]:
    """The findings of section 4.4 that come out otherwise with the weights of Table 4.1."""

    def findings(kind: str) -> dict[str, bool]:
        rows = medians(tables, kind)
        rows, r = rows[rows.feeder == feeder], r_on(rows, feeder)
        in_range = r.between(0.7, 0.8).all() if feeder == "33 buses" else near(r.median(), 0.6)
        return {
            "the correlation is as published": in_range,
            "it is significant": eigenvector(rows).p.max() < 0.001,
            "another measure is significant too": least_other_p(rows) < 0.001,
            "eigenvector centrality predicts best": is_strongest(rows),
            "the weighting hardly matters": furthest(rows) <= 0.15,
            "less central is better": (eigenvector(rows).least_r > 0).all(),
        }

    def near(ours: float, theirs: float) -> bool:
        return abs(ours / theirs - 1) <= 0.15

    right, printed = findings("main"), findings("as printed")
    return [f"whether {finding}" for finding in right if right[finding] != printed[finding]]


@claim(evidence=EIGENVECTOR)
def table_none(tables: Tables) -> Finding:
    printed = tables.published("table_4.1").set_index("bus")["none"]
    ours = with_weights(tables, "right")["none"][printed.index]
    agree = (ours - printed).abs() < 1e-5
    shown = f"{ours.min():.5f} to {ours.max():.5f}"
    remark = f"{agree.sum()} of its {len(agree)} entries agree to one unit of the last digit."
    return Finding(agree.all(), shown, remark)


@claim(evidence="weights_misassigned", also=[EIGENVECTOR])
def table_weights(tables: Tables) -> Finding:
    printed = tables.published("table_4.1").set_index("bus")[WEIGHTED]
    right = with_weights(tables, "right")[WEIGHTED]
    off = (right / printed - 1).abs().dropna()
    slip = (with_weights(tables, "sorted")[WEIGHTED] / printed - 1).abs().max()
    before, after = (r_on(medians(tables, kind), "33 buses") for kind in ("main", "as printed"))
    changed, by_analogy = (changed_findings(tables, f"{n} buses") for n in (33, 69))
    remark = (
        f"{np.count_nonzero(off > 0.01)} of the {off.size} entries differ by more than 1%. Given "
        "to the edges in sorted order, the weights 1/R give their column within "
        f"{slip['1/R']:.1%}, and 1/X within {slip['1/X']:.0%}. With the printed columns, "
        "Fig. 4.9's median correlations on 33 buses move by at most "
        f"{(after - before).abs().max():.2f}"
        f"{'' if changed else ', and no finding changes'}. On 69 buses the thesis prints no "
        "centralities; the same order of weights, applied by analogy, changes "
        f"{' and '.join(by_analogy) or 'no finding'}."
    )
    return Finding(
        (off <= 0.01).all(axis=None),
        f"{right['1/R'][18]:.2e}",
        remark,
        consequence=f"On 33 buses it changes {' and '.join(changed)}." if changed else "",
    )


@paragraph("Korjani (2019), siting by centrality")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    r = r_on(medians(tables), "33 buses")
    sentences = [
        found.sentence(
            "The rule holds on stand-in loads: the less central a battery's bus, the steadier the "
            "voltages.",
            less_central_better="consistent",
        ),
        found.sentence(
            "Of four measures, eigenvector centrality predicts this best, and significantly.",
            eigenvector_best="consistent",
            eigenvector_significant="consistent",
        ),
        found.sentence(
            f"The best site cuts the voltage spread by {found['reduction'].computed} (published: "
            "up to 50%).",
            reduction="consistent",
        ),
    ]
    if r["none"] < 0.7 <= r[WEIGHTED].min() and r.max() <= 0.8:
        words = (
            "The correlation reaches the published 0.7–0.8 with branches weighted electrically, "
            f"but only {r['none']:.2f} unweighted, where the thesis finds both alike."
        )
        sentences.append(found.sentence(words, r_33="differs", weights_alike="differs"))
    return sentences
