"""Reading and validating params.yaml.

Each module of this package defines the class `Section` for the top-level key of its own name.
"""

import difflib
import pkgutil
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Mapping, MutableMapping
from copy import deepcopy
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationError, create_model
from ruamel.yaml import YAML, YAMLError

from storagelab.core.errors import InputError
from storagelab.core.workspace import working_copy
from storagelab.inputs.namesakes import refuse_own_namesakes
from storagelab.inputs.params.fields import Strict


class _Shared(Strict):
    profile: str
    seed: Annotated[int, Field(ge=0)]
    workers: Annotated[int, Field(ge=0)]
    scheduler: str | None = None

    def __getattr__(self, name: str) -> Any:
        if name in _sections():
            raise InputError(f"params.yaml has no section `{name}`, which this notebook needs")
        raise AttributeError(name)


@cache
def _sections() -> dict[str, type[Strict]]:
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.name != "base"]
    return {name: import_module(f"{__name__}.{name}").Section for name in names}


def _refuse_code_page(path: Path, data: bytes) -> None:
    """DVC reads the same file, and only as UTF-8. To decode it here would move the error there."""
    try:
        data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) or data.decode()
    except UnicodeDecodeError as error:
        number = data.count(b"\n", 0, error.start)
        line = data.split(b"\n")[number].decode("cp1252", "replace").strip()
        raise InputError(
            f"{path}, line {number + 1}: {line[:70]!r} is not in UTF-8, but probably in a Windows "
            "code page. Save the file as UTF-8: in Notepad, File > Save as > Encoding."
        ) from None


@lru_cache(maxsize=16)
def _parsed(data: bytes) -> Any:
    """A stage reads dvc.yaml and params.yaml a dozen times, and the parser is slow."""
    return YAML(typ="safe").load(data)


def read_yaml(path: Path, *, keep_comments: bool = False) -> Any:
    """The contents of a YAML file; a missing or malformed one is an InputError."""
    try:
        data = path.read_bytes()
        _refuse_code_page(path, data)
        return YAML(typ="rt").load(data) if keep_comments else deepcopy(_parsed(data))
    except (OSError, YAMLError) as error:
        raise InputError(f"cannot read {path}: {error}") from None


def overlay(values: MutableMapping[str, Any], changes: Mapping[str, Any]) -> None:
    """Write `changes` into `values`. Keys may be nested, or dotted like "dispatch.days"."""
    for key, value in changes.items():
        head, _, rest = str(key).partition(".")
        change = {rest: value} if rest else value
        if isinstance(change, Mapping) and isinstance(values.get(head), MutableMapping):
            overlay(values[head], change)
        else:
            values[head] = change


def _explain(problem: Any, known: list[str]) -> str:
    key = ".".join(map(str, problem["loc"]))
    if problem["type"] == "extra_forbidden":
        close = difflib.get_close_matches(key, known, n=1, cutoff=0.8)
        return f"{key}: unknown key" + (f"; did you mean {close[0]}?" if close else "")
    if problem["type"] == "missing":
        return f"{key}: missing"
    if problem["type"] == "value_error":
        return f"{key}: {problem['ctx']['error']}"
    return f"{key}: {problem['msg'].removeprefix('Input ')}, not {problem['input']!r}"


@cache
def _model(*names: str) -> type[_Shared]:
    """What validates a params.yaml that has these sections."""
    fields: dict[str, Any] = {name: (_sections()[name], ...) for name in names}
    return create_model("Params", __base__=_Shared, **fields)


def validate_params(values: Any, origin: str = "params.yaml") -> Any:
    """Check every key, and return the values with attribute access: `params.dispatch.days`."""
    if not isinstance(values, Mapping):
        raise InputError(f"{origin} must hold keys and values, such as `seed: 1`")
    try:
        return _model(*(name for name in _sections() if name in values)).model_validate(values)
    except ValidationError as error:
        known = [*_Shared.model_fields, *_sections()]
        known += [f"{name}.{key}" for name, s in _sections().items() for key in s.model_fields]
        lines = [_explain(problem, known) for problem in error.errors()]
        raise InputError("\n  ".join([f"{origin} is not valid:", *lines])) from None


def load_params(changes: Mapping[str, Any] | None = None, path: Path | None = None) -> Any:
    """The working copy's validated parameters, with `changes` laid over them."""
    path = path or working_copy() / "params.yaml"
    values = read_yaml(path)
    if changes and isinstance(values, MutableMapping):
        overlay(values, changes)
    params = validate_params(values, path.name)
    refuse_own_namesakes(path.parent, values)
    return params
