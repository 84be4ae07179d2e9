"""Speed against peers, as ratios measured in one run. docs/benchmarks.md has the results."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "notebooks"))  # the study folders
