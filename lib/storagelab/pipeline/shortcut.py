"""What a stage can take from the notebook's last run, in place of running it again."""

import json
from pathlib import Path
from typing import Any

from storagelab.core.files import read_cached, write_cached, write_file
from storagelab.core.hashes import changed, tree_hashes
from storagelab.pipeline.guards import inputs_of


def _state(root: Path, name: str) -> dict[str, str]:
    return inputs_of(root, name) | tree_hashes(root, f"figures/{name}")


def _record(root: Path, name: str) -> Path:
    return root / "build" / "runs" / name


def _last_run(root: Path, name: str) -> Any:
    """Its state and its executed notebook; an empty state if it left no whole record."""
    return json.loads(read_cached(_record(root, name)) or b"[{}, null]")


def _mark(root: Path, name: str) -> Path:
    return _record(root, name).with_suffix(".ahead")


def remember(root: Path, name: str) -> None:
    """Keep what a finished run read and wrote. DVC deletes the executed notebook before a stage."""
    executed = (root / "build" / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8")
    write_cached(_record(root, name), json.dumps([_state(root, name), executed]).encode())


def forget(root: Path, name: str) -> None:
    """Drop the record of an earlier run."""
    _record(root, name).unlink(missing_ok=True)
    _mark(root, name).unlink(missing_ok=True)


def is_current(root: Path, name: str) -> bool:
    """Whether the notebook's inputs and results are as its last run left them."""
    return _last_run(root, name)[0] == _state(root, name)


def hand_over(root: Path, name: str) -> None:
    """Let the notebook's stage take over the run that has just ended."""
    _mark(root, name).touch()


def drop_handovers(root: Path) -> None:
    """Call it at the pipeline's end. DVC skips a stage whose results are those of its lock file."""
    for mark in root.glob("build/runs/*.ahead"):
        mark.unlink()


def taken_over(root: Path, name: str) -> bool:
    """Put back a run that was handed over and is still current; say whether there was one.

    That works once, so that a stage which is forced to run again does.
    """
    if not (_mark(root, name).exists() and is_current(root, name)):
        return False
    executed = _last_run(root, name)[1]
    write_file(root / "build" / "notebooks" / f"{name}.ipynb", executed.encode())
    _mark(root, name).unlink()
    return True


def rejudged(root: Path, name: str, params: Any) -> bool:
    """Judge again, if nothing but the claims changed since the last run; say whether it was so."""
    before, executed = _last_run(root, name)
    claims = {f"notebooks/claims/{name}.py", f"data/published/{name}/claims.yaml"}
    edited = set(changed(before, _state(root, name)))
    if not (edited and edited <= claims <= set(before)) or "report.claim(" in executed:
        return False
    # These take a second to import, and most runs do not come this far.
    import nbformat

    from storagelab.report.files import VERDICTS
    from storagelab.report.rejudging import rejudge, shown_verdicts
    from storagelab.report.verdicts import Verdicts

    if not Verdicts.read(root / "figures" / name).rows:  # its inputs were not the paper's
        return False
    texts = shown_verdicts(name, rejudge(root, name, params))
    notebook = nbformat.reads(executed, as_version=4)
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if part := output.get("metadata", {}).get(VERDICTS):
            output.data["text/markdown"] = texts[part]
    write_file(root / "build" / "notebooks" / f"{name}.ipynb", nbformat.writes(notebook).encode())
    return True
