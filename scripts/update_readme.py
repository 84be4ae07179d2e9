"""After `make`: write the main results and the counts of verdicts into README.md."""

import re
from pathlib import Path

from storagelab.core.files import write_file
from storagelab.pipeline.scorecard import Scorecard
from storagelab.report.text import markdown_table

ROOT = Path(__file__).resolve().parents[1]


def updated(root: Path) -> str:
    """The README, with the text between each pair of marks made from the results in figures/."""
    card, text = Scorecard.collect(root), (root / "README.md").read_text(encoding="utf-8")
    parts = {
        "main results": card.headline_tables("figures/"),
        "counts": markdown_table(card.kind_counts),
    }
    for name, part in parts.items():
        before, _, after = re.split(f"<!-- (?:end of )?{name} -->", text)
        text = f"{before}<!-- {name} -->\n\n{part}\n\n<!-- end of {name} -->{after}"
    return text


if __name__ == "__main__":
    write_file(ROOT / "README.md", updated(ROOT).encode())
