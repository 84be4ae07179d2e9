import os
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from copy import copy
from dataclasses import replace
from typing import get_type_hints

import numpy as np
import pandas as pd
import pytest

from storagelab import Battery, read_feeder
from storagelab.core.digest import Digest, module_state
from storagelab.core.workspace import PACKAGE
from storagelab.sweep.cases import Sweep


def draws(**options):
    return Sweep(**options)(lambda case, rng: case + rng.random(), range(7))


def test_each_case_has_its_own_seed_whatever_the_workers():
    by_hand = [
        n + np.random.default_rng(s).random()
        for n, s in enumerate(np.random.SeedSequence(3).spawn(7))
    ]
    assert draws(seed=3, workers=1) == draws(seed=3, workers=2) == by_hand
    assert draws(seed=4, workers=1) != by_hand


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failed_case_is_named(workers):
    with pytest.raises(ZeroDivisionError) as caught:
        Sweep(workers=workers)(lambda case, rng: 1 / case, [2, 1, 0])
    assert "case 2 of the sweep: 0" in caught.value.__notes__[0]


def cell(code, **variables):
    """The function `f` as a notebook would define it."""
    space = {"__name__": "__main__", "np": np, **variables}
    exec(textwrap.dedent(code), space)
    return space["f"]


NOTEBOOK = """
    def helper(x):
        return x * factor + 1
    def f(case, rng):
        print("solving")
        return sum(helper(value) for value in data) + case
"""


def test_only_a_real_change_solves_again(tmp_path, capsys):
    def solved(code=NOTEBOOK, cases=(1, 2), seed=0, **changes):
        variables = {"factor": 2, "data": np.arange(3), "caption": "old", **changes}
        results = Sweep(seed, 1, tmp_path)(cell(code, **variables), cases)
        return results, capsys.readouterr().out.count("solving")

    assert solved() == ([10, 11], 2)
    assert (
        solved() == solved(caption="new") == solved("\n    # moved\n" + NOTEBOOK) == ([10, 11], 0)
    )
    assert solved(cases=(1, 5)) == ([10, 14], 1)
    assert solved(seed=1) == ([10, 11], 2)
    assert solved(factor=3) == ([13, 14], 2)
    assert solved(data=np.arange(4)) == ([17, 18], 2)
    assert solved(NOTEBOOK.replace("+ 1", "+ 2")) == ([13, 14], 2)
    for path in tmp_path.glob("*/*"):
        path.write_bytes(path.read_bytes()[:-2])
    assert solved() == ([10, 11], 2)


def test_using_a_class_leaves_its_modules_state_as_it_was(tmp_path, monkeypatch):
    """Python notes in a class that it was pickled, and from 3.14 what its annotations are."""
    (tmp_path / "annotated.py").write_text("class Store:\n    energy_kwh: float = 1.0\n")
    monkeypatch.syspath_prepend(tmp_path)
    before, store = module_state("annotated"), sys.modules["annotated"].Store
    assert get_type_hints(type(copy(store()))) == {"energy_kwh": float}
    assert module_state("annotated") == before


def test_digest_tells_values_apart_and_not_copies():
    def things():
        time = pd.date_range("2020", periods=3, freq="h")
        series = pd.Series([1.0, 2, 3], time)
        feeder = read_feeder("case33")
        return [
            *(1, 1.0, True, "1", b"1", [1], (1,), {1}, {1: 1}, [[1], 2], [[1, 2]], None),
            *(np.zeros(4), np.zeros((2, 2)), np.zeros(4, int), np.array(["a", None])),
            *(
                series,
                series.shift(1, "h"),
                series.tz_localize("UTC"),
                series.rename("x"),
                series + 1,
            ),
            *(
                series.to_frame("a"),
                series.to_frame("b"),
                pd.DataFrame({"a": ["x"]}),
                pd.DataFrame({"a": ["y"]}),
            ),
            *(
                Battery(1, 1),
                Battery(1, 2),
                Battery(1, 1).soc,
                Battery(1, 1).limits,
                Battery(1, 2).soc,
            ),
            *(
                feeder,
                replace(feeder, base_kv=11),
                np.random.default_rng(0),
                np.random.default_rng(1),
            ),
            *(np.sin, np.cos, np.mean, np.median, np, pd),
            *(cell(f"class f:\n def g(self): return {n}")() for n in (1, 2)),
            *(cell(f"import functools\nf = functools.cache(lambda: {n})") for n in (1, 2)),
            *(
                cell(f"import dataclasses\n@dataclasses.dataclass\nclass f:\n x: int = {n}")
                for n in (1, 2)
            ),
        ]

    hashes = [Digest()(thing) for thing in things()]
    assert len(set(hashes)) == len(hashes)
    assert hashes == [Digest()(thing) for thing in things()]


