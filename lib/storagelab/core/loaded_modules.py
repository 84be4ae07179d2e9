"""Which modules can be edited, and which of them were after Python loaded them."""

import sys
import sysconfig
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from storagelab.core.hashes import file_hash
from storagelab.core.notices import abbreviate, warn
from storagelab.core.workspace import PACKAGE

_STANDARD = Path(sysconfig.get_path("stdlib")).resolve()
# By module: its spec, which a reload replaces, and the hash of its file when that was first seen.
_first_seen: dict[str, tuple[object, str]] = {}


@cache
def _is_editable_file(file: str) -> bool:
    path = Path(file).resolve()
    installed = path.is_relative_to(_STANDARD) or {"site-packages", "dist-packages"} & {*path.parts}
    return path.is_relative_to(PACKAGE) or not installed


def is_editable(name: str) -> bool:
    """Whether a loaded module is the library's or the user's, and so no version stands for it."""
    module = sys.modules.get(name)
    if name == "__main__" or module is None:
        return False
    if file := getattr(module, "__file__", None):
        return _is_editable_file(file)
    return any(map(_is_editable_file, getattr(module, "__path__", ())))  # a folder of modules


def loaded_under(package: str) -> list[str]:
    """The modules of a package that have been imported."""
    if not hasattr(sys.modules.get(package), "__path__"):  # a plain module; the search is slow
        return []
    prefix = f"{package}."
    return [name for name in list(sys.modules) if name.startswith(prefix)]


def edited_since_loaded(modules: Iterable[str]) -> list[str]:
    """Those of these modules that have changed on disk since they were first asked about."""
    edited = []
    for name in sorted(modules):
        if file := getattr(sys.modules[name], "__file__", None):
            spec, now = sys.modules[name].__spec__, file_hash(Path(file))
            if name not in _first_seen or _first_seen[name][0] is not spec:
                _first_seen[name] = spec, now
            if _first_seen[name][1] != now:
                edited.append(name)
    return edited


def warn_of_edits(modules: Iterable[str]) -> None:
    """Say which of these modules have changed on disk, while their old code still runs."""
    if edited := edited_since_loaded(modules):
        warn(
            f"{abbreviate(edited)} changed on disk, but the old code still runs. Restart the "
            "kernel."
        )
