"""After `make` and `make paper`: keep the paper profile's scorecard, reference and times."""

import json
import sys
from pathlib import Path

import pandas as pd
from recording import ROOT, changed_verdicts, claims_in, keep_profile, write

from storagelab.report.text import markdown_table

MADE_BY = "`scripts/record_full_scale.py` writes this page after `make` and `make paper`."


def usage(roots: dict[str, Path]) -> pd.DataFrame:
    """Seconds and peak memory by stage, for each profile. Only cold runs count."""
    tables = {}
    for profile, root in roots.items():
        stages = pd.DataFrame(json.loads((root / "build/usage.json").read_bytes())).T.sort_index()
        cold = stages.reindex(columns=["cold"]).cold.eq(True)
        if not cold.all():
            sys.exit(
                f"{', '.join(stages.index[~cold])} of the {profile} profile found work kept "
                "from an earlier run, so its time says nothing. "
                f"Delete {root / 'build'} and run it again."
            )
        table = stages[["seconds", "cpu_seconds", "peak_gb"]].astype(float)
        # The notebooks run in pairs within `notebooks`, whose figures include theirs.
        apart = table.loc[["notebooks", "book"]] if "notebooks" in table.index else table
        table = table.drop("notebooks", errors="ignore")
        table.loc["all"] = apart.seconds.sum(), apart.cpu_seconds.sum(), apart.peak_gb.max()
        tables[profile] = table.set_axis(["s", "processor s", "GB"], axis="columns")
    return pd.concat(tables, axis="columns").rename_axis("stage")


def main() -> None:
    roots = {"laptop": ROOT, "paper": ROOT / "build/paper"}
    laptop, paper = map(claims_in, roots.values())
    changed = changed_verdicts(laptop, paper, "paper")
    write(
        ROOT / "docs/full-scale.md",
        "# Full scale",
        "The committed figures use the laptop profile. The paper profile has the papers' own "
        "counts of repetitions, scenarios and hours; only Sardinia's comparison of horizons "
        "covers part of the year. It has its own "
        f"[scorecard](../data/reference/paper.md). {MADE_BY}",
        "## Verdicts that change",
        changed,
        "## Time and memory",
        "On the machine of the [benchmarks](benchmarks.md), with no case kept from an earlier run. "
        "The paper profile found the compiled code in its cache. "
        "Two notebooks run at a time, so the whole takes less time than its rows, and more memory. "
        "Processor seconds are summed over the two cores. "
        "DVC's own work between the stages is not counted. "
        "Memory is the largest sum over a stage's processes, sampled four times a second.",
        markdown_table(usage(roots)),
    )
    keep_profile("paper", "Scorecard at full scale", MADE_BY, paper)


if __name__ == "__main__":
    main()
