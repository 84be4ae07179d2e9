"""After `make` and `make paper`: keep the paper profile's scorecard, reference and times."""

import json
import shutil
import sys
from pathlib import Path

import pandas as pd

from storagelab.files import write_file
from storagelab.report.compare import accept
from storagelab.report.results import VERDICT_COLUMNS, heading
from storagelab.report.scorecard import Scorecard
from storagelab.report.text import markdown_table

ROOT = Path(__file__).resolve().parents[1]
MADE_BY = "`scripts/record_full_scale.py` writes this page after `make` and `make paper`."


def changed_verdicts(laptop: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    """The claims whose verdict depends on the profile, each with both values."""
    both = laptop.merge(paper, on=["notebook", "id"], suffixes=("", "_paper"), validate="1:1")
    if not len(both) == len(laptop) == len(paper):
        sys.exit("the two runs judged different claims; run `make` and `make paper` again")
    rows = both[both.verdict != both.verdict_paper]
    return pd.DataFrame(
        {
            "notebook": rows.notebook.str[:2],
            "claim": rows.claim,
            "published": rows.published,
            "laptop": rows.verdict + ": " + rows.computed,
            "paper": rows.verdict_paper + ": " + rows.computed_paper,
        }
    )


def usage(roots: dict[str, Path]) -> pd.DataFrame:
    """Seconds and peak memory by stage, for each profile."""
    tables = {}
    for profile, root in roots.items():
        stages = pd.DataFrame(json.loads((root / "build/usage.json").read_bytes())).T
        stages.loc["all"] = {"seconds": stages.seconds.sum(), "peak_gb": stages.peak_gb.max()}
        tables[profile] = stages[["seconds", "peak_gb"]].set_axis(["s", "GB"], axis="columns")
    return pd.concat(tables, axis="columns").rename_axis("stage")


def write(path: Path, *parts: str) -> None:
    write_file(path, ("\n\n".join(parts) + "\n").encode())


def main() -> None:
    roots = {"laptop": ROOT, "paper": ROOT / "build/paper"}
    cards = {profile: Scorecard.collect(root) for profile, root in roots.items()}
    changed = changed_verdicts(cards["laptop"].claims, cards["paper"].claims)
    write(
        ROOT / "docs/full-scale.md",
        "# Full scale",
        "The committed figures use the laptop profile. The paper profile has the papers' own "
        "counts of repetitions, scenarios and hours; only Sardinia's comparison of horizons "
        "covers part of the year. It has its own "
        f"[scorecard](../data/reference/paper.md). {MADE_BY}",
        "## Verdicts that change",
        f"{len(changed)} of {len(cards['paper'].claims)} verdicts depend on the profile.",
        markdown_table(changed),
        "## Time and memory",
        "On the machine of the [benchmarks](benchmarks.md), with no case kept from an earlier run. "
        "DVC's own work between the stages is not counted. "
        "Memory is the largest sum over a stage's processes, sampled four times a second.",
        markdown_table(usage(roots)),
    )
    sections = [
        f"## {heading(str(notebook))}\n\n{markdown_table(claims[VERDICT_COLUMNS])}"
        for notebook, claims in cards["paper"].claims.groupby("notebook")
    ]
    write(
        ROOT / "data/reference/paper.md",
        "# Scorecard at full scale",
        f"{MADE_BY} The evidence is then in `build/paper/figures/`.",
        markdown_table(cards["paper"].verdict_counts),
        *sections,
    )
    accept(roots["paper"], "paper")
    shutil.copy(roots["paper"] / "data/reference/paper.json", ROOT / "data/reference")


if __name__ == "__main__":
    main()
