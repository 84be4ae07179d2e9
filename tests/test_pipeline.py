"""The smoke profile, run in a scratch copy as a user runs it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from storagelab.pipeline.layout import lay_out
from storagelab.pipeline.stage import own_kernel
from storagelab.report.scorecard import Scorecard
from storagelab.workspace import template

pytestmark = pytest.mark.pipeline


def run(folder, *command, fails=False):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "-m", *command],
        cwd=folder,
        env={**os.environ, "PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert bool(done.returncode) == fails, done.stdout[-6000:]
    return done.stdout


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8", newline="\n")


def results(folder):
    """Every output's bytes, but for timings."""
    files = (path for path in (folder / "figures").rglob("*.*") if not path.stem.endswith("_time"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    folder = tmp_path_factory.mktemp("smoke") / "a working copy"
    lay_out(folder, "smoke")
    edit(folder / "params.yaml", "workers: 0", "workers: 2")
    return folder, run(folder, "dvc", "repro")


def test_smoke_makes_the_committed_set_of_files_with_progress_shown(smoke):
    folder, log = smoke
    assert set(results(folder)) == set(results(template()))
    assert len(Scorecard.collect(folder).claims) == len(Scorecard.collect(template()).claims)
    assert "runs of one day:" in log
    assert "Warning" not in log
    assert "up to date" in run(folder, "dvc", "status")


def test_nbval_with_one_worker_gives_the_same_bytes(smoke, tmp_path):
    lay_out(tmp_path, "smoke")
    edit(tmp_path / "params.yaml", "workers: 0", "workers: 1")
    with own_kernel() as kernel:
        run(tmp_path, "pytest", "--nbval-lax", "--nbval-kernel-name", kernel, "-q", "notebooks")
    ours, theirs = results(tmp_path), results(smoke[0])
    assert [name for name in theirs if ours.get(name) != theirs[name]] == []


def test_editing_a_caption_solves_nothing_again(smoke, tmp_path):
    folder, name = shutil.copytree(smoke[0], tmp_path / "copy"), "02_aging_aware_dispatch"
    kept = {path: path.stat().st_mtime_ns for path in folder.glob("build/cases/*/*/*")}
    edit(folder / "notebooks" / f"{name}.ipynb", "Each trip round the loop", "Each lap")
    run(folder, "dvc", "repro", name)
    assert "Each lap" in (folder / "figures" / name / "README.md").read_text(encoding="utf-8")
    assert (
        kept == {path: path.stat().st_mtime_ns for path in folder.glob("build/cases/*/*/*")} != {}
    )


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
