"""All studies' verdicts on one page, and their errata on another."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from storagelab.report.findings import MEANINGS, Verdict
from storagelab.report.text import escape, markdown_table
from storagelab.report.verdicts import HOW_TO_READ, Verdicts, heading

STAND_INS = (
    "None of the five works includes its time series. Most results therefore rest on stand-in "
    "data, and one that differs here is not thereby wrong."
)
WHAT_AN_ERRATUM_IS = (
    "An erratum is a contradiction in print that changes a result, and that no reasonable reading "
    "saves. Each was computed from the printed numbers alone. No author has seen them. Slips that "
    "change nothing are notes, in each lecture under its verdicts."
)
ON_MAIN_RESULTS = [verdict for verdict in MEANINGS if verdict != "erratum"]


@dataclass(frozen=True)
class Scorecard:
    """What was found for each study that has claims, by its notebook's name."""

    studies: dict[str, Verdicts]
    not_run: tuple[str, ...] = ()

    @classmethod
    def collect(cls, root: Path) -> "Scorecard":
        """Gather the results that a working copy has so far."""
        names = sorted(path.parent.name for path in root.glob("data/published/*/claims.yaml"))
        not_run = tuple(x for x in names if not (root / "figures" / x / "verdicts.json").exists())
        return cls({name: Verdicts.read(root / "figures" / name) for name in names}, not_run)

    @property
    def main(self) -> dict[str, list[Verdict]]:
        """The main results of each study that has any."""
        return {name: found.main for name, found in self.studies.items() if found.main}

    @property
    def not_judged(self) -> str:
        """A sentence for each reason why studies have judged none of their claims."""
        silent = [name for name, found in self.studies.items() if not found.rows]
        reasons = {
            "have not been run here yet": self.not_run,
            "did not run on the main case": [x for x in silent if x not in self.not_run],
        }
        return " ".join(
            f"Not judged, because they {reason}: {escape(', '.join(names))}."
            for reason, names in reasons.items()
            if names
        )

    @property
    def verdict_counts(self) -> pd.DataFrame:
        """Studies by the verdicts on their main results."""
        counts = {
            heading(name): [sum(row.verdict == x for row in rows) for x in ON_MAIN_RESULTS]
            for name, rows in self.main.items()
        }
        return pd.DataFrame(counts, ON_MAIN_RESULTS, dtype=int).T.rename_axis("study")

    @property
    def kind_counts(self) -> pd.DataFrame:
        """Studies by what was held against the paper."""
        counts = {}
        for name, found in self.studies.items():
            checks = [row for row in found.rows if row.about == "arithmetic"]
            counts[heading(name)] = {
                "main results": len(found.main),
                "comparisons": len(found.rows) - len(found.main) - len(checks),
                "checks of arithmetic": len(checks),
                "checks that hold": sum(row.agrees for row in checks),
                "errata": len(found.errata),
            }
        table = pd.DataFrame(counts).T.rename_axis("study")
        table.loc["all"] = table.sum()
        return table

    def paragraphs(self, lecture: str) -> str:
        """What held, study by study. `lecture` is a link's target, with {} for the notebook."""
        return "\n\n".join(
            f"{self.studies[name].opening} [Lecture {name[:2]}]({lecture.format(name)})"
            for name in self.main
        )

    def main_tables(self, prefix: str) -> str:
        """The main results, and what their verdicts mean. `prefix` leads to figures/."""
        parts = ["\n".join(f"- **{x}:** {MEANINGS[x]}." for x in ON_MAIN_RESULTS), HOW_TO_READ]
        for name in self.main:
            parts += [f"### {heading(name)}", self.studies[name].main_table(f"{prefix}{name}/")]
        return "\n\n".join(parts)

    def errata(self, prefix: str, level: str) -> str:
        """Every study's errata, under headings of this `level`, such as "##"."""
        parts = [WHAT_AN_ERRATUM_IS]
        for name, found in self.studies.items():
            if found.errata:
                parts += [f"{level} {heading(name)}", found.errata_list(f"{prefix}{name}/")]
        return "\n\n".join(filter(None, [*parts, self.not_judged]))

    def pages(self, profile: str) -> dict[str, str]:
        """The text of figures/SCORECARD.md and figures/ERRATA.md."""
        made = f"---\n\nMade by `notebooks/10_scorecard.ipynb` with the {escape(profile)} profile."
        scorecard = [
            "# Scorecard",
            STAND_INS,
            self.not_judged,
            self.paragraphs("{}/README.md"),
            "## Main results",
            "![Verdicts by study, and ours over published](10_scorecard/headlines.png)",
            self.main_tables(""),
            "## All that was compared",
            "Comparisons get no verdict, and stand under their figures: see the "
            "[gallery](GALLERY.md). The [errata](ERRATA.md) have their own page.",
            markdown_table(self.kind_counts),
        ]
        pages = {"SCORECARD.md": scorecard, "ERRATA.md": ["# Errata", self.errata("", "##")]}
        return {name: "\n\n".join(filter(None, [*x, made])) + "\n" for name, x in pages.items()}
