"""Compilation of hot loops, cached between runs."""

import os
import pickle
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from multiprocessing import parent_process
from pathlib import Path
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from storagelab.core.digest import Digest, module_states
from storagelab.core.files import read_cached, write_cached
from storagelab.core.notices import is_watched, warn
from storagelab.core.versions import package_versions
from storagelab.core.workspace import IN_STAGE

Function = TypeVar("Function", bound=Callable[..., Any])

# For each function that has been compiled, the modules that it used, as they were then.
_compiled_from: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()


def compiled_before_a_change(states: Mapping[str, str]) -> list[str]:
    """Those of these modules that were reloaded or patched after code in them was compiled.

    Machine code holds the constants and the functions that it was compiled with.
    """
    return sorted(
        {
            name
            for function, then in list(_compiled_from.items())
            if function.__module__ in states
            for name, state in then.items()
            if states.get(name, state) != state
        }
    )


class _MachineCode(NullCache):
    """The cache of one compiled function for one signature, in one file with a digest.

    numba's own trusts a damaged file, and falls back to a folder that is not named after the code.
    """

    def __init__(self, folder: Path, key: Any) -> None:
        self._folder, self._key = folder, key

    def _path(self, codegen: Any) -> Path:
        return self._folder / Digest()((self._key, codegen.magic_tuple())).hex()[:24]

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        kept = read_cached(self._path(target_context.codegen()))
        if kept:
            return CompileResult._rebuild(target_context, *pickle.loads(kept))
        _say_once()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # those are addresses in this process
            with suppress(OSError):  # with a read-only home, each process compiles for itself
                write_cached(self._path(cres.codegen), dumps(cres._reduce()))


def _cache_of(dispatcher: Any, signature: Any) -> _MachineCode:
    """The cache of the code that `dispatcher` is about to compile."""
    digest = Digest()
    code = digest((dispatcher, dispatcher.py_func))
    states = module_states(digest.modules)
    _compiled_from.setdefault(dispatcher, states)
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("storagelab"))
    # What mixes old machine code with new sources goes apart, where no clean process looks.
    mixed = list(_compiled_from.values()) if compiled_before_a_change(states) else []
    return _MachineCode(folder, (code, str(signature), states, package_versions(), mixed))


@cache
def _say_once() -> None:
    if is_watched() and not os.environ.get(IN_STAGE) and not parent_process():
        warn("compiling the numerical code. That takes some seconds, and is kept for later runs.")


def _dispatcher(function: Function, **options: Any) -> Any:
    """numba's own cache goes by the time of the function's file.

    It notices no change to a constant or to a function in another file, and would then run stale
    code. So the cached file is named after the code as it is in memory at the moment of compiling.
    """
    dispatcher: Any = numba.njit(**options)(function)
    compile_signature = dispatcher.compile

    def compile_with_cache(signature: Any) -> Any:
        with global_compiler_lock:
            if signature not in dispatcher.overloads:
                dispatcher._cache = _cache_of(dispatcher, signature)
            return compile_signature(signature)

    dispatcher.compile = compile_with_cache
    return dispatcher


def compiled(function: Function, **options: Any) -> Function:
    """Compile `function` with numba on first use, and keep the machine code.

    Other compiled code calls a copy that Python cannot, which takes a fifth less time to compile.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True}
    dispatcher = _dispatcher(function, **options)
    inner = _dispatcher(function, no_cpython_wrapper=True, **options)
    dispatcher.get_call_template = inner.get_call_template
    dispatcher.get_overload = inner.get_overload
    return cast(Function, dispatcher)


def compiled_in_place(function: Function) -> Function:
    """`compiled`, for a function that creates no array and returns none.

    It then counts no references to its arrays, which in a short function takes most of the time.
    """
    return compiled(function, _nrt=False, forceinline=True)
