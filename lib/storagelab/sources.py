"""Which library files a piece of code uses.

The pipeline's dependencies, compiled code and a sweep's kept cases all rest on this, so that none
outlives a change to a model.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from storagelab import HOMES
from storagelab.workspace import PACKAGE


def _file_of(module: str) -> Path | None:
    top, *rest = module.split(".")
    if top != "storagelab" or not rest:
        return None
    base = PACKAGE.joinpath(*rest)
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


def _modules_named(code: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module == "storagelab":
            yield from (HOMES.get(a.name, f"storagelab.{a.name}") for a in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if _file_of(name) else node.module for name in inner)


def files_named(code: str) -> set[Path]:
    """The library files that `code` imports itself."""
    return {path for path in map(_file_of, _modules_named(code)) if path}


@cache
def _imports_of(path: Path) -> set[Path]:
    return files_named(path.read_text(encoding="utf-8"))


def with_imports(files: Iterable[Path]) -> list[Path]:
    """`files` and every library file that they import, directly or not."""
    found: set[Path] = set()
    waiting = list(files)
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting.extend(_imports_of(path))
    return sorted(found)


def _hash(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


@cache
def fingerprint(path: Path) -> str:
    """A hash that changes when the file, or a library file that it uses, does."""
    return _hash(with_imports([path]))


@cache
def library_fingerprint() -> str:
    """A hash that changes when any library file does."""
    return _hash(sorted(PACKAGE.rglob("*.py"), key=Path.as_posix))
