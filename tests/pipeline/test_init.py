"""`storagelab init`, from the checkout and from a wheel."""

import json
import re
import zipfile

import nbformat
import pytest
from hatchling.build import build_wheel

from storagelab import InputError
from storagelab.core.workspace import template
from storagelab.pipeline.init import lay_out, profile_text
from storagelab.pipeline.lab import START
from tests.scratch import run


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_wheel_lays_out_a_whole_working_copy_that_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(template())
    site, copy = tmp_path / "site packages", tmp_path / "my study"
    with zipfile.ZipFile(tmp_path / build_wheel(str(tmp_path))) as wheel:
        wheel.extractall(site)
    run(site, "storagelab", "init", str(copy), PYTHONPATH=str(site))
    lay_out(tmp_path / "from the checkout")
    assert files(copy) == files(tmp_path / "from the checkout")
    run(copy, "dvc", "repro", "00_data", PYTHONPATH=str(site))
    assert "site packages" not in " ".join((copy / "dvc.lock").read_text(encoding="utf-8").split())
    assert (copy / "figures/00_data/metrics.json").exists()
    assert "notebooks/mine/params.py" in run(
        copy, "storagelab", "new", "99_mine", PYTHONPATH=str(site)
    )


def test_init_writes_nothing_if_it_would_overwrite(tmp_path):
    (tmp_path / "params.yaml").write_text("mine")
    with pytest.raises(InputError, match=r"would overwrite:\s+.*params.yaml"):
        lay_out(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_copy_gets_a_readme_unless_it_has_one(tmp_path):
    lay_out(tmp_path / "new", "smoke", student=True)
    assert re.search("(?s)are left out.*smoke profile", (tmp_path / "new/README.md").read_text())
    (tmp_path / "README.md").write_text("mine")
    lay_out(tmp_path)
    assert (tmp_path / "README.md").read_text() == "mine"


def test_every_link_in_a_fresh_copy_leads_to_one_of_its_files(tmp_path):
    lay_out(tmp_path, student=True)
    links = {
        (page.parent / link).resolve()
        for page in [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]
        for link in re.findall(r"\]\((?!http)([^)#\s]+)", page.read_text(encoding="utf-8"))
    }
    made_by_its_lecture = tmp_path / "figures/GALLERY.md"
    assert {link for link in links if not link.is_file()} == {made_by_its_lecture}


def test_the_first_page_lists_every_sheet_and_its_lecture():
    listed = re.findall(r"(\w+)\.ipynb", (template() / START).read_text(encoding="utf-8"))
    for sheet in template().glob("homework/*.ipynb"):
        (lecture,) = template().glob(f"notebooks/{sheet.name[:2]}_*.ipynb")
        assert {sheet.stem, lecture.stem} <= set(listed)


@pytest.mark.slow
def test_the_scorecard_runs_before_any_other_lecture(tmp_path):
    lay_out(copy := tmp_path / "course", "smoke", student=True)
    run(copy, "storagelab", "run", "10_scorecard")
    page = (copy / "figures/10_scorecard/README.md").read_text(encoding="utf-8")
    assert "have not been run here yet: 01" in page
    assert "** 0 main results" in page


def test_students_get_everything_but_the_solutions(tmp_path):
    lay_out(tmp_path, student=True)
    for path in template().glob("notebooks/*.ipynb"):
        full = json.loads(path.read_bytes())["cells"]
        theirs = nbformat.read(tmp_path / "notebooks" / path.name, 4)
        nbformat.validate(theirs)
        solved = ["solution" in cell["metadata"].get("tags", []) for cell in full]
        changed = [
            "".join(a["source"]) != b.source for a, b in zip(full, theirs.cells, strict=True)
        ]
        assert changed == solved


def test_a_copys_parameters_keep_the_nulls_that_their_comments_speak_of():
    assert "\n  energy_kwh: null  # a list, or null to search\n" in profile_text("paper")
