"""Which files of the project some code imports, read from its source."""

import ast
import json
from functools import cache
from pathlib import Path

import storagelab
from tests import ROOT


def code_of(path):
    if path.suffix != ".ipynb":
        return path.read_text(encoding="utf-8")
    cells = json.loads(path.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def imported_names(path):
    """The full name of each thing that a module or a notebook imports, also inside a function."""
    for node in ast.walk(ast.parse(code_of(path))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            homes = storagelab.HOMES if node.module == "storagelab" else {}
            yield from (homes.get(a.name, f"{node.module}.{a.name}") for a in node.names)


@cache
def holds_code(file):
    return file.exists() and len(ast.parse(code_of(file)).body) > 1


@cache
def imported_files(path):
    """The same as files, with the packages above them that hold more than a docstring."""
    files = set()
    for parts in (name.split(".") for name in imported_names(path)):
        top = "lib" if parts[0] == "storagelab" else "notebooks"
        for length in range(1, len(parts) + 1):
            place = ROOT.joinpath(top, *parts[:length])
            files |= {place.with_suffix(".py"), place / "__init__.py"}
    return frozenset(filter(holds_code, files))


def files_used_by(notebook):
    """All that a notebook imports, directly or not, with its study's claims."""
    own = [file for file in imported_files(notebook) if file.parent.parent == notebook.parent]
    claims = [file.with_name("claims.py") for file in own if file.name == "params.py"]
    waiting, used = [notebook, *filter(Path.exists, claims)], set()
    while waiting:
        if (file := waiting.pop()) not in used:
            used.add(file)
            waiting += imported_files(file)
    return used
