"""Independent cases on all cores, each with its own seed, kept as they finish."""

import pickle
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import cloudpickle
import numpy as np
from tqdm import tqdm

from storagelab.files import write_file
from storagelab.solve.digest import Digest, environment
from storagelab.solve.workers import locally, on_cluster

Case = TypeVar("Case")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Sweep:
    """Runs `function(case, rng)` for every case and returns the results in order.

    A case's random generator depends on `seed` and on its place in the list alone, so the results
    depend neither on `workers` (0 for one a core) nor on whether a Dask `scheduler` runs them.
    The first case to fail stops the sweep.

    With a `folder`, each result is kept there under a hash of the case, the seed, the function's
    code and all that it reads, and is not solved again. The function must read no files.
    """

    seed: int = 0
    workers: int = 0
    folder: Path | None = None
    scheduler: str | None = None

    def __call__(
        self,
        function: Callable[[Case, np.random.Generator], Result],
        cases: Iterable[Case],
        label: str = "cases",
    ) -> list[Result]:
        due = dict(enumerate(cases))
        paths: dict[int, Path] = {}
        results: dict[int, Result] = {}
        if self.folder:
            digest = Digest()
            folder = self.folder / digest((environment(), function, self.seed)).hex()[:24]
            paths = {n: folder / digest((n, case)).hex()[:24] for n, case in due.items()}
        for number, path in paths.items():
            with suppress(OSError, EOFError, pickle.UnpicklingError):  # not there, or not whole
                results[number] = pickle.loads(path.read_bytes())
                del due[number]
        if due:
            job, total = cloudpickle.dumps((function, self.seed)), len(due) + len(results)
            finished = (
                on_cluster(job, due, self.scheduler)
                if self.scheduler
                else locally(job, due, self.workers)
            )
            bar = tqdm(finished, label, total, leave=False, initial=len(results), mininterval=0.5)
            for number, packed in bar:
                results[number] = pickle.loads(packed)
                if paths:
                    write_file(paths[number], packed)
        return [results[number] for number in sorted(results)]
