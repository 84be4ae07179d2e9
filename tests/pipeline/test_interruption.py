"""A stage that is stopped leaves no process behind."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.toy import SEEDED, toy_copy, write_notebook

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="sends signals")]
SWEEP = """import os, time
from storagelab.sweep.cases import Sweep
def wait(case, rng):
    open(f"worker_{os.getpid()}", "w").close()
    time.sleep(300)
Sweep(workers=2)(wait, range(2))"""


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_the_kernel_and_its_workers_end_with_the_stage(tmp_path, stop):
    copy = toy_copy(tmp_path / "copy")
    write_notebook(copy, SEEDED, SWEEP)
    with (log := tmp_path / "log").open("wb") as output:
        stage = subprocess.Popen(
            [sys.executable, "-m", "storagelab", "run", SEEDED],
            cwd=copy,
            stdout=output,
            stderr=output,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    until(lambda: len(list(copy.glob("notebooks/worker_*"))) == 2)
    family = psutil.Process(stage.pid).children(recursive=True)
    os.killpg(stage.pid, getattr(signal, stop))
    stage.wait(60)
    until(lambda: all(map(has_ended, family)))
    assert len(family) >= 3
    if stop == "SIGINT":
        said = [line.rpartition("\r")[2] for line in log.read_bytes().decode().split("\n")]
        assert [line[:23] for line in said if line.strip()] == ["storagelab: interrupted"]
