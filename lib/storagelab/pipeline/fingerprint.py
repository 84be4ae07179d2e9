"""What a stage reads: the files that dvc.yaml lists, and fingerprints of what DVC cannot see.

A fingerprint holds no path of this machine, and changes only when what it stands for does.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from storagelab.core.errors import StageError
from storagelab.core.files import write_file
from storagelab.core.hashes import is_litter, short_hash, tree_hashes
from storagelab.core.notices import abbreviate, warn
from storagelab.core.versions import versions
from storagelab.core.workspace import PACKAGE
from storagelab.inputs.params import read_yaml

ENVIRONMENT = "build/fingerprints/environment.json"
OWN_DATA = "build/fingerprints/own_data.json"


def read_stages(root: Path) -> Mapping[str, Any]:
    """The stages of dvc.yaml by name; none if there is no such file."""
    pipeline = read_yaml(root / "dvc.yaml") if (root / "dvc.yaml").exists() else None
    stages = pipeline.get("stages") if isinstance(pipeline, Mapping) else None
    if not isinstance(stages, Mapping):
        return {}
    return {name: stage for name, stage in stages.items() if isinstance(stage, Mapping)}


def _installed_library(root: Path) -> dict[str, str]:
    """The library's files, unless they lie in the working copy, where the stages list them."""
    if (root / "lib" / "storagelab").resolve() == PACKAGE:
        return {}
    found: dict[str, str] = {}
    for name in {path.name for path in PACKAGE.iterdir()} - {"template"}:
        if not is_litter(name):
            found |= tree_hashes(PACKAGE.parent, f"storagelab/{name}")
    return found


def _unlisted_modules(root: Path) -> dict[str, str]:
    """The modules beside the notebooks that no notebook's stage lists, and so any may import."""
    stages = [
        stage for name, stage in read_stages(root).items() if stage.get("cmd") == command(name)
    ]
    listed = {str(path) for stage in stages for path in stage.get("deps") or []}
    return {
        name: value
        for name, value in tree_hashes(root, "notebooks").items()
        if name.endswith(".py") and not any(map(PurePosixPath(name).is_relative_to, listed))
    }


def command(notebook: str) -> str:
    """The command of a notebook's stage."""
    return f"storagelab run {notebook}"


def fingerprints(root: Path) -> dict[str, dict[str, str]]:
    """The content of each fingerprint's file. DVC does not look through a link to a folder."""
    return {
        ENVIRONMENT: versions() | _installed_library(root) | _unlisted_modules(root),
        OWN_DATA: tree_hashes(root, "data/own") | tree_hashes(root, "data/sources"),
    }


def write_fingerprints(root: Path) -> None:
    """Bring build/fingerprints/ up to date."""
    for name, hashes in fingerprints(root).items():
        path, content = root / name, json.dumps(hashes, indent=1, sort_keys=True).encode()
        if not path.exists() or path.read_bytes() != content:
            write_file(path, content)


def warn_of_leftovers(root: Path) -> None:
    """Name the results whose notebook is gone. They may be wanted, so they are not deleted."""
    for folder in sorted(path.parent for path in root.glob("figures/[!.]*/metrics.json")):
        if not (root / "notebooks" / f"{folder.name}.ipynb").exists():
            warn(f"no notebook makes figures/{folder.name}/ any more. Delete it, or move it away.")


def inputs_of(root: Path, name: str) -> dict[str, str]:
    """A hash of each file, version and section of params.yaml that a stage reads."""
    stage, values = read_stages(root).get(name, {}), read_yaml(root / "params.yaml")
    found, prints = {}, fingerprints(root)
    for key in stage.get("params") or []:
        for section in [key.partition(".")[0]] if isinstance(key, str) else values:
            found[f"{section} in params.yaml"] = short_hash(repr(values.get(section)).encode())
    for path in map(str, stage.get("deps") or []):
        found |= prints[path] if path in prints else tree_hashes(root, path)
    return found


@contextmanager
def steady_inputs(root: Path, stage: str) -> Iterator[None]:
    """Fail if an input of the stage changes while the block runs.

    DVC hashes the inputs after a stage, and would record the new ones with the old results.
    """
    before = inputs_of(root, stage)
    write_fingerprints(root)  # they may have changed since the pipeline's first stage
    yield
    after = inputs_of(root, stage)
    if edited := sorted(name for name in before | after if before.get(name) != after.get(name)):
        raise StageError(
            f"{abbreviate(edited)} changed while {stage} ran, so its results are out of date. "
            "Run it again; cases that the change does not touch are kept."
        )
