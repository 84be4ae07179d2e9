"""A hash of everything that a computation's result depends on, as it is in memory.

Data is hashed by value, and an installed package by its version. A notebook's function is hashed
by its code and by all that it reads, so that it keeps its hash when it moves to another cell or a
comment changes. A module of the library or of a study counts whole: all of its functions,
classes and constants, and every module that those use. No source file is read, because what runs
is what was loaded, whatever the file says now.
"""

import copyreg
import dataclasses
import dis
import hashlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from importlib import import_module
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from storagelab import HOMES
from storagelab.core.loaded_modules import is_editable, loaded_under

_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, range, np.generic)
_METHODS = (FunctionType, property, staticmethod, classmethod)
# From Python 3.14, functions that work out annotations. They hold a class's whole dictionary.
_ANNOTATORS = ("__annotate__", "__annotate_func__")
# These compute nothing, and what they hold differs from one process to the next.
_MACHINERY = {"storagelab.core.jit", "storagelab.core.loaded_modules", "storagelab.core.workspace"}
_MACHINERY |= {"storagelab.core.digest", "storagelab.sweep.workers"}
# The names that code reads, and its imports, each as a module, the names taken and the level.
Uses = tuple[list[str], list[tuple[str, Any, int]]]


def _version(module: str) -> str | None:
    """What stands for all code of an installed module; None for code that must be looked into."""
    if module == "__main__" or module not in sys.modules or is_editable(module):
        return None
    return f"{module} {getattr(sys.modules.get(module.partition('.')[0]), '__version__', '')}"


def _home(thing: Any) -> str | None:
    """The editable module that holds a function or a class under its own name."""
    module, name = getattr(thing, "__module__", None), getattr(thing, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str) and is_editable(module)):
        return None
    return module if vars(sys.modules[module]).get(name) is thing else None


@lru_cache(maxsize=10_000)
def _uses(code: CodeType) -> Uses:
    """What `code` and the functions inside it take from outside."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    names = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    imports = [
        (step.argval, steps[place - 1].argval, steps[place - 2].argval)
        for place, step in enumerate(steps)
        if step.opname == "IMPORT_NAME"
    ]
    for inner in (_uses(x) for x in code.co_consts if isinstance(x, CodeType)):
        names, imports = names + inner[0], imports + inner[1]
    return names, imports


@lru_cache(maxsize=10_000)
def _code_hash(code: CodeType) -> bytes:
    """Most of what a module holds is code, and that cannot change."""
    names = code.co_names, code.co_varnames, code.co_freevars
    return Digest()([code.co_code, code.co_exceptiontable, code.co_consts, names])


def _imported(function: FunctionType) -> list[Any]:
    """What a function imports as it runs."""
    found: list[Any] = []
    for name, taken, level in _uses(function.__code__)[1]:
        with suppress(ImportError):  # the function may do without it, or will say so itself
            module = __import__(name, function.__globals__, None, taken, level)
            found += [getattr(module, x, None) for x in taken] if taken else [module]
    return found


def _members(thing: Any) -> dict[str, Any]:
    """The attributes of a module, class or function, without Python's own bookkeeping."""
    return {
        name: value
        for name, value in getattr(thing, "__dict__", {}).items()
        if isinstance(value, _METHODS) or not name.startswith(("__", "_abc_"))
        if name not in _ANNOTATORS
    }


def _class_parts(thing: type) -> list[Any]:
    return [thing.__qualname__, _version(thing.__module__) or [thing.__bases__, _members(thing)]]


def _function_parts(thing: FunctionType) -> list[Any]:
    code, held = thing.__code__, [cell.cell_contents for cell in thing.__closure__ or ()]
    parts = [thing.__qualname__, held, thing.__defaults__, thing.__kwdefaults__]
    if version := _version(str(thing.__module__)):
        return [*parts, version, code.co_firstlineno]
    if version := _version(str(thing.__globals__.get("__name__"))):  # a package's decorator
        return [*parts, version, code.co_firstlineno, _members(thing)]
    read = {name: thing.__globals__.get(name) for name in _uses(code)[0]}
    return [*parts, code, read, _imported(thing), _members(thing)]


