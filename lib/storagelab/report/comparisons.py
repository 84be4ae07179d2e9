"""What stands under a figure or table: how it compares with the published one."""

from collections.abc import Sequence

import pandas as pd

from storagelab.report.findings import DEPENDS, Verdict
from storagelab.report.text import escape, markdown_table, number

IN_ONE_LINE = 2  # more comparisons than this get a table
_GROUPS = {
    "agrees": "Agrees",
    "differs": "Differs",
    DEPENDS: "Depends on the data",
    "untested": "Untested",
    "erratum": "Erratum",
    "note": "Differs within the paper, to no effect",
}


def _group(row: Verdict) -> str:
    if row.verdict in _GROUPS:
        return row.verdict
    if row.on_sources.get("agrees", row.agrees) != row.agrees:
        return DEPENDS
    return "agrees" if row.agrees else "note" if row.about == "arithmetic" else "differs"


def ratio_words(row: Verdict) -> str:
    """Ours over published: the lowest and highest, where a claim has several numbers."""
    ends = [number(x, 2 if abs(x) < 0.995 else 3) for x in sorted(row.ratio)]
    return " to ".join(dict.fromkeys(ends[:1] + ends[-1:]))


def _in_full(row: Verdict) -> str:
    ratio = f", ratio {ratio_words(row)}" if row.ratio else ""
    recorded = f"; {row.on_sources['computed']} on the paper's data" if row.on_sources else ""
    numbers = f"published {row.published}; here {row.computed}{ratio}{recorded}"
    return f"*{_GROUPS[_group(row)]}:* {escape(f'{row.title} ({numbers}). {row.note}')}"


def _table(rows: Sequence[Verdict]) -> str:
    columns = {
        "result": [row.title for row in rows],
        "published": [row.published for row in rows],
        "here": [row.computed for row in rows],
        "ratio": [ratio_words(row) for row in rows],
        "on the paper's data": [row.on_sources.get("computed", "") for row in rows],
        "remark": [row.note for row in rows],
    }
    return markdown_table(pd.DataFrame({name: x for name, x in columns.items() if any(x)}))


def text(rows: Sequence[Verdict]) -> str:
    """What agrees and what differs, with the numbers, as Markdown."""
    if len(rows) <= IN_ONE_LINE:
        return " ".join(map(_in_full, rows))
    titles = {group: [row.title for row in rows if _group(row) == group] for group in _GROUPS}
    line = " ".join(f"*{_GROUPS[x]}:* {escape('; '.join(y))}." for x, y in titles.items() if y)
    return f"{line}\n\n{_table(rows)}"
