"""What macOS and Windows bring: litter in folders, code pages, and files that are held open."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from storagelab.core.files import result_files, write_file, write_results
from storagelab.pipeline.fingerprint import inputs_of
from storagelab.pipeline.stage import run_stage
from tests.scratch import run
from tests.toy import SEEDED, metrics, toy_copy, write_notebook

LITTER = [".DS_Store", "._a.py", "Thumbs.db", "desktop.ini", "~$site.xlsx", ".~lock.site.csv#"]
SAVE = "report.metric('seed', params.seed)", "report.finish()"


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(folder := toy_copy(tmp_path / "{a} {0} {{copy} [é]"))
    write_notebook(folder, SEEDED, *SAVE)
    return folder


@pytest.mark.slow
def test_a_stage_runs_under_braces_and_litter_leaves_it_up_to_date(copy):
    run(copy, "dvc", "repro", SEEDED)
    assert metrics(copy, SEEDED) == {"seed": 1}
    before = inputs_of(copy, SEEDED)
    for folder in ("data/own", "notebooks", "notebooks/planning", f"figures/{SEEDED}"):
        for name in LITTER:
            (copy / folder / name).write_bytes(b"\0")
    assert inputs_of(copy, SEEDED) == before
    assert f"Stage '{SEEDED}' didn't change" in run(copy, "dvc", "repro", SEEDED)


def test_litter_is_no_result(tmp_path):
    for name in ["a.csv", *LITTER]:
        (tmp_path / name).touch()
    assert result_files(tmp_path) == [tmp_path / "a.csv"]


def test_output_that_is_redirected_is_utf8_whatever_the_code_page(tmp_path):
    rows = "".join(f"2024-01-15 {hour:02}:00,{hour}\n" for hour in range(24))
    (path := tmp_path / "meter.csv").write_text(f"time,Load − PV [kW]\n{rows}", encoding="utf-8")
    command = [sys.executable, "-m", "storagelab", "inspect", path]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Load − PV" in printed.decode("utf-8")


@contextmanager
def held_open(path):
    """Windows lets no open file be moved, replaced or deleted. Elsewhere that is played."""

    def refusing(act):
        def acting(*paths, **options):
            if path in map(Path, paths):
                raise PermissionError(13, "The process cannot access the file")
            return act(*paths, **options)

        return acting

    with path.open("rb"), pytest.MonkeyPatch.context() as patch:
        for name in () if os.name == "nt" else ("rename", "replace", "unlink"):
            patch.setattr(os, name, refusing(getattr(os, name)))
        yield


def everything(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("name", ["b.csv", "dropped.csv", "mine.csv"])
def test_an_open_file_stops_new_results_before_any_is_replaced(tmp_path, name):
    write_results(folder := tmp_path / "study", {"a.csv": b"1", "b.csv": b"1", "dropped.csv": b"1"})
    (folder / "mine.csv").write_bytes(b"mine")
    before, new = everything(tmp_path), {"a.csv": b"2", "b.csv": b"2", "mine.csv": b"2"}
    with held_open(folder / name), pytest.raises(PermissionError, match=f"{name} .* Close it"):
        write_results(folder, new)
    assert everything(tmp_path) == before
    write_results(folder, new)
    assert {path.name: path.read_bytes() for path in result_files(folder)} == new


def test_an_open_file_that_is_no_result_stops_nothing(tmp_path):
    write_results(folder := tmp_path / "study", {"a.csv": b"1"})
    (folder / "notes.xlsx").touch()
    with held_open(folder / "notes.xlsx"):
        write_results(folder, {"a.csv": b"2"})
    assert (folder / "a.csv").read_bytes() == b"2"


def test_an_open_file_is_kept_and_named(tmp_path):
    write_file(path := tmp_path / "table.csv", b"1")
    with held_open(path), pytest.raises(PermissionError, match=r"table\.csv .* Close it"):
        write_file(path, b"2")
    assert everything(tmp_path) == {path: b"1"}


def test_a_stage_names_an_open_result_before_it_computes(copy):
    write_results(copy / "figures" / SEEDED, {"a.csv": b"1"})
    write_notebook(copy, SEEDED, "1 / 0")
    with (
        held_open(copy / "figures" / SEEDED / "a.csv"),
        pytest.raises(PermissionError, match=r"a\.csv .* Close it"),
    ):
        run_stage(SEEDED, copy)