def _parts(thing: Any) -> list[Any]:
    """The values that make up `thing`."""
    match thing:
        case FunctionType():
            return _function_parts(thing)
        case type():
            return _class_parts(thing)
        case CodeType():
            return [_code_hash(thing)]
        case np.ndarray() if type(thing) is np.ndarray:
            values = thing.tolist() if thing.dtype.hasobject else thing.tobytes()
            return [str(thing.dtype), thing.shape, values]
        case pd.DataFrame():
            return [thing.columns, thing.index, [column.array for _, column in thing.items()]]
        case pd.Series():
            return [thing.name, thing.index, thing.array]
        case pd.api.extensions.ExtensionArray():
            return [str(thing.dtype), np.asarray(getattr(thing, "asi8", thing))]
        case list() | tuple():
            return list(thing)
        case dict() | MappingProxyType():
            return [*thing.keys(), *thing.values()]
        case property():
            return [thing.fget, thing.fset]
        case cached_property():
            return [thing.func]
        case staticmethod() | classmethod():
            return [thing.__func__]
    if dataclasses.is_dataclass(thing):  # its fields, and not what it has cached since
        return [getattr(thing, field.name) for field in dataclasses.fields(thing)]
    if callable(thing) and isinstance(getattr(thing, "py_func", None), FunctionType):  # compiled
        return [thing.py_func, getattr(thing, "targetoptions", None)]
    if callable(thing) and isinstance(getattr(thing, "__wrapped__", None), FunctionType):  # cached
        return [thing.__wrapped__, _members(thing)]
    reducer = copyreg.dispatch_table.get(type(thing))
    recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
    if isinstance(recipe, str):
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


class Digest:
    """Hashes objects, each shared part once. They must not change while it is in use.

    What an editable module holds is hashed by its name alone, and the module joins `modules`.
    `module_states` hashes those.
    """

    def __init__(self) -> None:
        self.modules: set[str] = set()
        self._seen: dict[int, tuple[Any, bytes]] = {}

    def branch(self) -> "Digest":
        """A digest that knows what this one has seen, and adds to the same `modules`."""
        other = Digest()
        other.modules, other._seen = self.modules, dict(self._seen)
        return other

    def __call__(self, thing: Any) -> bytes:
        if isinstance(thing, _ATOMS):
            content = thing if isinstance(thing, bytes) else repr(thing).encode()
            return hashlib.sha256(type(thing).__name__.encode() + b":" + content).digest()
        if id(thing) not in self._seen:
            self._seen[id(thing)] = thing, b"itself"
            if isinstance(thing, set | frozenset):
                parts = sorted(map(self, thing))
            else:
                parts = [self(part) for part in self._parts(thing)]
            kind = b"class" if isinstance(thing, type) else self(type(thing))
            self._seen[id(thing)] = thing, hashlib.sha256(b"".join([kind, *parts])).digest()
        return self._seen[id(thing)][1]

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, ModuleType):
            return self._module_parts(thing)
        if callable(thing) and (home := _home(thing)):
            self.modules.add(home)
            return [home, thing.__qualname__]
        return _parts(thing)

    def _module_parts(self, module: ModuleType) -> list[Any]:
        name = module.__name__
        if not is_editable(name):
            return [_version(name) or _members(module)]
        self.modules |= {name, *loaded_under(name)}
        if name == "storagelab":  # its public names load on first use
            self.modules |= set(HOMES.values())
        return [name]


class _ModuleDigest(Digest):
    """Hashes what one module holds, to the same value in every process that has loaded it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def state(self) -> str:
        members = _members(import_module(self._name))
        for submodule in loaded_under(self._name):  # these come with any import, and count apart
            inner = submodule.removeprefix(f"{self._name}.")
            if isinstance(members.get(inner), ModuleType):
                del members[inner]
        return self(sorted(members.items())).hex()[:16]

    def _parts(self, thing: Any) -> list[Any]:
        if callable(thing) and _home(thing) == self._name:
            return _parts(thing)
        if type(thing) is np.ndarray and thing.dtype.kind == "f":
            # A computed table may differ in its last bits on another machine of a cluster.
            fraction, exponent = np.frexp(thing)
            return [thing.shape, np.ldexp(fraction.round(12), exponent).tobytes()]
        try:
            return super()._parts(thing)
        except (TypeError, ValueError):  # a lock or an open file, which has no value
            return []


def module_state(name: str) -> str:
    """A hash of a module's functions, classes and constants as they are now."""
    return _ModuleDigest(name).state()


def module_states(names: Iterable[str]) -> dict[str, str]:
    """The same for each of these modules, and for all that they use, directly or not."""
    states: dict[str, str] = {}
    waiting = set(names) - _MACHINERY
    while waiting:
        digest = _ModuleDigest(name := waiting.pop())
        states[name] = digest.state()
        waiting |= digest.modules - _MACHINERY - set(states)
    return dict(sorted(states.items()))
