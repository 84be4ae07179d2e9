"""Keeping what a run of another profile found, in data/reference/."""

import shutil
import sys
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from storagelab.core.files import write_file
from storagelab.pipeline.compare import accept
from storagelab.report.text import markdown_table
from storagelab.report.verdicts import VERDICT_COLUMNS, Verdicts, heading

ROOT = Path(__file__).resolve().parents[1]


def write(path: Path, *parts: str) -> None:
    write_file(path, ("\n\n".join(parts) + "\n").encode())


def claims_in(root: Path) -> pd.DataFrame:
    """The verdicts of the studies that have run in a working copy."""
    rows = [
        {**asdict(row), "notebook": path.parent.name}
        for path in sorted(root.glob("figures/*/verdicts.json"))
        for row in Verdicts.read(path.parent).rows
    ]
    if not rows:
        sys.exit(f"no study has run in {root}")
    return pd.DataFrame(rows)


def changed_verdicts(laptop: pd.DataFrame, other: pd.DataFrame, profile: str) -> str:
    """The claims whose verdict depends on the profile, each with both values, as Markdown."""
    absent = sorted(set(laptop.notebook) - set(other.notebook))
    if absent and profile == "paper":
        sys.exit(f"{', '.join(absent)} did not run at full scale; run `make paper` again")
    laptop = laptop[~laptop.notebook.isin(absent)]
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
    if absent:
        count += f" This record lacks {' and '.join(map(heading, absent))}, which was not run."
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
        markdown_table(
            pd.crosstab(claims.notebook, claims.verdict, margins=True, margins_name="all")
        ),
        *more,
        *sections,
    )
    accept(root, profile)
    shutil.copy(root / f"data/reference/{profile}.json", ROOT / "data/reference")
