"""Timing, and the row that a benchmark reports."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TypeVar

import psutil
from threadpoolctl import threadpool_limits

from storagelab.core.notices import print_utf8

Value = TypeVar("Value")


def timed(function: Callable[[], Value], repeats: int = 3) -> tuple[float, Value]:
    """The shortest of `repeats` times in seconds, and the function's value."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        value = function()
        times.append(time.perf_counter() - began)
    return min(times), value


def peak_gb() -> float:
    """The most memory that this process has held so far."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e9
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e6)


@dataclass(frozen=True)
class Result:
    """A measured figure, which should be `at_least` or `at_most` its target."""

    name: str
    measured: float
    unit: str
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    def __str__(self) -> str:
        if self.at_least is not None:
            target, met = f"≥ {self.at_least:g}", self.measured >= self.at_least
        elif self.at_most is not None:
            target, met = f"≤ {self.at_most:g}", self.measured <= self.at_most
        else:
            return f"| {self.name} | {self.measured:.3g}{self.unit} | | | {self.detail} |"
        cells = f"{self.measured:.3g}{self.unit}", target + self.unit, "yes" if met else "NO"
        return f"| {' | '.join([self.name, *cells, self.detail])} |"


def print_results(name: str) -> None:
    """Run one benchmark, on one thread."""
    print_utf8()
    benchmark = import_module(f"benchmarks.{name}")
    with threadpool_limits(1):
        for result in benchmark.run():
            print(result, flush=True)
