"""A fresh clone of this commit against one of the last release: `make`, its tests, and a sizing.

Both start with empty caches of packages, compiled code and cases, and use every core. They take
turns, so that the two times of a ratio are taken close together.
"""

import json
import os
import pickle
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Result, timed
from benchmarks.sizing import CELL, COSTS
from benchmarks.tariffs import commercial_site

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "33ae605"
READY = "params.yaml is valid", "Laid out"  # the first line after the set-up
# Both versions run this. It prints its processor seconds, and the size with its value and price.
SIZING = f"""
import pickle, sys, time
from storagelab import AgingModel, Tariff, size_battery
terms, load = pickle.load(sys.stdin.buffer)
size = dict(zip(("energy_kwh", "power_kw"), map(float, sys.argv[1:])))
cell, began = AgingModel.from_datasheet(**{CELL}), time.process_time()
best = size_battery(Tariff(*terms), load, aging=cell, **{COSTS}, **size).nearest
print(time.process_time() - began, *best.iloc[:2], best.net_present_value, best.investment)
"""


class Made(NamedTuple):
    """Each line that make printed, with its time since the start, and the whole time."""

    lines: list[tuple[float, str]]
    seconds: float

    @property
    def ready(self) -> float:
        """When the set-up was done."""
        return next(at for at, line in self.lines if line.startswith(READY))

    @property
    def tests(self) -> str:
        """pytest's last line."""
        return [line.strip("= \n") for _, line in self.lines if " passed" in line][-1]


def _variables(folder: Path) -> dict[str, str]:
    ours = ("MAKE", "MFLAGS", "NUMBA_", "PYTHONPATH", "PYTHONDONTWRITE", "STORAGELAB_")
    variables = {name: x for name, x in os.environ.items() if not name.startswith(ours)}
    places = variables["PATH"].split(os.pathsep)
    variables["PATH"] = os.pathsep.join(x for x in places if not Path(x).is_relative_to(ROOT))
    return variables | {"XDG_CACHE_HOME": f"{folder}.cache", "PYTHONUNBUFFERED": "1"}


def _python(folder: Path, *arguments: str, given: bytes = b"", **variables: str) -> bytes:
    command = [str(folder / ".venv/bin/python"), "-c", *arguments]
    return subprocess.check_output(
        command, cwd=folder, env=_variables(folder) | variables, input=given
    )


def _make(folder: Path, target: str) -> Made:
    began = time.perf_counter()
    with subprocess.Popen(
        ["make", target],
        cwd=folder,
        env=_variables(folder),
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


def _regenerating(ours: Path, release: Path) -> Iterator[Result]:
    made = [_make(ours, "all"), _make(release, "paper")]
    yield _ratio("Set-up", [x.ready for x in made])
    yield _ratio("All figures at the papers' counts", [x.seconds - x.ready for x in made], 0.5)
    usage = json.loads((ours / "build/usage.json").read_bytes())
    peak = max(stage["peak_gb"] for stage in usage.values())
    stages = ", ".join(f"{name} {stage['seconds']} s" for name, stage in usage.items())
    yield Result("Peak memory", peak, " GB", stages, at_most=3)


def _example_seconds(clone: Path) -> list[float]:
    """The README's Python example: with no compiled code kept, and again."""
    page = (clone / "README.md").read_text(encoding="utf-8")
    code = re.findall(r"(?s)```python\n(.*?)```", page)[0]
    call = partial(_python, clone, code, NUMBA_CACHE_DIR=f"{clone}.example")
    return [timed(call, 1)[0] for _ in range(2)]


def _calling(ours: Path, release: Path) -> Iterator[Result]:
    first, second = zip(_example_seconds(ours), _example_seconds(release), strict=True)
    yield _ratio("The README's example, first call", first, 0.5)
    yield _ratio("The README's example, second call", second)

    tariff, load = commercial_site()
    given = pickle.dumps(((tariff.buy_per_kwh, tariff.sell_per_kwh, 15), load))

    def size(clone: Path, *sizes: float) -> list[float]:
        return list(map(float, _python(clone, SIZING, *map(str, sizes), given=given).split()))

    (seconds, *_, value, price), (their_seconds, kwh, kw, *_) = size(ours), size(release)
    yield _ratio("Sizing on quarter-hours, processor", [seconds, their_seconds], 1 / 3)
    lost = (size(ours, kwh, kw)[3] - value) / price
    detail = f"of the investment; {kwh:g} kWh and {kw:g} kW, valued by today's defaults"
    yield Result("Value below that of the release's size", 100 * lost, "%", detail, at_most=0.5)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as home:
        clones = [_clone(commit, Path(home)) for commit in ("HEAD", RELEASE)]
        yield from _regenerating(*clones)
        yield from _calling(*clones)
        made = [_make(clone, "test") for clone in clones]
        counts = f"; {made[0].tests} against {made[1].tests}"
        yield _ratio("`make test`", [x.seconds for x in made], 0.6, counts)
