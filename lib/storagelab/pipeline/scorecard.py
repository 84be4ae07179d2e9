"""All notebooks' verdicts and exhibits on one page."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.files import result_files
from storagelab.report.exhibits import TREATMENTS, mismatches, read_exhibits
from storagelab.report.files import read_json
from storagelab.report.findings import MEANINGS, Verdict
from storagelab.report.lecture import fold
from storagelab.report.text import escape, markdown_table
from storagelab.report.verdicts import (
    SECTIONS,
    VERDICT_COLUMNS,
    VERDICTS_PAGE,
    Verdicts,
    heading,
    headline_table,
    link,
)

FIELDS = [field.name for field in fields(Verdict)]
EXHIBIT_COLUMNS = ["work", "item", "title", "treatment", "note", "file"]
ON_SOURCES = "data/reference/sources_verdicts.json"
MAIN = "Main results"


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
            problems = mismatches(listed, {path.stem for path in result_files(results)})
            if (folder / "claims.yaml").exists() and not (results / "verdicts.json").exists():
                problems.append("it has no verdicts")
            if problems:
                raise InputError(f"run {folder.name} first: {problems[0]}")
            exhibits.append(listed.assign(notebook=folder.name))
            if (folder / "claims.yaml").exists():
                rows = [asdict(row) for row in Verdicts.read(results).rows]
                claims.append(pd.DataFrame(rows, columns=FIELDS).assign(notebook=folder.name))
        return cls(root / "figures", *(pd.concat(x, ignore_index=True) for x in (claims, exhibits)))

    @property
    def not_judged(self) -> list[str]:
        """The notebooks that have claims, but judged none."""
        due = {path.parent.name for path in self.figures.glob("*/verdicts.json")}
        return sorted(due - set(self.claims.notebook))

    @property
    def treatment_counts(self) -> pd.DataFrame:
        """Works by what was done with their figures and tables."""
        counts = _counts(self.exhibits, "work", "treatment", list(TREATMENTS))
        return counts.loc[:, counts.any()]

    def _table(self, notebook: str, rows: pd.DataFrame, columns: list[str], prefix: str) -> str:
        """The last of the `columns` names outputs, and becomes links to them."""
        files = {path.name for path in (self.figures / notebook).iterdir()}
        links = [link(stem, files, f"{prefix}{notebook}/") for stem in rows[columns[-1]]]
        return markdown_table(rows[columns].assign(**{columns[-1]: links}), links=(columns[-1],))

    def _sections(self, rows: pd.DataFrame, columns: list[str], prefix: str) -> str:
        return "\n\n".join(
            f"### {heading(name)}\n\n{self._table(name, group, columns, prefix)}"
            for name, group in rows.groupby(rows.notebook.astype(str))
        )

    @property
    def headlines(self) -> pd.DataFrame:
        """The main results, with what the recorded sources profile gave for them, if anything."""
        rows = self.claims[self.claims.headline.astype(bool)]
        recorded = read_json(self.figures.parent / ON_SOURCES, [])
        kept = pd.DataFrame(recorded, columns=["notebook", "id", "computed", "verdict", "ratio"])
        return rows.merge(kept, "left", ["notebook", "id"], suffixes=("", "_on_sources"))

    @property
    def kind_counts(self) -> pd.DataFrame:
        """Main results, other results, inputs and arithmetic, by verdicts."""
        kinds = self.claims.about.map(SECTIONS).mask(self.claims.headline.astype(bool), MAIN)
        counts = _counts(self.claims.assign(claims=kinds), "claims", "verdict", list(MEANINGS))
        return counts.reindex([MAIN, *SECTIONS.values()], fill_value=0)

    def headline_tables(self, prefix: str = "") -> str:
        """The main results as Markdown, study by study. `prefix` leads to figures/."""
        parts = []
        for notebook, rows in self.headlines.groupby("notebook"):
            files = {path.name for path in (self.figures / str(notebook)).iterdir()}
            title = heading(str(notebook))
            table = headline_table(rows.itertuples(), files, f"{prefix}{notebook}/", title)
            if rows.verdict_on_sources.notna().any():
                recorded = rows.verdict_on_sources + ": " + rows.computed_on_sources
                table["on the paper's data"] = recorded.to_numpy()
            parts.append(markdown_table(table, links=(title, "verdict")))
        return "\n\n".join(parts)

    def folded_claims(self, prefix: str) -> str:
        """Every study's claims and notes, each behind a click."""
        return "\n\n".join(
            fold(
                f"{heading(name)}: {len(rows)} claims",
                Verdicts.read(self.figures / name).in_full(f"{prefix}{name}/", "**{}**"),
            )
            for name, rows in self.claims.groupby(self.claims.notebook.astype(str))
        )

    def folded_exhibits(self, prefix: str) -> str:
        """Every study's figures and tables, each behind a click."""
        return "\n\n".join(
            fold(heading(name), self._table(name, rows, EXHIBIT_COLUMNS, prefix))
            for name, rows in self.exhibits.groupby(self.exhibits.notebook.astype(str))
        )

    def _study_links(self) -> str:
        counts = self.claims[self.claims.about == "result"]
        table = _counts(counts, "notebook", "verdict", list(MEANINGS)).drop("all")
        table = table.loc[:, table.any()]
        checks = self.claims[self.claims.about == "arithmetic"].groupby("notebook").verdict
        table["checks of arithmetic"] = checks.size()
        table["errata among them"] = checks.agg(lambda x: (x == "erratum").sum())
        table.index = pd.Index(
            [f"[{heading(x)}]({x}/{VERDICTS_PAGE})" for x in table.index], name="study"
        )
        return markdown_table(table.fillna(0), links=("study",))

    def page(self, profile: str) -> str:
        """The text of figures/SCORECARD.md."""
        own = escape(", ".join(self.not_judged))
        unranked = self.claims[~self.claims.notebook.isin(self.headlines.notebook)]
        parts = [
            "# Scorecard",
            "![The main results, as ours over published](10_scorecard/headlines.png)"
            if (self.figures / "10_scorecard/headlines.png").exists()
            else "",
            f"Computed by `notebooks/10_scorecard.ipynb` with the {escape(profile)} profile. Most "
            "results rest on stand-in data, so a claim that differs here is not thereby wrong.",
            f"Not judged, because they did not run on the main case: {own}." if own else "",
            f"## {MAIN}\n\n{self.headline_tables()}" if len(self.headlines) else "",
            "## All claims",
            markdown_table(self.kind_counts),
            "\n".join(f"- **{verdict}:** {meaning}." for verdict, meaning in MEANINGS.items()),
            "Each study's page has all its claims, its notes, and the variants that were tried. "
            f"The verdicts counted here are those on results.\n\n{self._study_links()}"
            if len(self.headlines)
            else "",
            self._sections(unranked, [*VERDICT_COLUMNS, "evidence"], ""),
            "## Figures and tables",
            markdown_table(self.treatment_counts),
            self.folded_exhibits(""),
        ]
        return "\n\n".join(filter(None, parts)) + "\n"
