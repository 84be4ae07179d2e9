"""The long runs of the smoke profile. They start first and work while the other tests do."""

import gc
import json
import os
import subprocess
import sysconfig
from contextlib import suppress
from functools import cache

import psutil
import pytest

from storagelab.core.files import write_file
from storagelab.core.notices import WATCHED
from storagelab.core.processes import collect_garbage_seldom, skip_slow_imports
from storagelab.core.workspace import template
from storagelab.pipeline import init
from tests.scratch import finish, smoke_copy, start


def pytest_configure():
    skip_slow_imports()
    collect_garbage_seldom()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Slow tests go first, and those that wait for a long run last.

    With several workers the waiting ones are one group, which a worker begins with.
    """
    waiting = {item for item in items if "long_runs" in item.fixturenames}
    for item in waiting:
        item.add_marker(pytest.mark.xdist_group("long runs"))
    items.sort(key=lambda item: (item in waiting, not item.get_closest_marker("slow")))


def pytest_collection_finish():
    gc.freeze()  # all that was imported lives on, and need not be searched for garbage


@pytest.fixture(scope="session", autouse=True)
def active_environment():
    """The tests start the programs of this Python, even if it was not activated."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", sysconfig.get_path("scripts"), os.pathsep)
        yield


@pytest.fixture(scope="session", autouse=True)
def profiles_written_once():
    """Many tests lay out a working copy, and most of that time goes to params.yaml."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(init, "profile_text", cache(init.profile_text))
        yield


@pytest.fixture(scope="session", autouse=True)
def early_start(request, worker_id, active_environment):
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
            nbval = "-q", "--nbval-lax", "--nbval-kernel-name", kernel
            unwatched = {WATCHED: ""}  # or a cell that has to compile would print more
            runs["by_hand"] = folder, start(folder, "pytest", *nbval, "notebooks", **unwatched)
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
