"""All notebooks' verdicts and exhibits on one page."""

import json
from dataclasses import dataclass, fields
from pathlib import Path

import pandas as pd

from storagelab.errors import InputError
from storagelab.report.claims import MEANINGS, Verdict
from storagelab.report.exhibits import TREATMENTS, mismatches, read_exhibits
from storagelab.report.results import VERDICT_COLUMNS, heading
from storagelab.report.text import escape, markdown_table

FIELDS = [field.name for field in fields(Verdict)]


def _link(figures: Path, notebook: str, stem: str, prefix: str) -> str:
    if not stem:
        return ""
    ending = "png" if (figures / notebook / f"{stem}.png").exists() else "csv"
    return f"[{escape(heading(stem))}]({prefix}{notebook}/{stem}.{ending})"


def _counts(rows: pd.DataFrame, by: str, column: str, order: list[str]) -> pd.DataFrame:
    counts = pd.crosstab(rows[by], rows[column]).reindex(columns=order, fill_value=0)
    counts.loc["all"] = counts.sum()
    return counts.rename_axis(columns=None)


@dataclass(frozen=True, eq=False)
class Scorecard:
    """One row for each claim and for each numbered figure or table, with its `notebook`."""

    figures: Path
    claims: pd.DataFrame
    exhibits: pd.DataFrame

    @classmethod
    def collect(cls, root: Path) -> "Scorecard":
        """Gather a working copy's results, and hold the account against the files."""
        claims, exhibits = [], []
        for folder in sorted(path for path in (root / "data/published").iterdir() if path.is_dir()):
            results, listed = root / "figures" / folder.name, read_exhibits(folder / "exhibits.csv")
            problems = mismatches(listed, {path.stem for path in results.glob("*.*")})
            if (folder / "claims.yaml").exists() and not (results / "verdicts.json").exists():
                problems.append("it has no verdicts")
            if problems:
                raise InputError(f"run {folder.name} first: {problems[0]}")
            exhibits.append(listed.assign(notebook=folder.name))
            if (folder / "claims.yaml").exists():
                rows = json.loads((results / "verdicts.json").read_bytes())
                claims.append(pd.DataFrame(rows, columns=FIELDS).assign(notebook=folder.name))
        return cls(root / "figures", *(pd.concat(x, ignore_index=True) for x in (claims, exhibits)))

    @property
    def on_own_data(self) -> list[str]:
        """The notebooks that have claims, but judged none."""
        due = {path.parent.name for path in self.figures.glob("*/verdicts.json")}
        return sorted(due - set(self.claims.notebook))

    @property
    def verdict_counts(self) -> pd.DataFrame:
        """Notebooks by verdicts."""
        counts = _counts(self.claims, "notebook", "verdict", list(MEANINGS))
        return counts if counts.untested.any() else counts.drop(columns="untested")

    @property
    def treatment_counts(self) -> pd.DataFrame:
        """Works by what was done with their figures and tables."""
        counts = _counts(self.exhibits, "work", "treatment", list(TREATMENTS))
        return counts.loc[:, counts.any()]

    def _sections(self, rows: pd.DataFrame, columns: list[str], prefix: str) -> str:
        parts = []
        for notebook, group in rows.groupby("notebook"):
            links = [_link(self.figures, str(notebook), x, prefix) for x in group[columns[-1]]]
            table = group[columns].assign(**{columns[-1]: links})
            parts += [f"### {heading(str(notebook))}", markdown_table(table, links=(columns[-1],))]
        return "\n\n".join(parts)

    def claim_tables(self, prefix: str = "") -> str:
        """Every claim as Markdown. `prefix` leads from the page to figures/."""
        return self._sections(self.claims, [*VERDICT_COLUMNS, "evidence"], prefix)

    def exhibit_tables(self, prefix: str = "") -> str:
        """Every figure and table as Markdown."""
        columns = ["work", "item", "title", "treatment", "note", "file"]
        return self._sections(self.exhibits, columns, prefix)

    def page(self, profile: str) -> str:
        """The text of figures/SCORECARD.md."""
        own = escape(", ".join(self.on_own_data))
        parts = [
            "# Scorecard",
            f"Computed by `notebooks/10_scorecard.ipynb` with the {escape(profile)} profile.",
            markdown_table(self.verdict_counts),
            "\n".join(f"- **{verdict}:** {meaning}." for verdict, meaning in MEANINGS.items()),
            "## Claims",
            *([f"Not judged, because they ran on your own data: {own}."] if own else []),
            self.claim_tables(),
            "## Figures and tables",
            markdown_table(self.treatment_counts),
            self.exhibit_tables(),
        ]
        return "\n\n".join(parts) + "\n"
