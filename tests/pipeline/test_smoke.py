"""The smoke profile, run in a scratch copy as a user runs it."""

import json
import re
import shutil

import nbformat
import pytest

from storagelab.pipeline.init import lay_out
from storagelab.pipeline.scorecard import Scorecard
from tests.scratch import edit, run

# Only a stage writes the whole lecture, and knows which cell made a figure.
PAGES = re.compile(r"README|picture_|written|exhibits.json|GALLERY")


def results(folder):
    """Every output's bytes, but for timings."""
    files = (path for path in (folder / "figures").rglob("*.*") if not path.stem.endswith("_time"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def made(folder, committed):
    """A study that has not been committed yet has nothing to be held against."""
    return {name for name in results(folder) if (committed / name).parent.exists()}


def test_nbval_makes_the_committed_set_of_results(by_hand, committed):
    expected = {name for name in results(committed) if not PAGES.search(name)}
    assert {name for name in made(by_hand, committed) if not PAGES.search(name)} == expected


@pytest.mark.slow
def test_dvc_makes_the_committed_set_of_files(smoke, committed):
    assert made(smoke[0], committed) == set(results(committed))


def test_smoke_judges_nothing(by_hand, committed):
    card = Scorecard.collect(by_hand)
    assert not card.not_run
    assert not any(found.rows for found in card.studies.values())
    assert all(found.rows for found in Scorecard.collect(committed).studies.values())


@pytest.mark.slow
def test_smoke_logs_each_stages_time_and_is_then_up_to_date(smoke):
    folder, log = smoke
    assert re.findall(r"(?m)^(\w+) took [\d.]+ s", log) == re.findall("Running stage '(.*)'", log)
    assert re.findall(r"(?i).*(?:warning|error|%\|).*", log) == []
    assert "on one core" not in log
    again = run(folder, "dvc", "repro")
    assert re.findall("Running stage '(.*)'", again) == ["fingerprint"]
    assert re.findall(r"(\w+) took", again) == ["fingerprint"]


@pytest.mark.slow
def test_nbval_with_one_worker_gives_the_same_bytes(smoke, by_hand):
    ours, theirs = results(by_hand), results(smoke[0])
    assert [n for n in theirs if ours.get(n) != theirs[n] and not PAGES.search(n)] == []


@pytest.mark.slow
def test_each_stage_reports_its_time_and_memory(smoke):
    usage = json.loads((smoke[0] / "build/usage.json").read_bytes())
    assert {path.stem for path in smoke[0].glob("notebooks/*.ipynb")} <= set(usage)


def test_the_planners_sizings_are_kept(by_hand):
    assert len(list(by_hand.glob("build/cases/12_prices_and_tariffs/*/*"))) == 3


@pytest.mark.slow
def test_editing_a_caption_solves_nothing_again(smoke, tmp_path):
    folder, name = tmp_path / "copy", "02_aging_aware_dispatch"
    shutil.copytree(smoke[0], folder, ignore=shutil.ignore_patterns("tmp"))
    kept = {path: path.stat().st_mtime_ns for path in folder.glob("build/cases/*/*/*")}
    edit(folder / "notebooks/dispatch/figures.py", "Each trip round the loop", "Each lap")
    run(folder, "dvc", "repro", name)
    assert (folder / "dvc.lock").read_bytes() != (smoke[0] / "dvc.lock").read_bytes()
    assert "Each lap" in (folder / "figures" / name / "README.md").read_text(encoding="utf-8")
    assert (
        kept == {path: path.stat().st_mtime_ns for path in folder.glob("build/cases/*/*/*")} != {}
    )


@pytest.mark.slow
def test_a_failed_stage_ends_with_the_cell_and_the_cause_and_keeps_old_results(tmp_path):
    lay_out(tmp_path, "smoke")
    (old := tmp_path / "figures/00_data/old.csv").parent.mkdir(parents=True)
    old.write_text("kept")
    notebook = nbformat.read(path := tmp_path / "notebooks/00_data.ipynb", 4)
    notebook.cells.insert(
        1, nbformat.v4.new_code_cell("import storagelab\nstoragelab.Battery(0, 1)")
    )
    nbformat.write(notebook, path)
    ending = run(tmp_path, "dvc", "repro", "00_data", fails=True)[-400:]
    assert "failed in cell 2" in ending
    assert "energy_kwh must be above 0" in ending
    assert old.read_text() == "kept"
    edit(tmp_path / "params.yaml", "seed: 1", "seed: -1")
    assert "seed: should be greater" in run(tmp_path, "dvc", "repro", fails=True)
