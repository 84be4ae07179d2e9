"""Figures as a run drew them, kept in build/ so that they can be saved again in any format."""

import ast
import hashlib
import io
import itertools
import pickle
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import cloudpickle
import matplotlib as mpl
from matplotlib.figure import Figure

from storagelab.core.files import read_cached, write_cached

DPI = 300
# With no date in them, the same figure gives the same bytes.
FORMATS: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}


def for_print(figure: Figure, ending: str) -> bytes:
    """A figure as a file in one of the `FORMATS`."""
    # Publishers refuse the Type 3 fonts that matplotlib would embed.
    with mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "storagelab"}):
        figure.savefig(file := io.BytesIO(), format=ending, dpi=DPI, metadata=FORMATS[ending])
    return file.getvalue()


def _path(root: Path, notebook: str) -> Path:
    return root / "build" / "drawings" / f"{notebook}.pickle"


class _Pickler(cloudpickle.Pickler):
    """An axis of categories holds an `itertools.count`, which Python 3.14 cannot pickle."""

    def reducer_override(self, thing: Any) -> Any:
        if type(thing) is itertools.count:  # only its repr tells its state, as "count(2)"
            return itertools.count, ast.literal_eval(f"({repr(thing)[6:-1]},)")
        return super().reducer_override(thing)


def frozen(figure: Figure, png: bytes) -> tuple[bytes, bytes]:
    """A figure as it is now, with the fingerprint of the picture that it gave."""
    _Pickler(file := io.BytesIO()).dump(figure)
    return hashlib.sha256(png).digest(), file.getvalue()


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
