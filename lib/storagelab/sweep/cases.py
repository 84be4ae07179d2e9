"""Independent cases on all cores, each with its own seed, kept as they finish."""

import pickle
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import cloudpickle
import numpy as np
from tqdm import tqdm

from storagelab.core.digest import Digest, module_states
from storagelab.core.files import read_cached, write_cached
from storagelab.core.jit import compiled_before_a_change
from storagelab.core.loaded_modules import warn_of_edits
from storagelab.core.notices import abbreviate, is_watched, warn
from storagelab.core.versions import versions
from storagelab.sweep.workers import Setting, locally, on_cluster

Case = TypeVar("Case")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Sweep:
    """Runs `function(case, rng)` for every case and returns the results in order.

    A case's random generator depends on `seed` and on its place in the list alone, so the results
    depend neither on `workers` (0 for one a core) nor on whether a Dask `scheduler` runs them.
    The first case to fail stops the sweep.

    With a `folder`, each result is kept there under a hash of the case, the seed, the function's
    code and all that it reads as they are in memory, and the packages' versions. It is not solved
    again. The function must read no files.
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
        due, digest = dict(enumerate(cases)), Digest()
        task = digest((function, self.seed))
        keys = {number: digest.branch()((number, case)) for number, case in due.items()}
        setting = Setting(versions(), module_states(digest.modules))
        warn_of_edits(setting.modules)
        paths: dict[int, Path] = {}
        if outdated := compiled_before_a_change(setting.modules):
            warn(
                f"{abbreviate(outdated)} changed after code that uses it was compiled. The old "
                "code may still run, so these cases are not kept. Restart the kernel."
            )
        elif self.folder:
            folder = self.folder / Digest()((task, *setting)).hex()[:24]
            paths = {number: folder / key.hex()[:24] for number, key in keys.items()}

        results: dict[int, Result] = {}
        for number, path in paths.items():
            if kept := read_cached(path):
                results[number] = pickle.loads(kept)
                del due[number]
        if due:
            job, total = cloudpickle.dumps((function, self.seed)), len(due) + len(results)
            finished = (
                on_cluster(job, due, setting, self.scheduler)
                if self.scheduler
                else locally(job, due, setting, self.workers)
            )
            bar = {"initial": len(results), "mininterval": 0.5, "disable": not is_watched()}
            for number, packed in tqdm(finished, label, total, leave=False, **bar):
                results[number] = pickle.loads(packed)
                if paths:
                    write_cached(paths[number], packed)
        return [results[number] for number in sorted(results)]
