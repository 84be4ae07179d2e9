"""Reading and validating params.yaml.

The rules of a section are the class `Section` in notebooks/<section>/params.py.
"""

import difflib
import sys
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Mapping, MutableMapping
from copy import deepcopy
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import Field, ValidationError, create_model
from ruamel.yaml import YAML, YAMLError

from storagelab.core.errors import InputError
from storagelab.core.workspace import data_path, template, working_copy
from storagelab.inputs.params.fields import Strict


class Shared(Strict):
    """The keys that all notebooks read. A study's `Params` adds its sections."""

    profile: str
    seed: Annotated[int, Field(ge=0)]
    workers: Annotated[int, Field(ge=0)]
    scheduler: str | None = None


Params = TypeVar("Params", bound=Shared)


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


def as_shipped(key: str) -> Any:
    """The default for a key that older files lack: its value in profiles/paper.yaml."""
    section, name = key.split(".")

    def value() -> Any:
        path = data_path().with_name("profiles") / "paper.yaml"
        if name not in (shipped := read_yaml(path).get(section, {})):
            raise InputError(f"{key} is neither in params.yaml nor in {path}")
        return shipped[name]

    return Field(default_factory=value)


def _sections(root: Path) -> list[str]:
    """The names of the study folders that have parameters."""
    return sorted(path.parent.name for path in root.glob("notebooks/*/params.py"))


@cache
def _rules_of(notebooks: Path, *sections: str) -> type[Shared]:
    """What validates a params.yaml that has these sections."""
    if str(notebooks) not in sys.path:
        sys.path.insert(0, str(notebooks))
    fields: dict[str, Any] = {x: (import_module(f"{x}.params").Section, ...) for x in sections}
    return create_model("Params", __base__=Shared, **fields)


def _refuse_ambiguous_names(root: Path, values: Mapping[str, Any]) -> None:
    """A feeder or a grid is a shipped name or a path in data/own/, and must not be both."""
    for title, section in values.items():
        for key in ("feeder", "grid") if isinstance(section, Mapping) else ():
            shipped = [path.name for path in root.glob(f"data/raw/{key}s/*")]
            if (name := section.get(key)) in shipped and (root / "data/own" / name).exists():
                raise InputError(
                    f"{title}.{key}: {name} is ambiguous: it is shipped, and there is also "
                    f"data/own/{name}. Write ./{name} for yours, or rename yours to get the "
                    "shipped one."
                )


def validate_params(
    values: Any, root: Path, rules: type[Shared] | None = None, origin: str = "params.yaml"
) -> Any:
    """Check the keys, and return the values with attribute access: `params.dispatch.days`.

    `rules` are a study's `Params`, and then other studies' sections are passed over. Without them
    every section is checked, by the study folders of the working copy at `root`.
    """
    if not isinstance(values, Mapping):
        raise InputError(f"{origin} must hold keys and values, such as `seed: 1`")
    sections = _sections(root)
    rules = rules or _rules_of(root / "notebooks", *(x for x in sections if x in values))
    ours = {key: x for key, x in values.items() if key in rules.model_fields or key not in sections}
    try:
        params = rules.model_validate(ours)
    except ValidationError as error:
        known = [*rules.model_fields, *sections]
        for name, field in rules.model_fields.items():
            known += [f"{name}.{key}" for key in getattr(field.annotation, "model_fields", ())]
        lines = [_explain(problem, known) for problem in error.errors()]
        raise InputError("\n  ".join([f"{origin} is not valid:", *lines])) from None
    _refuse_ambiguous_names(root, ours)
    return params


def load_params(
    changes: Mapping[str, Any] | None = None,
    path: Path | None = None,
    rules: type[Shared] | None = None,
) -> Any:
    """The working copy's validated parameters, with `changes` laid over them."""
    path = path or working_copy() / "params.yaml"
    values = read_yaml(path)
    if changes and isinstance(values, MutableMapping):
        overlay(values, changes)
    root = path.parent if _sections(path.parent) else template()
    return validate_params(values, root, rules, path.name)
