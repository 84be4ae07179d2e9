"""Compiling the later stages' loops in the time that a stage leaves a core idle."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from joblib import cpu_count
from platformdirs import user_cache_path

from storagelab.hashes import library_hashes, short_hash
from storagelab.versions import package_versions

LOWEST_PRIORITY = getattr(psutil, "IDLE_PRIORITY_CLASS", 19)  # Windows has the first


def mark_of_completion() -> Path:
    """A file in the cache of compiled code, which says that this library is all there."""
    home = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("storagelab"))
    code = json.dumps([library_hashes(), package_versions()], sort_keys=True)
    return home / f"{short_hash(code.encode())}.compiled"


@contextmanager
def compiling_ahead(workers: int) -> Iterator[None]:
    """Run `storagelab.rehearsal` beside the block, at the lowest priority, given a second core.

    It ends with the block, and the next stage takes it up. Its failure costs only time, because
    each function is still compiled when it is first needed.
    """
    if (workers or cpu_count()) == 1 or mark_of_completion().exists():
        yield
        return
    command = [sys.executable, "-m", "storagelab.rehearsal"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            with suppress(psutil.Error):
                process.nice(LOWEST_PRIORITY)
            yield
        finally:
            with suppress(psutil.Error):
                process.kill()
