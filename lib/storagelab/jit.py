"""Compilation of hot loops, cached between runs."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

from storagelab.sources import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile `function` with numba on first use.

    numba's own cache notices a change to the function's file, but not to a function that it calls
    in another file, and would then run stale code. So each version of the sources gets its own
    cache folder.
    """
    config: Any = numba.config
    usual = config.CACHE_DIR
    home = Path(usual) if usual else user_cache_path("storagelab")
    config.CACHE_DIR = str(home / fingerprint(Path(inspect.getfile(function)).resolve()))
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = usual
