"""The two long runs of the smoke profile. They start first and work while the other tests do.

That by nbval starts its processes cold, so its equal bytes also show that warm ones change nothing.
"""

import gc
import json
import os
import subprocess
import sys
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

import psutil
import pytest

from storagelab.core.files import write_file
from storagelab.core.processes import collect_garbage_seldom, skip_slow_imports
from storagelab.core.workspace import template
from storagelab.pipeline import init
from tests.scratch import finish, smoke_copy, start
from tests.warm import COLD, PROGRAMS, warm_python


def pytest_configure(config):
    skip_slow_imports()
    collect_garbage_seldom()
    if not hasattr(config, "workerinput"):  # one server does for all of xdist's workers
        config.add_cleanup((stack := ExitStack()).close)
        os.environ["WARM_PYTHON"] = stack.enter_context(warm_python())


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Slow tests go first, and those that wait for a long run last.

    With several workers the waiting ones are one group, which a worker begins with.
    """
    waiting = {item for item in items if "long_runs" in item.fixturenames}
    for item in waiting:
        item.add_marker(pytest.mark.xdist_group("long runs"))
    long = {x for x in items if x.get_closest_marker("pipeline") or x.get_closest_marker("slow")}
    items.sort(key=lambda item: (item in waiting, item not in long))


def pytest_collection_finish():
    gc.freeze()  # all that was imported lives on, and need not be searched for garbage


@pytest.fixture(scope="session", autouse=True)
def warm_starts():
    """From here on the programs of this environment are active, and start warm."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", os.environ["WARM_PYTHON"])
        patch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{PROGRAMS}", os.pathsep)
        yield


@pytest.fixture(scope="session", autouse=True)
def profiles_written_once():
    """Many tests lay out a working copy, and most of that time goes to params.yaml."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(init, "profile_text", cache(init.profile_text))
        yield


@pytest.fixture(scope="session", autouse=True)
def early_start(request, worker_id, warm_starts):
    if worker_id == "master":  # the only process
        request.getfixturevalue("long_runs")


@pytest.fixture(scope="session")
def long_runs(request, tmp_path_factory):
    from storagelab.pipeline.stage import own_kernel  # only after `skip_slow_imports`

    needed = {name for item in request.session.items for name in item.fixturenames}
    home, runs = tmp_path_factory.mktemp("smoke"), {}
    if "smoke" in needed:
        # Another kernel under the usual name must not be the one that runs the notebooks.
        decoy = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
        write_file(home / "jupyter/kernels/python3/kernel.json", json.dumps(decoy).encode())
        folder = smoke_copy(home / "a {working} copy [é]", workers=2)
        runs["smoke"] = folder, start(folder, "dvc", "repro", JUPYTER_PATH=str(home / "jupyter"))
    with own_kernel() as kernel:
        if "by_hand" in needed:
            folder = smoke_copy(home / "by hand", workers=1)
            nbval = "--nbval-lax", "--nbval-kernel-name", kernel
            runs["by_hand"] = folder, start(folder, "pytest", *nbval, "-q", "notebooks", **COLD)
        yield runs
        for _, process in runs.values():
            if process.poll() is None:
                with suppress(psutil.Error):
                    for child in psutil.Process(process.pid).children(recursive=True):
                        child.kill()
                process.kill()


@pytest.fixture(scope="session")
def committed(tmp_path_factory):
    """The project as git has it, staged changes included. Running `make` changes nothing here."""
    if not (template() / ".git").exists():
        pytest.skip("only git can tell the committed results from those of a later run")
    folder = tmp_path_factory.mktemp("committed")
    export = ["git", "checkout-index", "--all", f"--prefix={folder.as_posix()}/"]
    subprocess.run(export, cwd=template(), check=True)
    return folder


@pytest.fixture(scope="session")
def smoke(long_runs):
    """A working copy after `dvc repro`, and what that printed."""
    return long_runs["smoke"][0], finish(*long_runs["smoke"])


@pytest.fixture(scope="session")
def by_hand(long_runs):
    """A working copy whose notebooks nbval has run and checked."""
    finish(*long_runs["by_hand"])
    return long_runs["by_hand"][0]
