"""What notebook 12 hands to a client: the decision on one page, and as a workbook."""

import textwrap
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.typing import HashableList

from planning import figures as planning
from storagelab.report import style
from storagelab.report.drawings import for_print
from storagelab.report.style import literal
from storagelab.report.text import escape
from storagelab.studies.planning.workbook import workbook
from tariffs.figures import Decision

A4_HEIGHT, CHARTS_HEIGHT, MARGIN = style.WIDTH * 2**0.5, 6.4, 0.35  # inches
LINKS = "The decision [on one page](decision_page.pdf), and [as a workbook](decision.xlsx)."
CHARTS: list[HashableList[str]] = [
    ["bill", "value"],
    ["week", "week"],
    ["soc", "soc"],
    ["price", "price"],
]


def _wrapped(lines: Sequence[str], width: int) -> str:
    return "\n".join(textwrap.fill(line, width, subsequent_indent="   ") for line in lines)


def _page(
    decision: Decision, sensitivity: pd.DataFrame, findings: Sequence[str], assumed: Sequence[str]
) -> Figure:
    """It has the shape of A4, and grows longer only if a tariff has very many terms."""
    first, _, rest = decision.sizing.verdict.partition(". ")
    blocks = [
        (first, 14, "bold"),
        (_wrapped([rest, *findings], 118), 8.5, "normal"),
        ("What this rests on", 9, "bold"),
        (_wrapped(assumed, 138), 7.2, "normal"),
    ]
    heights = [1.3 * size / 72 * (text.count("\n") + 1) + 0.08 for text, size, _ in blocks]
    height = max(A4_HEIGHT, sum(heights) + CHARTS_HEIGHT + 2 * MARGIN)
    fig, top, side = Figure(figsize=(style.WIDTH, height)), height - MARGIN, MARGIN / style.WIDTH
    for (text, size, weight), taken in zip(blocks, heights, strict=True):
        fig.text(side, top / height, literal(text), size=size, weight=weight, va="top")
        top -= taken
    area = side, MARGIN / height, 1 - 2 * side, (top - MARGIN) / height
    fig.set_layout_engine("constrained", rect=area)
    ax = fig.subplot_mosaic(CHARTS, height_ratios=[2, 1.5, 0.9, 1.7])
    decision.draw_bills(ax["bill"])
    decision.draw_values(ax["value"])
    decision.draw_week(ax["week"], ax["soc"])
    decision.draw_sensitivity(ax["price"], sensitivity)
    return fig


def hand_over(
    decision: Decision,
    sources: Sequence[str],
    sensitivity: pd.DataFrame,
    quotes: pd.DataFrame | None,
    findings: Sequence[str],
    doubts: Sequence[str],
) -> None:
    """Keep the page and the workbook, and put the answer at the opening of the notebook."""
    report, sizing = decision.report, decision.sizing
    named = [*sources, f"Currency: {decision.currency}"]
    notes = [f"• {note}" for note in (*sizing.warnings, *doubts)]
    said = [sizing.foresight, *findings]
    fig = _page(decision, sensitivity, [*said, *notes], [*named, *sizing.assumptions])
    report.figure(fig, "decision_page", None, "The answer and all that it rests on, to print.")
    report.attach("decision_page.pdf", for_print(fig, "pdf"))
    report.attach("decision.xlsx", workbook(sizing, quotes, [*findings, *doubts], named))
    planning.decision_table(report, sizing)
    best = sizing.best
    report.metric("net_present_value", 0 if best is None else best.net_present_value)
    terms = f"Money is in {decision.currency}. The battery costs {sizing.investment}."
    planning.answer(report, sizing, [*map(escape, said), f"{escape(terms)} {LINKS}"], doubts)
