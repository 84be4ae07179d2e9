"""How a run's parameters differ from the main case, which alone may judge a paper."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from storagelab.inputs.params import Params, Shared, overlay, read_yaml, validate_params
from storagelab.inputs.params.fields import Strict

# A smaller one gives the same results, within their precision, or checks more of them.
_TOLERANCES = {"gap", "window_gap", "reference_every"}


def shipped_params(params: Params, root: Path, profile: str = "paper") -> Params:
    """`params` with each section as a profile has it, whatever params.yaml says now."""
    values = read_yaml(root / "profiles" / "paper.yaml")
    overlay(values, read_yaml(root / "profiles" / f"{profile}.yaml"))
    ours = {name: values.get(name, x) if isinstance(x, Strict) else x for name, x in params}
    origin = "profiles/paper.yaml" + ("" if profile == "paper" else f" with {profile}.yaml over it")
    return validate_params(ours, root, type(params), origin)


def _flat(values: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping) and "files" not in value:
            yield from _flat(value, f"{above}{key}.")
        else:
            yield f"{above}{key}", value


def _in_words(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(value["files"])
    return "null" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def changed_inputs(params: Shared, root: Path) -> list[str]:
    """A phrase for each key of the sections that has the value of no profile in profiles/.

    The smoke profile's counts pass only under its name, which judges nothing in any case.
    """
    names = ["paper", "sources", *(["smoke"] if params.profile == "smoke" else [])]
    profiles = [shipped_params(params, root, name) for name in names]
    ours, *shipped = (dict(_flat(x.model_dump())) for x in (params, *profiles))
    known = read_yaml(root / "profiles" / "paper.yaml")
    changes = [
        f"{name} has no main case yet: copy its section to profiles/paper.yaml"
        for name, section in params
        if isinstance(section, Strict) and name not in known
    ]
    for key in shipped[0] | ours:
        value, (paper, *others) = ours.get(key), (x.get(key) for x in shipped)
        name = key.rpartition(".")[2]
        if not (
            name == "solver"
            or value in (paper, *others)
            or (name in _TOLERANCES and ours[key] < shipped[0][key])
        ):
            changes.append(f"{key} is {_in_words(value)}, not {_in_words(paper)}")
    return changes
