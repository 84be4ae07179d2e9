"""Where a sweep's cases run: in local processes, or on a Dask cluster."""

import pickle
import sys
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import cloudpickle
import numpy as np
from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController

from storagelab.errors import InputError
from storagelab.sources import library_fingerprint

CONNECT_SECONDS = 15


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


def _solve_remotely(library: str, *arguments: Any) -> tuple[int, bytes]:
    if library != library_fingerprint():
        raise InputError("a Dask worker runs another version of storagelab; update and restart it")
    return _solve(*arguments)


def locally(job: bytes, cases: Mapping[int, Any], workers: int) -> Iterator[tuple[int, bytes]]:
    """Each case's number and pickled result, as they finish."""
    count = workers or cpu_count() if len(cases) > 1 else 1
    parallel = Parallel(count, return_as="generator_unordered", max_nbytes=None)
    return parallel(delayed(_solve)(job, n, cloudpickle.dumps(case)) for n, case in cases.items())


def on_cluster(job: bytes, cases: Mapping[int, Any], address: str) -> Iterator[tuple[int, bytes]]:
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
        library = library_fingerprint()
        futures = [
            client.submit(_solve_remotely, library, shared, n, cloudpickle.dumps(case), pure=False)
            for n, case in cases.items()
        ]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
