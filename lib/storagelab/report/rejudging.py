"""The files of a study that follow from its verdicts, and making them again from saved tables."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from storagelab.core.errors import InputError
from storagelab.core.files import result_files, write_results
from storagelab.report.claims import read_claims
from storagelab.report.files import json_bytes
from storagelab.report.findings import Verdict
from storagelab.report.judging import judge_tables, module_path
from storagelab.report.lecture import MARK, with_new_verdicts
from storagelab.report.precision import Precision, after_rounding
from storagelab.report.verdicts import Verdicts

NOT_JUDGED = "and say nothing about the paper.**"  # ends the notice on a run that has no verdicts
OPENING = "## Main results"
HOW_TO_READ = (
    "A *reading* is a rerun under another assumption, and *post hoc* or *calibrated* if it was "
    "chosen after seeing the result. A pass counts only if it would fail with the method switched "
    "off ([the rules](../docs/claims.md))."
)
NOT_YET = "The main results appear here when the notebook has run to its end."


def shown_verdicts(notebook: str, found: Verdicts) -> dict[str, str]:
    """The Markdown that opens a notebook, and that which closes it."""
    prefix = f"../figures/{notebook}/"
    table = found.headlines(prefix)
    return {
        "opening": f"{table}\n\n{HOW_TO_READ}" if table else NOT_YET,
        "closing": found.closing(prefix),
    }


def _page_with(page: str, notebook: str, found: Verdicts) -> str:
    """A study's lecture, or its gallery, with these verdicts."""
    if MARK in page:
        return with_new_verdicts(page, notebook, shown_verdicts(notebook, found))
    top, *sections = re.split(r"\n\n(?=## )", page.rstrip("\n"))
    sections = [section for section in sections if not section.startswith(f"{OPENING}\n")]
    opening = [f"{OPENING}\n\n{found.opening()}"] * bool(found.rows)
    return "\n\n".join([top, *opening, *sections]) + "\n"


def judged(
    root: Path,
    notebook: str,
    files: Mapping[str, bytes],
    params: Any,
    given: Mapping[str, Verdict],
) -> tuple[Verdicts, list[str]]:
    """The verdicts of the claims module and those `given`, and what is wrong with them."""
    claims = read_claims(root / "data" / "published" / notebook / "claims.yaml")
    by_id, notes = judge_tables(root, notebook, files, params)
    by_id |= given
    found = Verdicts([by_id[id] for id in claims if id in by_id], notes, set(files))
    made = {"", *(Path(name).stem for name in files)}
    problems = [f"claim {id} was not judged" for id in claims if id not in by_id]
    cited = [(row.id, row.evidence) for row in found.rows] + [(x.id, x.evidence) for x in notes]
    problems += [f"claim {id} cites {x}, which was not made" for id, x in cited if x not in made]
    return found, problems


def with_verdicts(
    root: Path, notebook: str, files: Mapping[str, bytes], params: Any, found: Verdicts
) -> dict[str, bytes]:
    """A study's `files` with these verdicts in them: on its pages, and among its precisions."""
    precision = Precision(root / "data" / "published" / notebook / "precision.yaml", params)
    stated = json.loads(files["precision.json"])
    stated = {name: x for name, x in stated.items() if not name.startswith("value of ")}
    for row in found.rows:
        if np.any(within := precision.of_value(row.id, row.value)):
            stated[f"value of {row.id}"] = after_rounding(within).tolist()
    page = _page_with(files["README.md"].decode(), notebook, found)
    changed = {"precision.json": json_bytes(stated), "README.md": page.encode()}
    return {**files, **changed, **found.saved(notebook)}


def rejudge(root: Path, notebook: str, params: Any) -> Verdicts:
    """Judge a study's claims again from the tables in its folder of figures/."""
    folder = root / "figures" / notebook
    if not module_path(root, notebook).exists():
        raise InputError(f"there is no notebooks/claims/{notebook}.py")
    if not (folder / "precision.json").exists():
        raise InputError(f"there are no tables to judge in figures/{notebook}/; run it first")
    files = {path.name: path.read_bytes() for path in result_files(folder)}
    if NOT_JUDGED.encode() in files["README.md"]:
        raise InputError(f"{notebook} did not run on the main case, which alone judges the paper")
    found, problems = judged(root, notebook, files, params, {})
    if problems:
        raise InputError("\n  ".join([f"{notebook} is not complete:", *problems]))
    write_results(folder, with_verdicts(root, notebook, files, params, found))
    return found
