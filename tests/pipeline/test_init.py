"""`storagelab init`, from the checkout and from a wheel."""

import json
import zipfile

import nbformat
import pytest
from hatchling.build import build_wheel

from storagelab import InputError
from storagelab.core.workspace import template
from storagelab.pipeline.init import lay_out
from tests.scratch import run


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.pipeline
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
