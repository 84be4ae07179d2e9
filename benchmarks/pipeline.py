"""A fresh clone of this commit against one of the last release: `make`, its tests, and full scale.

Both start with empty caches of packages, compiled code and cases, and use every core. They take
turns, so that the two times of a ratio are taken close together.
"""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Result

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "33ae605"


class Made(NamedTuple):
    """Each line that make printed, with its time since the start, and the whole time."""

    lines: list[tuple[float, str]]
    seconds: float

    @property
    def ready(self) -> float:
        """When the set-up was done."""
        return next(at for at, line in self.lines if line.startswith("params.yaml is valid"))

    @property
    def tests(self) -> str:
        """pytest's last line."""
        return [line.strip("= \n") for _, line in self.lines if " passed" in line][-1]


def _make(folder: Path, target: str) -> Made:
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
    if process.returncode:
        ending = "".join(line for _, line in lines[-30:])
        raise RuntimeError(f"`make {target}` failed at {folder.name}:\n{ending}")
    return Made(lines, time.perf_counter() - began)


def _clone(commit: str, home: Path) -> Path:
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, home / commit], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=home / commit, check=True)
    return home / commit


def _ratio(
    name: str, seconds: Sequence[float], most: float | None = None, more: str = ""
) -> Result:
    ours, theirs = seconds
    detail = f"{ours:.0f} s against {theirs:.0f} s{more}"
    return Result(f"{name}, time over the release's", ours / theirs, "×", detail, at_most=most)


def _memory(profile: str, folder: Path) -> Result:
    usage = json.loads((folder / "build/usage.json").read_bytes())
    peak = max(stage["peak_gb"] for stage in usage.values())
    return Result(f"Peak memory, {profile}", peak, " GB", "of two notebooks at once", at_most=3)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as home:
        clones = [_clone(commit, Path(home)) for commit in ("HEAD", RELEASE)]
        made = [_make(clone, "all") for clone in clones]
        yield _ratio("Set-up", [x.ready for x in made])
        yield _ratio("`make`", [x.seconds - x.ready for x in made], 1.1)
        yield _memory("laptop profile", clones[0])
        made = [_make(clone, "test") for clone in clones]
        counts = f"; {made[0].tests} against {made[1].tests}"
        yield _ratio("`make test`", [x.seconds for x in made], more=counts)
        yield _ratio("`make paper`", [_make(clone, "paper").seconds for clone in clones])
        yield _memory("paper profile", clones[0] / "build/paper")
