"""Figures as a run drew them, kept in build/ so that they can be saved again in any format."""

import hashlib
import pickle
from collections.abc import Collection, Mapping
from pathlib import Path

import cloudpickle
from matplotlib.figure import Figure

from storagelab.core.files import read_cached, write_cached


def _path(root: Path, notebook: str) -> Path:
    return root / "build" / "drawings" / f"{notebook}.pickle"


def frozen(figure: Figure, png: bytes) -> tuple[bytes, bytes]:
    """A figure as it is now, with the fingerprint of the picture that it gave."""
    return hashlib.sha256(png).digest(), cloudpickle.dumps(figure)


def keep_drawings(root: Path, notebook: str, drawings: Mapping[str, tuple[bytes, bytes]]) -> None:
    """Keep a notebook's `frozen` figures by their names."""
    write_cached(_path(root, notebook), pickle.dumps(dict(drawings)))


def drawings(root: Path, notebook: str, names: Collection[str]) -> dict[str, Figure]:
    """The figures that gave these pictures in figures/, as far as their run was made here."""
    kept, folder = read_cached(_path(root, notebook)), root / "figures" / notebook
    return {
        name: pickle.loads(figure)
        for name, (fingerprint, figure) in (pickle.loads(kept) if kept else {}).items()
        if name in names
        if fingerprint == hashlib.sha256((folder / f"{name}.png").read_bytes()).digest()
    }
