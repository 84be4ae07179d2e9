"""The student's edition of the book has no trace of a solution, in any of its files."""

import base64
import io
import re
from html import unescape

import nbformat
import pytest
from PIL import Image

from storagelab.pipeline.book.build import build_book, chapter
from storagelab.pipeline.init import lay_out

pytestmark = pytest.mark.slow


def picture(colour):
    Image.new("RGB", (8, 8), colour).save(content := io.BytesIO(), "png")
    return content.getvalue()


def mark(cell, word, colour):
    """Give a cell a word in its code, in what it printed and in what it showed, and a picture."""
    cell.source += f"\n# {word}"
    shown = {"text/markdown": word}, {"image/png": base64.b64encode(picture(colour)).decode()}
    cell.outputs = [nbformat.v4.new_output("stream", text=word)]
    cell.outputs += [nbformat.v4.new_output("display_data", data) for data in shown]


def test_no_page_picture_download_or_search_gives_a_solution_away(tmp_path):
    lay_out(tmp_path)
    for folder in ("figures", "build/notebooks"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "build/comparison.md").write_text("# Comparison")
    for path in tmp_path.glob("notebooks/*.ipynb"):
        lecture = nbformat.read(path, 4)
        mark(lecture.cells[-1], "walrus", "blue")
        for cell in lecture.cells:
            if "solution" in cell.metadata.get("tags", []):
                mark(cell, "narwhal", "red")
        nbformat.write(lecture, tmp_path / "build/notebooks" / path.name)
    teachers = [chapter(x, tmp_path, student=False) for x in tmp_path.glob("build/notebooks/*")]
    assert sum("narwhal" in cell.source for x in teachers for cell in x.cells) == 33

    book = build_book(tmp_path, student=True).parent
    files = {path.relative_to(book).as_posix(): path.read_bytes() for path in book.rglob("*.*")}
    assert b"walrus" in files["notebooks/08_community_storage.html"]
    assert b"walru" in files["searchindex.js"]
    assert [name for name, content in files.items() if b"narwh" in content] == []
    assert picture("blue") in files.values() and picture("red") not in files.values()
    assert [name for name in files if re.search(r"\.(ipynb|yaml|md)(\.txt)?$", name)] == []
    sheet = unescape(
        re.sub("<[^>]+>", "", files["homework/08_sizing_from_a_profile.html"].decode())
    )
    assert "lost = ..." in sheet and "117" not in sheet
    assert not (tmp_path / "build/book").exists()
