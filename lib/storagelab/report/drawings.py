"""Figures as a run drew them, kept in build/ so that they can be saved again in any format."""

import hashlib
import pickle
from collections.abc import Mapping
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


def drawing(root: Path, notebook: str, name: str) -> Figure | None:
    """The figure that gave the picture in figures/; None if that run was not made here."""
    kept, picture = read_cached(_path(root, notebook)), root / "figures" / notebook / f"{name}.png"
    if kept is None or not picture.exists():
        return None
    fingerprint, figure = pickle.loads(kept).get(name, (b"", b""))
    is_same = fingerprint == hashlib.sha256(picture.read_bytes()).digest()
    return pickle.loads(figure) if is_same else None
