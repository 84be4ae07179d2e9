"""Running notebooks two at a time, ahead of their stages."""

import json
import os
import re

import pytest

from storagelab import cli
from storagelab.core.workspace import SHARING_CORES, template
from storagelab.inputs.params import read_yaml
from storagelab.pipeline.ahead import run_ahead, waiting_for
from storagelab.pipeline.shortcut import hand_over, taken_over
from storagelab.sweep.cases import Sweep
from tests.scratch import edit, run
from tests.toy import metrics, toy_copy, write_notebook

STAGES = read_yaml(template() / "dvc.yaml")["stages"]
A, B = "01_storage_technologies", "11_your_own_data"
# Each notebook counts its runs, and ends only once the other has begun.
MEET = """
import time
with (report.root / f"{report.name}.runs").open("a") as runs:
    runs.write("x")
deadline = time.monotonic() + 120
while len(list(report.root.glob("*.runs"))) < 2:
    assert time.monotonic() < deadline
    time.sleep(0.05)
report.metric("seed", params.seed)
report.finish()
"""


@pytest.fixture
def pair(tmp_path):
    folder = toy_copy(tmp_path / "copy")
    edit(folder / "params.yaml", "workers: 0", "workers: 2")
    stages = {name: STAGES[name] for name in ("stamp", "ahead", A, B)}
    (folder / "dvc.yaml").write_text(json.dumps({"stages": stages}))
    for name in (A, B):
        write_notebook(folder, name, MEET)
    return folder


def runs(folder):
    return [len((folder / f"{name}.runs").read_text()) for name in (A, B)]


def test_a_notebook_waits_for_the_stages_that_make_its_inputs():
    first = STAGES["ahead"]["cmd"].split()[2:]
    waiting = waiting_for(STAGES, first)
    notebooks = sorted(path.stem for path in template().glob("notebooks/*.ipynb"))
    assert sorted(waiting) == notebooks
    assert list(waiting)[: len(first)] == first
    assert waiting["06_sardinia_grid"] == set()
    assert waiting["03_realtime_sizing"] == {"00_data"}
    assert waiting["10_scorecard"] == set(notebooks[1:10])


def test_a_readers_own_stages_and_frozen_ones_are_left_to_dvc():
    stages = {
        "fetch": {"cmd": "python fetch.py", "outs": [{"data/own/load.csv": {"cache": False}}]},
        "a": {"cmd": "storagelab run a", "deps": ["data/own"]},
        "b": {"cmd": "storagelab run b", "frozen": True},
        "c": {"cmd": "storagelab run c && echo done"},
        "d": {"cmd": "storagelab run d", "deps": ["data/owner"]},
    }
    assert waiting_for(stages, ["gone", "d"]) == {"d": set(), "a": {"fetch"}}


@pytest.mark.pipeline
def test_two_notebooks_run_at_once_and_only_once_unless_forced(pair):
    log = run(pair, "dvc", "repro")
    assert re.findall("Running stage '(.*)'", log) == ["stamp", "ahead", A, B]
    assert log.count("ran ahead") == 2
    assert (pair / "build/notebooks" / f"{A}.ipynb").exists()
    usage = (pair / "build/usage.json").read_bytes()
    run_ahead(pair)
    assert runs(pair) == [1, 1]
    assert b"ahead" in usage and (pair / "build/usage.json").read_bytes() == usage
    assert "ran ahead" not in run(pair, "dvc", "repro", "--force", B)
    assert runs(pair) == [1, 2]


@pytest.mark.pipeline
def test_a_run_whose_inputs_or_results_changed_since_is_not_taken_over(pair, monkeypatch):
    monkeypatch.chdir(pair)
    run_ahead(pair)
    edit(saved := pair / "figures" / A / "metrics.json", "1", "7")
    assert not taken_over(pair, A)
    edit(saved, "7", "1")
    assert taken_over(pair, A)
    hand_over(pair, A)
    monkeypatch.setattr("storagelab.pipeline.book.build.build_book", lambda root: root)
    cli._book(None)
    assert not taken_over(pair, A)
    hand_over(pair, B)
    edit(pair / "params.yaml", "seed: 1", "seed: 2")
    run(pair, "storagelab", "run", B)
    assert metrics(pair, B) == {"seed": 2}


@pytest.mark.pipeline
@pytest.mark.parametrize(
    ("fault", "cause"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "died")]
)
def test_a_failure_is_left_to_its_own_stage_and_loses_no_other_result(pair, fault, cause):
    write_notebook(pair, A, fault)
    (pair / f"{A}.runs").touch()
    log = run(pair, "dvc", "repro", fails=True)
    assert f"{A} failed. Its own stage" in log
    assert cause in log.partition(f"Running stage '{A}'")[2]
    assert taken_over(pair, B)


def test_nothing_runs_ahead_with_one_worker(pair):
    edit(pair / "params.yaml", "workers: 2", "workers: 1")
    run_ahead(pair)
    assert not (pair / "build").exists()


def test_a_sweep_takes_the_other_core_once_it_is_free(tmp_path, monkeypatch):
    (sharing := tmp_path / "sharing").touch()
    monkeypatch.setenv(SHARING_CORES, str(sharing))

    def where(case, rng):
        if case == 1:
            sharing.unlink()
        return os.getpid()

    here = [pid == os.getpid() for pid in Sweep(workers=2)(where, range(4))]
    assert here == [True, True, False, False]
