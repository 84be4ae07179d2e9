"""Where a sweep's cases run: in local processes, or on a Dask cluster."""

import os
import pickle
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import cloudpickle
import numpy as np
from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController

from storagelab.core.digest import module_state
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled_before_a_change
from storagelab.core.notices import abbreviate, warn
from storagelab.core.processes import become_worker
from storagelab.core.versions import versions
from storagelab.core.workspace import SHARING_CORES, working_copy

CONNECT_SECONDS = 15


class Setting(NamedTuple):
    """What a worker must share with the sweep: versions by package, and states by module."""

    versions: dict[str, str]
    modules: dict[str, str]


class OtherCodeError(Exception):
    """A worker's setting is not the sweep's. The message names what differs."""


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> ThreadpoolController:
    """Finding the pools takes milliseconds, so look again only after an import."""
    return ThreadpoolController()


@lru_cache(maxsize=1)
def _unpack(job: bytes) -> Any:
    return pickle.loads(job)


def _solve(job: bytes, number: int, packed_case: bytes) -> tuple[int, bytes]:
    """One case. All goes in and out pickled, so that it makes no difference where this runs."""
    (function, seed), case = _unpack(job), pickle.loads(packed_case)
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
    try:
        # The number of BLAS threads changes the order of sums, and with it the last digits.
        with _thread_pools(len(sys.modules)).limit(limits=1):
            return number, cloudpickle.dumps(function(case, rng))
    except Exception as error:
        error.add_note(f"in case {number} of the sweep: {case!r:.200}")
        raise


@lru_cache(maxsize=1)
def _require(packed_setting: bytes) -> None:
    """Refuse to work with other code than the sweep's own process has. Asked once a sweep."""
    setting, _ = pickle.loads(packed_setting)
    # A package that is missing here cannot give a wrong result.
    differing = [name for name, x in versions().items() if setting.versions.get(name, x) != x]
    for name, state in setting.modules.items():
        try:
            if module_state(name) != state:
                differing.append(name)
        except ImportError:
            differing.append(name)
    if differing := differing or compiled_before_a_change(setting.modules):
        raise OtherCodeError(abbreviate(differing))


@cache
def _find_study_folders() -> None:
    """A cluster's worker takes them from the working copy in which it was started."""
    with suppress(InputError):
        sys.path.insert(0, str(working_copy() / "notebooks"))


def _solve_elsewhere(packed_setting: bytes, *arguments: Any) -> tuple[int, bytes]:
    _find_study_folders()
    _require(packed_setting)
    return _solve(*arguments)


def _pack(setting: Setting) -> bytes:
    """With a mark of its own, so that a worker that lives on checks each sweep afresh."""
    return pickle.dumps((setting, uuid4()))


def _own_share(workers: int) -> int:
    """All the workers, or half while the pipeline runs another notebook beside this one."""
    count, mark = workers or cpu_count(), os.environ.get(SHARING_CORES)
    return max(count // 2, 1) if mark and Path(mark).exists() else count


def locally(
    job: bytes, cases: Mapping[int, Any], setting: Setting, workers: int
) -> Iterator[tuple[int, bytes]]:
    """Each case's number and pickled result, as they finish.

    Workers that have other code than this process are replaced. If the new ones, which load it
    from disk, differ too, this process solves the cases itself.
    """
    due = dict(cases)
    while due and (count := _own_share(workers)) == 1:
        number = next(iter(due))
        yield _solve(job, number, cloudpickle.dumps(due.pop(number)))
    if len(due) > 1:
        for _ in range(2):  # joblib ends its workers after an error, and then starts new ones
            options = {"max_nbytes": None, "initializer": become_worker, "initargs": (os.getpid(),)}
            parallel = Parallel(count, return_as="generator_unordered", **options)
            solve = partial(delayed(_solve_elsewhere), _pack(setting), job)
            try:
                for number, packed in parallel(
                    solve(n, cloudpickle.dumps(case)) for n, case in list(due.items())
                ):
                    del due[number]
                    yield number, packed
                return
            except OtherCodeError as error:
                differing = str(error)
        warn(
            f"{differing} is not the same here as on disk, so this sweep runs on one core, with "
            "the code that is loaded here."
        )
    for number, case in due.items():
        yield _solve(job, number, cloudpickle.dumps(case))


def on_cluster(
    job: bytes, cases: Mapping[int, Any], setting: Setting, address: str
) -> Iterator[tuple[int, bytes]]:
    """The same from a Dask scheduler, which gives a lost worker's cases to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            'scheduler is set, but Dask is not installed: pip install "dask[distributed]"'
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler: no Dask scheduler answers at {address} ({error})") from None
    with client:
        if not client.nthreads():
            print(f"Waiting for a worker to join {address}.", file=sys.stderr)
        shared = client.submit(bytes, job)  # a task, so that it outlives the worker that holds it
        packed = _pack(setting)
        futures = [
            client.submit(_solve_elsewhere, packed, shared, n, cloudpickle.dumps(case), pure=False)
            for n, case in cases.items()
        ]
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        except OtherCodeError as error:
            raise InputError(
                f"a Dask worker has another version of {error}. Give it the same code and "
                "packages, start it in a working copy, and restart this kernel."
            ) from None
