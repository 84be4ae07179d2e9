"""A stage's time and memory, with those of its kernel and workers."""

import json
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import psutil

from storagelab.core.files import write_file

SAMPLE_SECONDS = 0.25
SAMPLES_PER_SEARCH = 4  # to find the children takes a look at every process of the machine


@contextmanager
def timed(stage: str) -> Iterator[None]:
    """Print how long a stage took that is too small for `metered`."""
    began = time.perf_counter()
    yield
    print(f"{stage} took {time.perf_counter() - began:.1f} s.", flush=True)


def _keep(stage: str, used: Mapping[str, float], root: Path) -> None:
    # Each has a file of its own too, since two stages may end at once.
    write_file(root / "build" / "usage" / f"{stage}.json", json.dumps(used).encode())
    usage = {}
    for path in root.glob("build/usage/*.json"):
        with suppress(ValueError):  # a damaged record is left out
            usage[path.stem] = json.loads(path.read_bytes())
    write_file(root / "build" / "usage.json", json.dumps(usage, indent=1, sort_keys=True).encode())


@contextmanager
def metered(stage: str, root: Path) -> Iterator[None]:
    """Print what the block used, and keep that in build/usage.json.

    Memory is the largest sampled sum of resident sets, so shared pages count in each process.
    """
    me, done = psutil.Process(), threading.Event()
    cpu_seconds: dict[int, float] = {}
    totals, earlier = [0], sum(me.cpu_times()[:2])

    def sample() -> None:
        for turn in count():
            if turn % SAMPLES_PER_SEARCH == 0:
                family = me, *me.children(recursive=True)
            totals.append(0)
            for process in family:
                with suppress(psutil.Error):  # it may just have ended
                    totals[-1] += process.memory_info().rss
                    cpu_seconds[process.pid] = sum(process.cpu_times()[:2])
            if done.wait(SAMPLE_SECONDS):
                return

    began, watcher = time.perf_counter(), threading.Thread(target=sample, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
    seconds, peak_gb = round(time.perf_counter() - began), round(max(totals) / 1e9, 2)
    print(f"{stage} took {seconds} s and {peak_gb:.1f} GB.", flush=True)
    cpu = round(sum(cpu_seconds.values()) - earlier)
    used = {"seconds": seconds, "cpu_seconds": cpu, "peak_gb": peak_gb}
    with suppress(PermissionError):  # on Windows, while another stage reads or writes the record
        _keep(stage, used, root)