def script(tmp_path, code, **options):
    (tmp_path / "run.py").write_text(textwrap.dedent(code))
    return subprocess.Popen(
        [sys.executable, "run.py"], cwd=tmp_path, text=True, stdout=subprocess.PIPE, **options
    )


@pytest.mark.parametrize("imported", ["at the top", "in the function"])
def test_a_changed_model_is_never_served_stale(tmp_path, imported):
    """The function uses finance.py, which uses errors.py; only the latter changes."""
    shutil.copytree(PACKAGE, tmp_path / "storagelab")
    line = "from storagelab.models import finance"
    code = f"""
        from pathlib import Path
        from storagelab.sweep.cases import Sweep
        {line if imported == "at the top" else ""}
        def f(case, rng):
            {line if imported == "in the function" else ""}
            print("solving", finance.__name__)
        Sweep(0, 1, Path("cases"))(f, [1])
    """
    assert "solving" in script(tmp_path, code).communicate()[0]
    with (tmp_path / "storagelab/report/style.py").open("a") as file:
        file.write("WIDTH = 9\n")
    assert "solving" not in script(tmp_path, code).communicate()[0]
    with (tmp_path / "storagelab/core/errors.py").open("a") as file:
        file.write("CHANGED = 1\n")
    assert "solving" in script(tmp_path, code).communicate()[0]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "nothing happened"
        time.sleep(0.02)


@pytest.mark.skipif(os.name == "nt", reason="kills a process group")
def test_a_killed_sweep_resumes_with_the_same_results(tmp_path):
    code = """
        import time
        from pathlib import Path
        from storagelab.sweep.cases import Sweep
        def f(case, rng):
            while case >= 4 and Path("hold").exists():
                time.sleep(0.02)
            with open("log", "a") as log:
                log.write(f"{case} ")
            return case + rng.random()
        print(Sweep(5, WORKERS, Path("cases"))(f, range(7)))
    """
    (tmp_path / "hold").touch()
    run = script(tmp_path, code.replace("WORKERS", "1"), start_new_session=True)
    try:
        wait_for(lambda: len(list(tmp_path.glob("cases/*/[!.]*"))) == 4)
    finally:
        os.killpg(run.pid, signal.SIGKILL)
        run.communicate()
    (tmp_path / "hold").unlink()
    resumed = script(tmp_path, code.replace("WORKERS", "2")).communicate()[0]
    assert resumed.strip() == str(draws(seed=5, workers=1))
    assert sorted((tmp_path / "log").read_text().split()) == list("0123456")


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path):
    distributed = pytest.importorskip("distributed")
    marker = tmp_path / "killed"

    def f(case, rng):
        if case == 3 and not marker.exists():
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return case + rng.random(), os.getpid()

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard"]
        workers = [subprocess.Popen(command, cwd=tmp_path) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            values, pids = zip(*Sweep(5, scheduler=address)(f, range(7)), strict=True)
            assert [worker.poll() is None for worker in workers].count(True) == 1
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert list(values) == draws(seed=5, workers=1)
    assert {*pids, int(marker.read_text())} == {worker.pid for worker in workers}
