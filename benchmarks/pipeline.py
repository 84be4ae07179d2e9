"""A fresh clone of this commit against one of the first release: set-up, `dvc repro`, `make test`.

Both start with empty caches of packages, compiled code and cases, and use every core.
"""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Result

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "9dea77f"
TARGETS = {"Set-up, until the first stage starts": 4, "`dvc repro`": 2.5, "`make test`": 2}


class Clone(NamedTuple):
    """The seconds for each of `TARGETS`, each stage's usage, and pytest's last line."""

    seconds: list[float]
    usage: dict[str, dict[str, float]]
    tests: str


def _make(folder: Path, target: str) -> tuple[list[tuple[float, str]], bool]:
    """Each line that make prints, with its time since the start; and whether it succeeded."""
    ours = ("MAKE", "MFLAGS", "NUMBA_", "PYTHONPATH", "PYTHONDONTWRITE", "STORAGELAB_")
    variables = {name: x for name, x in os.environ.items() if not name.startswith(ours)}
    places = variables["PATH"].split(os.pathsep)
    variables["PATH"] = os.pathsep.join(x for x in places if not Path(x).is_relative_to(ROOT))
    variables |= {"XDG_CACHE_HOME": f"{folder}.cache", "PYTHONUNBUFFERED": "1"}
    began = time.perf_counter()
    with subprocess.Popen(
        ["make", target],
        cwd=folder,
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        lines = [(time.perf_counter() - began, line) for line in process.stdout or ()]
    return [*lines, (time.perf_counter() - began, "")], not process.returncode


def _measure(commit: str, folder: Path) -> Clone:
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
    made, succeeded = _make(folder, "all")
    if not succeeded:
        raise RuntimeError(f"`make` failed at {commit}:\n{''.join(x for _, x in made[-30:])}")
    ready = next(at for at, line in made if line.startswith("Running stage"))
    usage = json.loads((folder / "build/usage.json").read_bytes())
    tested, _ = _make(folder, "test")  # the release fails one test on most processors
    counts = [line.strip("= \n") for _, line in tested if " passed" in line]
    if not counts:
        raise RuntimeError(f"no test ran at {commit}:\n{''.join(x for _, x in tested[-30:])}")
    return Clone([ready, made[-1][0] - ready, tested[-1][0]], usage, counts[-1])


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as home:
        now, then = (_measure(commit, Path(home, commit)) for commit in ("HEAD", RELEASE))
    for (name, target), theirs, ours in zip(
        TARGETS.items(), then.seconds, now.seconds, strict=True
    ):
        detail = f"{ours:.0f} s against {theirs:.0f} s"
        detail += f"; {now.tests} against {then.tests}" * ("test" in name)
        yield Result(name, theirs / ours, "×", detail, at_least=target)
    peak = max(stage["peak_gb"] for stage in now.usage.values())
    yield Result("Peak memory", peak, " GB", "of two notebooks at once", at_most=3)
