"""Keeping what a run of another profile found, in data/reference/."""

import shutil
import sys
from pathlib import Path

import pandas as pd

from storagelab.files import write_file
from storagelab.report.compare import accept
from storagelab.report.scorecard import Scorecard
from storagelab.report.text import markdown_table
from storagelab.report.verdicts import VERDICT_COLUMNS, heading

ROOT = Path(__file__).resolve().parents[1]


def write(path: Path, *parts: str) -> None:
    write_file(path, ("\n\n".join(parts) + "\n").encode())


def changed_verdicts(laptop: pd.DataFrame, other: pd.DataFrame, profile: str) -> str:
    """The claims whose verdict depends on the profile, each with both values, as Markdown."""
    both = laptop.merge(other, on=["notebook", "id"], suffixes=("", "_other"), validate="1:1")
    if not len(both) == len(laptop) == len(other):
        sys.exit(f"the two runs judged different claims; run `make` and `make {profile}` again")
    rows = both[both.verdict != both.verdict_other]
    table = {
        "notebook": rows.notebook.str[:2],
        "claim": rows.title.mask(rows.headline, "Main result: " + rows.title),
        "published": rows.published,
        "laptop": rows.verdict + ": " + rows.computed,
        profile: rows.verdict_other + ": " + rows.computed_other,
    }
    count = f"{len(rows)} of {len(both)} verdicts differ from the laptop profile's."
    return f"{count}\n\n{markdown_table(pd.DataFrame(table))}"


def keep_profile(profile: str, title: str, made_by: str, claims: pd.DataFrame, *more: str) -> None:
    """Write the profile's reference, and its page of verdicts with the main results first."""
    root = ROOT / "build" / profile
    sections = [
        f"## {heading(str(notebook))}\n\n{markdown_table(rows[VERDICT_COLUMNS])}"
        for notebook, rows in claims.sort_values(
            "headline", ascending=False, kind="stable"
        ).groupby("notebook")
    ]
    write(
        ROOT / f"data/reference/{profile}.md",
        f"# {title}",
        f"{made_by} The evidence is then in `build/{profile}/figures/`.",
        markdown_table(Scorecard.collect(root).kind_counts),
        *more,
        *sections,
    )
    accept(root, profile)
    shutil.copy(root / f"data/reference/{profile}.json", ROOT / "data/reference")
