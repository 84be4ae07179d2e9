"""One study's verdicts and notes: as files, and as text."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from storagelab.core.files import result_files
from storagelab.report.files import json_bytes, read_json
from storagelab.report.findings import Note, Verdict
from storagelab.report.lecture import fold
from storagelab.report.text import escape, markdown_table

VERDICTS_PAGE = "VERDICTS.md"
VERDICT_COLUMNS = ["source", "claim", "published", "computed", "verdict", "note"]
HOW_TO_READ = (
    "A *variant* is a rerun under another assumption, and *post hoc* or *calibrated* if it was "
    "chosen after seeing the result. A pass counts only if it would fail with the method switched "
    "off ([the rules](../docs/claims.md))."
)
SECTIONS = {
    "result": "Other results",
    "input": "Descriptions of the inputs",
    "arithmetic": "Checks of the paper's own arithmetic",
}


def heading(stem: str) -> str:
    """An output's title: fig_2.3_fine_shapes is Fig. 2.3."""
    if numbered := re.match(r"(fig|table)_([^_]+)", stem):
        return f"{'Fig.' if numbered[1] == 'fig' else 'Table'} {numbered[2].upper()}"
    return stem.replace("_", " ").capitalize()


def link(stem: str, files: Collection[str], prefix: str, words: str = "") -> str:
    """A Markdown link to the output `stem` among `files`. `prefix` leads to their folder."""
    ending = "png" if f"{stem}.png" in files else "csv"
    return f"[{escape(words or heading(stem))}]({prefix}{stem}.{ending})" if stem else escape(words)


def headline_table(
    rows: Iterable[Any], files: Collection[str], prefix: str, title: str
) -> pd.DataFrame:
    """Main results, each with the fields of a `Verdict`. The column `title` links to evidence."""
    return pd.DataFrame(
        {
            title: link(row.evidence, files, prefix, row.title),
            "published": row.published,
            "here": row.computed,
            "verdict": f"**{row.verdict}**",
            "why": row.why,
        }
        for row in rows
    )


@dataclass(frozen=True)
class Verdicts:
    """What was found for one study. `files` names its outputs, for the links to the evidence."""

    rows: Sequence[Verdict]
    notes: Sequence[Note] = ()
    files: Collection[str] = ()

    @classmethod
    def read(cls, folder: Path) -> "Verdicts":
        """Those saved in a study's folder of figures/; none if it has not run."""
        rows = [Verdict(**row) for row in read_json(folder / "verdicts.json", [])]
        notes = [Note(**note) for note in read_json(folder / "notes.json", [])]
        return cls(rows, notes, {path.name for path in result_files(folder)})

    def saved(self, notebook: str) -> dict[str, bytes]:
        """The files that hold them, by name."""
        page = f"# Verdicts on {escape(heading(notebook))}\n\n"
        page += "[All studies](../SCORECARD.md) · [figures and tables](README.md) · "
        page += (
            "[how verdicts are made](../../docs/claims.md)\n\nThe figures say where this run has "
        )
        page += "smaller counts than the paper. [Full scale](../../docs/full-scale.md) lists the "
        page += f"verdicts that depend on them.\n\n{self.in_full('', '## {}')}\n"
        return {
            "verdicts.json": json_bytes([asdict(row) for row in self.rows]),
            "notes.json": json_bytes([asdict(note) for note in self.notes]),
            VERDICTS_PAGE: page.encode(),
        }

    def headlines(self, prefix: str) -> str:
        """The main results as one table; nothing if none is marked."""
        rows = [row for row in self.rows if row.headline]
        table = headline_table(rows, self.files, prefix, "main result")
        return markdown_table(table, links=("main result", "verdict")) if rows else ""

    def _table(self, rows: Sequence[Verdict], prefix: str) -> str:
        table = pd.DataFrame([asdict(row) for row in rows])[VERDICT_COLUMNS]
        table["evidence"] = [link(row.evidence, self.files, prefix) for row in rows]
        return markdown_table(table, links=("evidence",))

    def _variants(self, rows: Sequence[Verdict]) -> list[str]:
        """What was tried, for each difference whose note does not already name every variant."""
        parts = []
        for row in rows:
            if all(reading["reading"] in row.why for reading in row.readings):
                continue
            table = pd.DataFrame(list(row.readings)).rename(columns={"reading": "variant"})
            names, results = table["variant"], table.drop(columns="variant")
            tried = f"\n\n{markdown_table(table)}"
            if (results.iloc[:, 0] == "fails").all():
                tried = f" It fails under every variant tried: {escape('; '.join(names))}."
            parts.append(
                f"**{escape(row.title)}.** Published: {escape(row.published)}. "
                f"Here: {escape(row.computed)}.{tried}"
            )
        return parts

    def main_results(self, prefix: str) -> str:
        """The headline claims with their notes, and the variants tried for those that differ."""
        rows = [row for row in self.rows if row.headline]
        return "\n\n".join([self._table(rows, prefix), *self._variants(rows)]) if rows else ""

    def the_rest(self, prefix: str, level: str) -> str:
        """The other claims and the notes. `level` is the form of a heading, such as "## {}"."""
        parts = []
        for about, title in SECTIONS.items():
            if rows := [row for row in self.rows if row.about == about and not row.headline]:
                parts += [level.format(title), self._table(rows, prefix), *self._variants(rows)]
        if self.notes:
            lines = [
                f"- {escape(x.source)}: {escape(x.note)} {link(x.evidence, self.files, prefix)}"
                for x in self.notes
            ]
            parts += [level.format("Notes"), "\n".join(map(str.rstrip, lines))]
        return "\n\n".join(parts)

    def in_full(self, prefix: str, level: str) -> str:
        """All of it, under headings of this `level`."""
        main = self.main_results(prefix)
        parts = [level.format("Main results"), main] if main else []
        return "\n\n".join(filter(None, [*parts, self.the_rest(prefix, level)]))

    def opening(self, prefix: str) -> str:
        """What a notebook opens with: its main results, and how to read them."""
        table = self.headlines(prefix)
        return f"{table}\n\n{HOW_TO_READ}" if table else ""

    def closing(self, prefix: str) -> str:
        """What a notebook ends with: the main results in full, and the other claims folded."""
        main, rest = self.main_results(prefix), self.the_rest(prefix, "**{}**")
        if not (main and rest):
            return main or rest
        return f"{main}\n\n{fold('The other claims, and notes', rest)}"
