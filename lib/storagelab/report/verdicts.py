"""One study's verdicts and notes: as files, and as text."""

import re
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import pandas as pd

from storagelab.core.files import result_files
from storagelab.report import comparisons
from storagelab.report.files import json_bytes, read_json
from storagelab.report.findings import DEPENDS, Note, Verdict
from storagelab.report.lecture import fold
from storagelab.report.text import escape, markdown_table, prose

HOW_TO_READ = (
    "A *variant* is a rerun under another assumption, and *post hoc* or *calibrated* if it was "
    "chosen after seeing the result. A pass counts only if it would fail with the method switched "
    "off ([the rules](../docs/claims.md))."
)


def heading(stem: str) -> str:
    """An output's title: fig_2.3_fine_shapes is Fig. 2.3."""
    if numbered := re.match(r"(fig|table)_([^_]+)", stem):
        return f"{'Fig.' if numbered[1] == 'fig' else 'Table'} {numbered[2].upper()}"
    return re.sub(r"\bpv\b", "PV", stem.replace("_", " ").capitalize())


def link(stem: str, files: Collection[str], prefix: str, words: str = "") -> str:
    """A Markdown link to the output `stem` among `files`. `prefix` leads to their folder."""
    ending = "png" if f"{stem}.png" in files else "csv"
    return f"[{escape(words or heading(stem))}]({prefix}{stem}.{ending})" if stem else escape(words)


def _verdict_cell(row: Verdict) -> str:
    how = f"test: {escape(row.tested)}"
    if row.verdict == DEPENDS:
        how = f"{row.on_stand_in} here, {row.on_sources['verdict']} on the paper's; {how}"
    return f"**{row.verdict}** ({how})"


@dataclass(frozen=True)
class Verdicts:
    """What was found for one study. `files` names its outputs, for the links to the evidence."""

    rows: Sequence[Verdict]
    notes: Sequence[Note] = ()
    files: Collection[str] = ()
    paragraph: str = ""

    @classmethod
    def read(cls, folder: Path) -> "Verdicts":
        """Those saved in a study's folder of figures/; none if it has not run."""
        names = {field.name for field in fields(Verdict)}
        rows = [
            Verdict(**{name: x for name, x in row.items() if name in names})
            for row in read_json(folder / "verdicts.json", [])
        ]
        notes = [Note(**note) for note in read_json(folder / "notes.json", [])]
        files = {path.name for path in result_files(folder)}
        return cls(rows, notes, files, read_json(folder / "paragraph.json", ""))

    def saved(self) -> dict[str, bytes]:
        """The files that hold them, by name."""
        return {
            "verdicts.json": json_bytes([asdict(row) for row in self.rows]),
            "notes.json": json_bytes([asdict(note) for note in self.notes]),
            "paragraph.json": json_bytes(self.paragraph),
        }

    @property
    def main(self) -> list[Verdict]:
        return [row for row in self.rows if row.headline]

    @property
    def errata(self) -> list[Verdict]:
        return [row for row in self.rows if row.verdict == "erratum"]

    @property
    def opening(self) -> str:
        """The paragraph, as Markdown."""
        return prose(self.paragraph)

    def under(self, name: str) -> list[Verdict]:
        """The comparisons that stand under the output `name`."""
        return [row for row in self.rows if name in (row.evidence, *row.also)]

    def main_table(self, prefix: str) -> str:
        """The main results, with links to their evidence. `prefix` leads to the study's folder."""
        rows = self.main
        columns = {
            "main result": [link(x.evidence, self.files, prefix, x.title) for x in rows],
            "published": [x.published for x in rows],
            "here": [x.computed for x in rows],
            "on the paper's data": [x.on_sources.get("computed", "") for x in rows],
            "verdict": [_verdict_cell(x) for x in rows],
            "remark": [x.note for x in rows],
        }
        table = pd.DataFrame({name: x for name, x in columns.items() if any(x)})
        return markdown_table(table, links=("main result", "verdict")) if rows else ""

    def _tests(self) -> str:
        """What each main result was tested by, and what was tried where it differs."""
        lines = []
        for row in self.main:
            words = f"{row.claim} ({row.source})."
            if row.controls:
                words += f" Control: {'; '.join(row.controls)}."
            if row.readings:
                tried = (f"{x['reading']}, {x['result']}" for x in row.readings)
                words += f" Variants: {'; '.join(tried)}."
            lines.append(f"- **{escape(row.title)}.** {escape(words)}")
        return "\n".join(lines)

    def _contradiction(self, row: Verdict, prefix: str) -> str:
        words = f"{row.claim}. In print: {row.published}. Recomputed: {row.computed}. {row.note}"
        return (
            f"- **{escape(row.source)}.** {escape(words)} {link(row.evidence, self.files, prefix)}"
        )

    def errata_list(self, prefix: str) -> str:
        """The contradictions in print that change a result."""
        return "\n".join(self._contradiction(row, prefix).rstrip() for row in self.errata)

    def notes_list(self, prefix: str) -> str:
        """The slips that change nothing, and the other notes."""
        slips = [x for x in self.rows if x.about == "arithmetic" and not (x.agrees or x.verdict)]
        lines = [self._contradiction(row, prefix) for row in slips] + [
            f"- **{escape(x.source)}.** {escape(x.note)} {link(x.evidence, self.files, prefix)}"
            for x in self.notes
        ]
        return "\n".join(map(str.rstrip, lines))

    def closing(self, prefix: str) -> str:
        """What follows a notebook's experiments, each part behind a click."""
        main = [self.main_table(prefix), HOW_TO_READ, self._tests()] if self.main else []
        loose = [row for row in self.rows if not (row.evidence or row.verdict)]
        loose = [row for row in loose if row.agrees or row.about != "arithmetic"]
        parts = {
            "The verdicts on the main results": "\n\n".join(main),
            "Comparisons that belong to no figure": "\n".join(
                f"- {comparisons.text([row])}" for row in loose
            ),
            "Errata": self.errata_list(prefix),
            "Notes on the text": self.notes_list(prefix),
        }
        return "\n\n".join(fold(title, body) for title, body in parts.items() if body)
