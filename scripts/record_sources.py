"""After `make` and `make sources`: keep the sources profile's verdicts and reference."""

from recording import ROOT, changed_verdicts, claims_in, keep_profile

from storagelab.core.files import write_file
from storagelab.pipeline.scorecard import ON_SOURCES
from storagelab.report.files import json_bytes

MADE_BY = "`scripts/record_sources.py` writes this page after `make` and `make sources`."
READ_A_DOWNLOAD = ["02", "03", "04", "05", "07", "09"]


def main() -> None:
    laptop, sources = (claims_in(root) for root in (ROOT, ROOT / "build/sources"))
    changed = changed_verdicts(laptop, sources, "sources")
    claims = sources[sources.notebook.str[:2].isin(READ_A_DOWNLOAD)]
    title = "Scorecard on the papers' own sources"
    keep_profile("sources", title, MADE_BY, claims, "## Verdicts that change", changed)
    write_file(ROOT / ON_SOURCES, json_bytes(claims.to_dict("records")))


if __name__ == "__main__":
    main()
