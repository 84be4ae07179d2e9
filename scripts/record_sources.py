"""After `make sources`: keep what its studies found, and its reference. Then run `make`."""

import shutil
import sys
from pathlib import Path

from storagelab.core.files import write_file
from storagelab.pipeline.compare import accept
from storagelab.report.files import json_bytes, on_sources_path
from storagelab.report.findings import RECORDED
from storagelab.report.verdicts import Verdicts

ROOT = Path(__file__).resolve().parents[1]
RUN = ROOT / "build" / "sources"
READ_A_DOWNLOAD = ("02", "03", "04", "05", "07", "09")


def main() -> None:
    folders = [path.parent for path in sorted(RUN.glob("figures/*/verdicts.json"))]
    if not (folders := [x for x in folders if x.name.startswith(READ_A_DOWNLOAD)]):
        sys.exit("no study has run on the papers' sources; run `make sources`")
    for folder in folders:
        rows = [row for row in Verdicts.read(folder).rows if row.about != "arithmetic"]
        record = {row.id: {name: getattr(row, name) for name in RECORDED} for row in rows}
        write_file(on_sources_path(ROOT, folder.name), json_bytes(record))
        print(f"Recorded {folder.name}.")
    if (RUN / "figures/SCORECARD.md").exists():  # the whole pipeline has run
        accept(RUN, "sources")
        shutil.copy(RUN / "data/reference/sources.json", ROOT / "data/reference")


if __name__ == "__main__":
    main()
