"""`make` runs the notebooks that are due in pairs, each through DVC."""

import os
import re

import pytest

from storagelab.core.workspace import SHARING_CORES
from storagelab.sweep.cases import Sweep
from tests.scratch import edit
from tests.toy import SEEDED, metrics, shell, toy_checkout, write_notebook

PAIR = "00_data", SEEDED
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
def checkout(tmp_path):
    folder = toy_checkout(tmp_path / "checkout")
    edit(folder / "params.yaml", "workers: 0", "workers: 2")
    for name in PAIR:
        write_notebook(folder, name, MEET)
    return folder


@pytest.mark.slow
def test_two_notebooks_run_at_once_and_dvc_records_both(checkout):
    shell(checkout, "make")
    assert re.findall("Running stage '(.*)'", shell(checkout, "make")) == ["fingerprint"]
    assert [(checkout / f"{name}.runs").read_text() for name in PAIR] == ["x", "x"]


@pytest.mark.slow
def test_a_failure_stops_make_with_its_cause_and_loses_no_other_result(checkout):
    write_notebook(checkout, "00_data", "1 / 0")
    (checkout / "00_data.runs").touch()
    assert "ZeroDivisionError" in shell(checkout, "! make")[-600:]
    assert metrics(checkout, SEEDED) == {"seed": 1}


def test_a_sweep_takes_the_other_core_once_it_is_free(tmp_path, monkeypatch):
    (sharing := tmp_path / "sharing").touch()
    monkeypatch.setenv(SHARING_CORES, str(sharing))

    def where(case, rng):
        if case == 1:
            sharing.unlink()
        return os.getpid()

    here = [pid == os.getpid() for pid in Sweep(workers=2)(where, range(4))]
    assert here == [True, True, False, False]
