"""data/derived/, with a record of what each table was made from.

DVC keeps the folder fresh. The record lets a notebook that runs without DVC see that it is not.
"""

import json
from pathlib import Path
from typing import Any

from storagelab.core.errors import InputError
from storagelab.core.files import write_file
from storagelab.core.hashes import changed, library_hashes, short_hash
from storagelab.core.loaded_modules import edited_since_loaded, loaded_under
from storagelab.core.notices import abbreviate, warn
from storagelab.core.versions import package_versions
from storagelab.inputs.stages import stage_inputs

DERIVED_SERIES = ("hourly_profiles", "irradiance_aachen", "irradiance_rome")

RECORD = "data/derived/made_from.json"


def _records(root: Path) -> dict[str, Any]:
    """By table: its `notebook`, and hashes of its `inputs` and of the `library` files in use."""
    try:
        return dict(json.loads((root / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _save_records(root: Path, records: dict[str, Any]) -> None:
    write_file(root / RECORD, json.dumps(records, indent=1, sort_keys=True).encode())


def _deriving_code(root: Path, notebook: str) -> dict[str, str]:
    """The code up to the last derived table: saved outputs and solved exercises do not count."""
    name = f"notebooks/{notebook}.ipynb"
    try:
        cells = json.loads((root / name).read_bytes())["cells"]
    except (OSError, ValueError, KeyError):
        return {name: "unreadable"}
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    last = max((n for n, source in enumerate(code) if ".derived(" in source), default=len(code))
    return {name: short_hash(json.dumps(code[: last + 1]).encode())}


def _loaded_library() -> dict[str, str]:
    """The library files in use. One whose old code still runs gets a hash that no file has."""
    loaded, found = loaded_under("storagelab"), {}
    edited = edited_since_loaded(loaded)
    for file, value in library_hashes().items():
        module = file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        if module in loaded:
            found[file] = "edited" if module in edited else value
    return found


class DerivedTables:
    """The tables that one run of a notebook derives from the inputs that it began with."""

    def __init__(self, root: Path, notebook: str) -> None:
        self._root, self._notebook = root, notebook
        self._inputs = stage_inputs(root, notebook) | package_versions()
        self._library = _loaded_library()
        self._made: set[str] = set()

    def write(self, name: str, content: bytes) -> None:
        """Write data/derived/<name>.csv and its record."""
        write_file(self._root / "data" / "derived" / f"{name}.csv", content)
        inputs = self._inputs | _deriving_code(self._root, self._notebook)
        record = {"notebook": self._notebook, "inputs": inputs, "library": self._library}
        _save_records(self._root, _records(self._root) | {name: record})
        self._made.add(name)

    def drop_the_rest(self) -> None:
        """Delete what earlier runs of the notebook derived, and this one did not."""
        records = _records(self._root)
        for name in sorted(set(records) - self._made):
            if records[name]["notebook"] == self._notebook:
                (self._root / "data" / "derived" / f"{name}.csv").unlink(missing_ok=True)
                del records[name]
                _save_records(self._root, records)


def maker(root: Path, name: str) -> str:
    """The notebook that derives a table."""
    return _records(root).get(name, {}).get("notebook", "00_data")


def changes_since(root: Path, name: str) -> list[str] | None:
    """What has changed since a table was derived; None if there is no record of it."""
    if not (record := _records(root).get(name)):
        return None
    notebook, library = record["notebook"], library_hashes()
    inputs = stage_inputs(root, notebook) | package_versions() | _deriving_code(root, notebook)
    edited = [file for file, value in record["library"].items() if library.get(file) != value]
    return changed(record["inputs"], inputs) + edited


def require_fresh(root: Path, name: str) -> None:
    """Refuse a table that is out of date, and say so if that cannot be told."""
    changes, table = changes_since(root, name), f"data/derived/{name}.csv"
    remedy = f"Run `storagelab run {maker(root, name)}`."
    if changes is None:
        warn(f"{table} has no record of what it was made from, and may be out of date. {remedy}")
    elif changes:
        raise InputError(f"{table} is out of date, because {abbreviate(changes)} changed. {remedy}")
