"""Independent cases on all cores, each with its own seed."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np
from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

Case = TypeVar("Case")
Result = TypeVar("Result")


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> ThreadpoolController:
    """Finding the pools takes milliseconds, so look again only after an import."""
    return ThreadpoolController()


def _solve(
    function: Callable[[Case, np.random.Generator], Result], case: Case, seed: int, number: int
) -> Result:
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
    try:
        # The number of BLAS threads changes the order of sums, and with it the last digits.
        with _thread_pools(len(sys.modules)).limit(limits=1):
            return function(case, rng)
    except Exception as error:
        error.add_note(f"in case {number} of the sweep: {case!r:.200}")
        raise


@dataclass(frozen=True)
class Sweep:
    """Runs `function(case, rng)` for every case and returns the results in order.

    A case's random generator depends on `seed` and on its place in the list alone, so the results
    do not depend on `workers` (0 for one a core). The first case to fail stops the sweep.
    """

    seed: int = 0
    workers: int = 0

    def __call__(
        self,
        function: Callable[[Case, np.random.Generator], Result],
        cases: Iterable[Case],
        label: str = "cases",
    ) -> list[Result]:
        jobs = [delayed(_solve)(function, case, self.seed, n) for n, case in enumerate(cases)]
        parallel = Parallel(self.workers or cpu_count(), return_as="generator", max_nbytes=None)
        return list(tqdm(parallel(jobs), desc=label, total=len(jobs), leave=False, mininterval=0.5))
