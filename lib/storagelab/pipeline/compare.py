"""Did I get the same? A run's results against the reference that ships for its profile."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.files import result_files, write_file
from storagelab.report.files import TIMING, json_bytes, read_json
from storagelab.report.text import markdown_table, number

EXACT = 1e-6  # the share allowed to a result that states no precision
UNSTATED = 0.01  # and to every result of a reference that predates precisions
ZERO = 1e-9
WITHIN = "precision of the results"  # the entry of a notebook that is no result itself
PRINTED = 10

# By notebook, then by the result's name: a verdict, a number or a list of numbers.
Summary = dict[str, dict[str, Any]]


def _results(folder: Path) -> Iterator[tuple[str, Any]]:
    stated = folder / "precision.json"
    within = read_json(stated, {})
    for row in read_json(folder / "verdicts.json", []):
        if row["verdict"]:
            yield f"verdict on {row['id']}", row["verdict"]
        yield f"value of {row['id']}", row["value"]
    yield from read_json(folder / "metrics.json", {}).items()
    for path in result_files(folder):
        if path.suffix == ".csv" and not path.stem.endswith(TIMING):
            table = pd.read_csv(path, low_memory=False).select_dtypes("number")
            size = table.replace([np.inf, -np.inf], np.nan).abs().fillna(0)
            # Weighing by the row makes a change of order count too.
            weighted = size.mul(np.linspace(0, 2, len(size) + 2)[1:-1], axis=0)
            yield path.name, [len(table), *size.mean().fillna(0), *weighted.mean().fillna(0)]
            if path.name in within:
                within[path.name] = [0, *2 * [within[path.name].get(name, 0) for name in table]]
    if stated.exists():
        yield WITHIN, within


def summarise(root: Path) -> Summary:
    """Every verdict, claim value and metric, and the length and column means of every table."""
    folders = sorted(path.parent for path in (root / "figures").glob("[!.]*/metrics.json"))
    if not folders:
        raise InputError(f"there are no results in {root / 'figures'}; run `dvc repro` first")
    return {folder.name: dict(_results(folder)) for folder in folders}


def _change(name: str, expected: Any, found: Any, stated: dict[str, Any] | None) -> str:
    """How `found` differs from `expected`; nothing if it is within the `stated` precision."""
    if expected is None or found is None:
        return "missing" if found is None else "not in the reference"
    if isinstance(expected, str | bool):
        return "" if expected == found else f"{number(found)}, not {number(expected)}"
    theirs, ours = (np.atleast_1d(np.asarray(x, dtype=float)) for x in (expected, found))
    if theirs.shape != ours.shape:
        return "has another shape"
    share, within = (UNSTATED, 0) if stated is None else (EXACT, stated.get(name, 0))
    allowed = np.maximum(within + share * np.abs(theirs), ZERO)
    off = np.abs(ours - theirs) / allowed
    if off.max() <= 1:
        return ""
    worst = off.argmax()
    if name.endswith(".csv") and off[0] > 1:
        return f"the rows number {number(ours[0])}, not {number(theirs[0])}"
    what = "a column's mean is " if name.endswith(".csv") else ""
    digits = max(4, 1 + int(np.log10(abs(theirs[worst]) / allowed[worst] + 1)))
    return (
        f"{what}{number(ours[worst], digits)}, not {number(theirs[worst], digits)} "
        f"± {number(allowed[worst], 2)}"
    )


def differences(reference: Summary, results: Summary) -> pd.DataFrame:
    """A row for each result on either side, whose `difference` is empty if the two agree."""
    rows = []
    for notebook in sorted(reference | results):
        theirs, ours = reference.get(notebook, {}), results.get(notebook, {})
        names, stated = [name for name in theirs | ours if name != WITHIN], theirs.get(WITHIN)
        rows += [(notebook, n, _change(n, theirs.get(n), ours.get(n), stated)) for n in names]
    return pd.DataFrame(rows, columns=["notebook", "result", "difference"])


def _reference(root: Path, profile: str) -> Path:
    return root / "data" / "reference" / f"{profile}.json"


def compare(root: Path, profile: str) -> str:
    """Write build/comparison.md, and return its gist."""
    results, path = summarise(root), _reference(root, profile)
    gist, tables = "There is no reference for this profile, so nothing was compared.", []
    lines: list[str] = []
    if path.exists():
        rows = differences(json.loads(path.read_bytes()), results)
        changed = rows[rows.difference != ""]
        gist = f"All {len(rows):,} results equal the reference within their precision."
        if len(changed):
            gist = (
                f"{len(changed):,} of {len(rows):,} results differ from the reference by more than "
                "their precision. Expect that if you changed params.yaml or the data."
            )
            tables = [markdown_table(changed)]
            lines = [f"  {a}, {b}: {c}" for a, b, c in changed.head(PRINTED).to_numpy()]
            lines.append("build/comparison.md lists them all.")
    page = "\n\n".join(["# Did I get the same?", gist, *tables]) + "\n"
    write_file(root / "build" / "comparison.md", page.encode())
    return "\n".join([gist, *lines])


def accept(root: Path, profile: str) -> str:
    """Make the present results the reference, with one line for each so that git shows changes."""
    notebooks = [
        f"{json.dumps(notebook)}: {{\n"
        + ",\n".join(f" {json.dumps(name)}: {json.dumps(value)}" for name, value in found.items())
        + "\n}"
        for notebook, found in json.loads(json_bytes(summarise(root))).items()
    ]
    write_file(path := _reference(root, profile), ("{" + ",\n".join(notebooks) + "}\n").encode())
    return f"Wrote {path.relative_to(root)}."
