"""Five works on planning energy storage, rebuilt and judged claim by claim.

The public names are those of __init__.pyi. They load on first use, so that the command line and
each worker of a sweep import only what they need.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import Any

from storagelab.core.workspace import check_layout

if Path.cwd().name == "notebooks":  # a kernel, which would stop at some import with no advice
    check_layout()

HOMES = {
    name.name: str(line.module)
    for line in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(line, ast.ImportFrom)
    for name in line.names
}
__all__ = sorted(HOMES)


def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module 'storagelab' has no attribute {name!r}")
    return getattr(import_module(HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
