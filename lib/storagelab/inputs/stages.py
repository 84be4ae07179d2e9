"""What a stage reads from its working copy, according to dvc.yaml."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from storagelab.core.hashes import short_hash, tree_hashes
from storagelab.inputs.params import read_yaml

STAMPS = "build/stamps"


def read_stages(root: Path) -> Mapping[str, Any]:
    """The stages of dvc.yaml by name; none if there is no such file."""
    pipeline = read_yaml(root / "dvc.yaml") if (root / "dvc.yaml").exists() else None
    stages = pipeline.get("stages") if isinstance(pipeline, Mapping) else None
    if not isinstance(stages, Mapping):
        return {}
    return {name: stage for name, stage in stages.items() if isinstance(stage, Mapping)}


def helper_hashes(root: Path) -> dict[str, str]:
    """The Python modules that lie beside the notebooks, but for those that belong to one stage.

    Such a one judges its claims or is its plumbing, and it or its folder is among its dependencies.
    """
    own = {
        str(path)
        for stage in read_stages(root).values()
        for path in stage.get("deps") or []
        if str(path).startswith("notebooks/plumbing/")
        or (
            str(path).startswith("notebooks/claims/")
            and (root / "notebooks" / Path(str(path)).name).with_suffix(".ipynb").exists()
        )
    }
    found = tree_hashes(root, "notebooks").items()
    return {
        name: value
        for name, value in found
        if name.endswith(".py") and not any(map(PurePosixPath(name).is_relative_to, own))
    }


def stage_inputs(root: Path, name: str) -> dict[str, str]:
    """A hash of each file and each key of params.yaml that a stage reads.

    A notebook that is no stage is taken to read all parameters and all data but the derived.
    """
    values = read_yaml(root / "params.yaml") if (root / "params.yaml").exists() else None
    values = values if isinstance(values, Mapping) else {}
    everything = [f"notebooks/{name}.ipynb", "data/raw", "data/own", f"data/published/{name}"]
    stage = read_stages(root).get(name, {"params": list(values), "deps": everything})
    found = helper_hashes(root)
    for key in stage.get("params") or []:
        for section in [key.partition(".")[0]] if isinstance(key, str) else values:
            found[f"{section} in params.yaml"] = short_hash(repr(values.get(section)).encode())
    for path in map(str, stage.get("deps") or []):
        if not path.startswith(STAMPS):
            found |= tree_hashes(root, path)
    return found
