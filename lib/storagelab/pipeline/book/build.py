"""The HTML book, built by Sphinx from the executed notebooks and docs/, with no network."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import nbformat

from storagelab.core.errors import InputError, StageError
from storagelab.core.files import replace_folder, write_file
from storagelab.pipeline.book.api_reference import reference_pages
from storagelab.pipeline.gallery import without_accents
from storagelab.pipeline.scorecard import Scorecard
from storagelab.pipeline.student_copy import without_solutions
from storagelab.report.files import EXHIBIT
from storagelab.report.lecture import is_routine
from storagelab.report.text import escape

PARTS = Path(__file__).with_name("parts")
_EVIDENCE = re.compile(r"\[((?!Data\])[^\]]*)\]\(\.\./figures/(\w+)/([^)]+)\.(?:png|csv)\)")


def _label(notebook: str, exhibit: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", f"n{notebook[:2]}-{exhibit}".lower())


def _linked(text: str) -> str:
    """Links to the evidence lead to its place in a chapter, not to its file."""
    return _EVIDENCE.sub(lambda m: f"[{m[1]}](#{_label(m[2], m[3])})", text)


def gallery_page(text: str) -> str:
    """The gallery leads to the chapters, and a search for a figure's name leads to its entry."""
    text = re.sub(r"\((\w+)/README\.md#([^)]+)\)", lambda m: f"(#{_label(m[1], m[2])})", text)
    lines, work = [], ""
    for line in text.splitlines():
        work = line[3:] if line.startswith("## ") else work
        if entry := re.fullmatch(r"### (.+) ((?:Fig\.|Table) .+)", line):
            items = {entry[2].replace("Fig.", word) for word in ("Fig.", "Fig", "Figure")}
            authors = {entry[1], work, without_accents(entry[1])}
            names = sorted(f"! {author} {item}" for author in authors for item in items)
            lines += ["```{eval-rst}", ".. index::", *(f"   {name}" for name in names), "```"]
        lines.append(line)
    return "\n".join(lines)


def front_page(root: Path) -> str:
    """The book opens with what held, if the scorecard has been made."""
    opening = ""
    if (root / "figures/SCORECARD.md").exists():
        opening = Scorecard.collect(root).paragraphs("notebooks/{}.ipynb")
    return (PARTS / "index.md").read_text(encoding="utf-8").replace("% what held", opening)


def _result(output: Any, notebook: str, figures: Path) -> str | None:
    """A figure, table or sentence as the page's own text; None for any other output."""
    name, text = (
        output.get("metadata", {}).get(EXHIBIT),
        output.get("data", {}).get("text/markdown"),
    )
    if text:
        text = _linked(text)
    if not name:
        return text
    if (figures / notebook / f"{name}.png").exists() and not text:
        text = f"![{escape(name.replace('_', ' '))}](../figures/{notebook}/{name}.png)"
    return f"({_label(notebook, name)})=\n{text or f'[Data](../figures/{notebook}/{name}.csv)'}"


def chapter(path: Path, figures: Path, student: bool) -> Any:
    """An executed notebook for reading: results become text, and routine code is folded."""
    notebook = nbformat.read(path, as_version=4)
    cells = []
    for cell in notebook.cells:
        is_solution = "solution" in cell.metadata.get("tags", [])
        if is_solution and student:
            continue
        cells.append(cell)
        if cell.cell_type != "code":
            continue
        if is_solution:
            prompts = {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide it"}
            cell.metadata["mystnb"] = prompts
            continue
        results = [_result(output, path.stem, figures) for output in cell.outputs]
        cell.outputs = [o for o, text in zip(cell.outputs, results, strict=True) if text is None]
        cells += [nbformat.v4.new_markdown_cell(text) for text in results if text]
        if is_routine(cell):
            cell.metadata["tags"] = ["hide-input"]
    notebook.cells = cells
    return notebook


def _gather(root: Path, source: Path, student: bool) -> None:
    """Lay the pages out as the working copy is, so that their links hold."""
    executed = [root / "build/notebooks" / path.name for path in root.glob("notebooks/*.ipynb")]
    if not (executed := sorted(path for path in executed if path.exists())):
        raise InputError("no notebook has been run yet; run `dvc repro`")
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree(PARTS, source)
    shutil.copytree(root / "docs", source / "docs")
    shutil.copytree(
        root / "figures", source / "figures", ignore=shutil.ignore_patterns("*.md", ".*")
    )
    shutil.copytree(root / "data", source / "data", ignore=shutil.ignore_patterns("own"))
    gallery = root / "figures/GALLERY.md"
    text = gallery.read_text(encoding="utf-8") if gallery.exists() else "# Gallery\n\nRun `make`."
    write_file(source / "figures/GALLERY.md", gallery_page(text).encode())
    (source / "notebooks").mkdir()
    for module in root.glob("notebooks/*/*.py"):
        write_file(source / module.relative_to(root), module.read_bytes())
    shutil.copy(root / "CHANGELOG.md", source)
    for name, page in reference_pages().items():
        write_file(source / "reference" / name, page.encode())
    for sheet in root.glob("homework/*.ipynb"):  # blank in both editions
        write_file(source / "homework" / sheet.name, without_solutions(sheet.read_bytes()))
    (source / "index.md").write_text(front_page(root), encoding="utf-8")
    shutil.copy(root / "build/comparison.md", source)
    for path in executed:
        nbformat.write(chapter(path, root / "figures", student), source / "notebooks" / path.name)


def build_book(root: Path, student: bool = False) -> Path:
    """Build build/book/ and return its first page. The old book stays until the new is whole.

    The edition for a `student` has no solutions, and is in build/student-book/.
    """
    book = root / "build" / ("student-book" if student else "book")
    work = book.with_name(f".{book.name}")
    _gather(root, work / "source", student)
    shutil.rmtree(work / "out", ignore_errors=True)
    command = [sys.executable, "-m", "sphinx", "-M", "html", "source", "out", "--quiet"]
    if subprocess.run([*command, "--jobs=auto"], cwd=work).returncode:
        raise StageError("Sphinx could not build the book; its messages are above")
    replace_folder(book, work / "out" / "html")
    shutil.rmtree(work)
    return book / "index.html"
