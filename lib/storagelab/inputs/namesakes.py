"""A name that means a shipped feeder or grid, and one of the reader's as well."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from storagelab.core.errors import InputError
from storagelab.core.workspace import data_path

# The keys of a section of params.yaml that take a shipped name or a path in data/own/.
SHIPPED_BY_KEY = {"feeder": ("case33", "case69", "community19", "sweden533"), "grid": ("sardinia",)}


def shipped_folder(kind: str, name: str) -> Path:
    """data/raw/<kind>/<name>, unless the current folder has something else of that name."""
    shipped, local = data_path("raw", kind, name), Path(name)
    if local.exists() and local.resolve() != shipped.resolve():
        raise InputError(
            f"{name} is ambiguous: it is shipped, and there is also {local.absolute()}. "
            f'Write "./{name}" for yours, or rename yours to get the shipped one.'
        )
    return shipped


def refuse_own_namesakes(root: Path, values: Mapping[str, Any]) -> None:
    """Refuse a shipped name in params.yaml if data/own/ has something of that name too."""
    sections = {title: x for title, x in values.items() if isinstance(x, Mapping)}
    for title, section in sections.items():
        for key, shipped in SHIPPED_BY_KEY.items():
            if (name := section.get(key)) in shipped and (root / "data/own" / name).exists():
                raise InputError(
                    f"{title}.{key}: {name} is ambiguous: it is shipped, and there is also "
                    f"data/own/{name}. Write ./{name} for yours, or rename yours to get the "
                    "shipped one."
                )
