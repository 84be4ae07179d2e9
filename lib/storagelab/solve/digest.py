"""A hash of everything that a computation's result depends on.

Data is hashed by value. A notebook's function is hashed by its code and by all that it reads, so
that it keeps its hash when it moves to another cell or a comment changes. The library's functions
and classes are hashed by their source files, and other packages by their versions.
"""

import copyreg
import dataclasses
import dis
import hashlib
import re
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache, cached_property
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from storagelab.sources import fingerprint, library_fingerprint
from storagelab.workspace import PACKAGE

_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, range, np.generic)
_INSTALLED = [Path(sysconfig.get_path(kind)).resolve() for kind in ("stdlib", "purelib", "platlib")]


@cache
def environment() -> str:
    """The versions of Python and of the packages that the library depends on."""
    needed = [line for line in metadata.requires("storagelab") or [] if ";" not in line]
    names = sorted(re.split(r"[^\w.-]", line)[0] for line in needed)
    return " ".join([sys.version.split()[0], *map(metadata.version, names)])


@cache
def _origin(module: str) -> str | None:
    """What stands for all code of a module; None if it is the reader's and must be looked into."""
    file = getattr(sys.modules.get(module), "__file__", None)
    if module == "__main__" or module not in sys.modules:
        return None
    if file is None:
        return module
    path = Path(file).resolve()
    if path.is_relative_to(PACKAGE):
        return library_fingerprint() if module == "storagelab" else fingerprint(path)
    if any(path.is_relative_to(folder) for folder in _INSTALLED):
        return f"{module} {getattr(sys.modules[module.partition('.')[0]], '__version__', '')}"
    return None


def _named(code: CodeType, *operations: str) -> Iterator[str]:
    """The names that these operations take, in `code` and in the functions inside it."""
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _named(constant, *operations)


def _imported(code: CodeType) -> list[ModuleType]:
    """The modules that a function imports as it runs."""
    modules = [import_module(name) for name in _named(code, "IMPORT_NAME") if name]
    taken = list(_named(code, "IMPORT_FROM"))
    inner = [f"{m.__name__}.{name}" for m in modules if hasattr(m, "__path__") for name in taken]
    return modules + [import_module(name) for name in inner if find_spec(name)]


def _code_parts(thing: Any) -> list[Any]:
    """What defines a module, a class or a function."""
    if isinstance(thing, ModuleType):
        own = _origin(thing.__name__) is None
        return [Path(str(thing.__file__)).read_bytes() if own else _origin(thing.__name__)]
    origin = _origin(str(thing.__module__))
    if isinstance(thing, type):
        hidden: tuple[str, ...] = (
            "__firstlineno__",
            "__dataclass_params__",
            "__dataclass_fields__",
        )
        hidden += ("__dict__", "__weakref__", "__slotnames__", "_abc_impl")
        members = {name: x for name, x in vars(thing).items() if name not in hidden}
        return [thing.__qualname__, origin or [thing.__bases__, members]]
    held = [cell.cell_contents for cell in thing.__closure__ or ()]
    parts = [thing.__qualname__, held, thing.__defaults__, thing.__kwdefaults__]
    if origin:
        return [*parts, origin, thing.__code__.co_firstlineno]
    code = thing.__code__
    read = {name: thing.__globals__.get(name) for name in _named(code, "LOAD_GLOBAL", "LOAD_NAME")}
    return [*parts, code, read, _imported(code)]


def _parts(thing: Any) -> list[Any]:
    """The values that make up `thing`."""
    match thing:
        case ModuleType() | FunctionType() | type():
            return _code_parts(thing)
        case CodeType():
            names = thing.co_names, thing.co_varnames, thing.co_freevars
            return [thing.co_code, thing.co_exceptiontable, thing.co_consts, names]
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
            return [thing.fget]
        case cached_property():
            return [thing.func]
        case staticmethod() | classmethod():
            return [thing.__func__]
    if dataclasses.is_dataclass(thing):  # its fields, and not what it has cached since
        return [getattr(thing, field.name) for field in dataclasses.fields(thing)]
    for wrapped in ("py_func", "__wrapped__"):  # compiled or cached functions
        if callable(thing) and isinstance(getattr(thing, wrapped, None), FunctionType):
            return [getattr(thing, wrapped)]
    reducer = copyreg.dispatch_table.get(type(thing))
    recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
    if isinstance(recipe, str):
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


class Digest:
    """Hashes objects, each shared part once. They must not change while it is in use."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[Any, bytes]] = {}

    def __call__(self, thing: Any) -> bytes:
        if isinstance(thing, _ATOMS):
            content = thing if isinstance(thing, bytes) else repr(thing).encode()
            return hashlib.sha256(type(thing).__name__.encode() + b":" + content).digest()
        if id(thing) not in self._seen:
            self._seen[id(thing)] = thing, b"itself"
            if isinstance(thing, set | frozenset):
                parts = sorted(map(self, thing))
            else:
                parts = [self(part) for part in _parts(thing)]
            kind = b"class" if isinstance(thing, type) else self(type(thing))
            self._seen[id(thing)] = thing, hashlib.sha256(b"".join([kind, *parts])).digest()
        return self._seen[id(thing)][1]
