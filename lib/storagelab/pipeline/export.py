"""A published figure or table as files for a paper, from a run that is up to date."""

import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from storagelab.core.errors import InputError, StageError
from storagelab.core.files import write_file
from storagelab.core.notices import abbreviate, warn
from storagelab.pipeline.gallery import Exhibit, exhibits, find
from storagelab.report.drawings import FORMATS, drawings, for_print
from storagelab.report.files import read_json, read_table
from storagelab.report.latex import latex_table
from storagelab.report.style import use_style


def _repro(root: Path, notebook: str, *options: str) -> None:
    programs = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", "dvc", "repro", *options, notebook]
    if subprocess.run(command, cwd=root, env=os.environ | {"PATH": programs}).returncode:
        raise StageError(f"nothing was exported, because {notebook} did not run to its end")


def _up_to_date(root: Path, notebook: str, wanted: Sequence[Exhibit]) -> dict[str, Any]:
    """Run a notebook's stage if it is stale, and return its figures among those `wanted`."""
    _repro(root, notebook)
    names = {exhibit.file for exhibit in wanted if exhibit.path(root, "png").exists()}
    if len(figures := drawings(root, notebook, names)) < len(names):
        _repro(root, notebook, "--force", "--single-item")  # build/drawings/ has been cleared
        figures = drawings(root, notebook, names)
    if read_json(root / "figures" / notebook / "verdicts.json", None) == []:
        warn(f"{notebook} did not run on the main case, so its results are not the paper's.")
    return figures


def _latex(root: Path, exhibit: Exhibit) -> bytes:
    shown = exhibit.shown(root)
    caption = re.sub(r"\[([^\]]*)\]\([^)]*\)|[*`]", lambda mark: mark[1] or "", shown["caption"])
    caption += f" {exhibit.treatment.capitalize()} after {exhibit.work}, {exhibit.item}."
    if shown["inputs"]:
        caption += f" {shown['inputs']}."
    table = read_table(exhibit.path(root, "csv"))
    return latex_table(table, caption, exhibit.stem, shown["digits"]).encode()


def _files(root: Path, exhibit: Exhibit, figure: Any) -> dict[str, bytes]:
    files = {x: for_print(figure, x) for x in FORMATS} if figure else {"tex": _latex(root, exhibit)}
    if exhibit.path(root, "csv").exists():
        files["csv"] = exhibit.path(root, "csv").read_bytes()
    return {f"{exhibit.stem}.{ending}": content for ending, content in files.items()}


def export(root: Path, names: Sequence[str], folder: Path, force: bool = False) -> list[Path]:
    """Write the exhibits of these names, or all if there are none, and return the files.

    A file of the same name and other content may hold the user's edits, and stays unless `force`.
    """
    listed = exhibits(root)
    wanted = [find(name, listed) for name in names] or [x for x in listed if x.file]
    for exhibit in (x for x in wanted if not x.file):
        raise InputError(f"{exhibit.name} is {exhibit.treatment}: {exhibit.note or exhibit.title}")
    if folder.is_file():
        raise InputError(f"{folder} is a file; --to takes a folder")
    use_style()
    files: dict[Path, bytes] = {}
    for notebook in sorted({exhibit.notebook for exhibit in wanted}):
        ours = [exhibit for exhibit in wanted if exhibit.notebook == notebook]
        figures = _up_to_date(root, notebook, ours)
        for exhibit in ours:
            made = _files(root, exhibit, figures.get(exhibit.file))
            files |= {folder / name: content for name, content in made.items()}
    other = [path.name for path, new in files.items() if path.exists() and path.read_bytes() != new]
    if other and not force:
        raise InputError(
            f"nothing was written, because {folder} has another {abbreviate(other)}. "
            "Choose another folder, or replace them with --force."
        )
    for path, content in files.items():
        write_file(path, content)
    return list(files)
