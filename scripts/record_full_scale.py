"""After `make` and `make paper`: keep the paper profile's verdicts, reference and times."""

import json
import shutil
import sys
from pathlib import Path

import pandas as pd

from storagelab.core.files import write_file
from storagelab.pipeline.compare import accept
from storagelab.pipeline.scorecard import Scorecard
from storagelab.report.text import markdown_table

ROOT = Path(__file__).resolve().parents[1]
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


def changed_verdicts(laptop: Scorecard, paper: Scorecard) -> str:
    """The main results whose verdict depends on the counts, each with both values."""
    ours, theirs = (
        {(name[:2], row.title): row for name, rows in card.main.items() for row in rows}
        for card in (laptop, paper)
    )
    if ours.keys() != theirs.keys():
        sys.exit("the two runs judged different claims; run `make` and `make paper` again")
    rows = [
        (*key, row.published, *(f"{x.verdict}: {x.computed}" for x in (row, theirs[key])))
        for key, row in ours.items()
        if row.verdict != theirs[key].verdict
    ]
    table = pd.DataFrame(rows, columns=["notebook", "main result", "published", "laptop", "paper"])
    count = f"{len(rows)} of {len(ours)} verdicts differ from the laptop profile's."
    return f"{count}\n\n{markdown_table(table)}" if rows else count


def main() -> None:
    roots = {"laptop": ROOT, "paper": ROOT / "build/paper"}
    parts = [
        "# Full scale",
        "The committed figures use the laptop profile. The paper profile has the papers' own "
        "counts of repetitions, scenarios and hours; only Sardinia's comparison of horizons "
        f"covers part of the year. Its results go to `build/paper/figures/`. {MADE_BY}",
        "## Verdicts that change",
        changed_verdicts(*map(Scorecard.collect, roots.values())),
        "## Time and memory",
        "On the machine of the [benchmarks](benchmarks.md), with no case kept from an earlier run. "
        "The paper profile found the compiled code in its cache. "
        "Two notebooks run at a time, so the whole takes less time than its rows, and more memory. "
        "Processor seconds are summed over the two cores. "
        "DVC's own work between the stages is not counted. "
        "Memory is the largest sum over a stage's processes, sampled four times a second.",
        markdown_table(usage(roots)),
    ]
    write_file(ROOT / "docs/full-scale.md", ("\n\n".join(parts) + "\n").encode())
    accept(roots["paper"], "paper")
    shutil.copy(roots["paper"] / "data/reference/paper.json", ROOT / "data/reference")


if __name__ == "__main__":
    main()
