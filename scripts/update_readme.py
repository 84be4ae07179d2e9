"""After `make`: write the paragraphs on what held into README.md."""

import re
from pathlib import Path

from storagelab.core.files import write_file
from storagelab.pipeline.scorecard import Scorecard

ROOT = Path(__file__).resolve().parents[1]


def updated(root: Path) -> str:
    """The README, with the text between its two marks made from the results in figures/."""
    text = (root / "README.md").read_text(encoding="utf-8")
    before, _, after = re.split("<!-- (?:end of )?what held -->", text)
    paragraphs = Scorecard.collect(root).paragraphs("figures/{}/README.md")
    return f"{before}<!-- what held -->\n\n{paragraphs}\n\n<!-- end of what held -->{after}"


if __name__ == "__main__":
    write_file(ROOT / "README.md", updated(ROOT).encode())
