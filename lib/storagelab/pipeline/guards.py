"""What keeps a stage from passing an old result off as new."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from storagelab.core.errors import StageError
from storagelab.core.hashes import changed
from storagelab.core.notices import abbreviate, warn
from storagelab.inputs.stages import read_stages, stage_inputs
from storagelab.pipeline.stamps import CODE, stamps, write_stamps


def inputs_of(root: Path, stage: str) -> dict[str, str]:
    """A hash of everything that a stage reads, the library and the packages included."""
    deps = [CODE, *(read_stages(root).get(stage, {}).get("deps") or [])]
    found = stage_inputs(root, stage)
    for name, hashes in stamps(root).items():
        found |= hashes if name in deps else {}
    return found


@contextmanager
def steady_inputs(root: Path, stage: str) -> Iterator[None]:
    """Fail if an input of the stage changes while the block runs.

    DVC hashes the inputs after a stage, and would record the new ones with the old results.
    """
    before = inputs_of(root, stage)
    write_stamps(root)  # the code may have changed since the pipeline's first stage
    yield
    if edited := changed(before, inputs_of(root, stage)):
        raise StageError(
            f"{abbreviate(edited)} changed while {stage} ran, so its results are out of date. "
            "Run it again; cases that the change does not touch are kept."
        )


@contextmanager
def new_results(root: Path, notebook: str) -> Iterator[None]:
    """Fail if the block leaves the notebook's earlier results as they were."""

    def written() -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in root.glob(f"figures/{notebook}/*")}

    before = written()
    yield
    if before and before == written():
        raise StageError(
            f"notebooks/{notebook}.ipynb saved nothing, so figures/{notebook}/ is that of an "
            "earlier run. End the notebook with `report.finish()`, or delete the folder."
        )


def warn_of_leftovers(root: Path) -> None:
    """Name the results whose notebook is gone. They may be wanted, so they are not deleted."""
    for folder in sorted(path.parent for path in root.glob("figures/[!.]*/metrics.json")):
        if not (root / "notebooks" / f"{folder.name}.ipynb").exists():
            warn(f"no notebook makes figures/{folder.name}/ any more. Delete it, or move it away.")
