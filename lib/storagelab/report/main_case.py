"""How a run's parameters differ from the main case, which alone may judge a paper."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from storagelab.core.workspace import template
from storagelab.inputs.params import load_params, read_yaml

# Any value of these gives the same results within their precision.
_FREE = {"profile", "seed", "workers", "scheduler", "solver"}
_TOLERANCES = {"gap", "window_gap"}  # and so does any smaller value of these


def shipped_params(profile: str = "laptop") -> Any:
    """The parameters of a profile as it ships, whatever params.yaml says now."""
    folder = template() / "profiles"
    return load_params(read_yaml(folder / f"{profile}.yaml"), folder / "laptop.yaml")


def _flat(values: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping) and "files" not in value:
            yield from _flat(value, f"{above}{key}.")
        else:
            yield f"{above}{key}", value


def _towards_the_paper(value: Any, laptop: Any, paper: Any) -> bool:
    """Whether a count that the laptop profile cuts is cut no further."""
    if laptop == paper or np.shape(value) != np.shape(laptop):
        return False
    return bool(np.all(np.subtract(value, laptop) * np.subtract(paper, laptop) >= 0))


def _in_words(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(value["files"])
    return "null" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def changed_inputs(params: Any, sections: Iterable[str]) -> list[str]:
    """A phrase for each key of these sections that has the value of no shipped profile.

    The smoke profile's counts pass only under its name, which judges nothing in any case.
    """
    names = ["laptop", "paper", "sources", *(["smoke"] if params.profile == "smoke" else [])]
    profiles = [shipped_params(name) for name in names]
    known = set(sections) & profiles[0].model_fields_set & params.model_fields_set
    ours, *shipped = (dict(_flat(x.model_dump(include=known))) for x in (params, *profiles))
    changes = []
    for key in shipped[0] | ours:
        value, (laptop, paper, *others) = ours.get(key), (x.get(key) for x in shipped)
        name = key.rpartition(".")[2]
        if not (
            name in _FREE
            or value in (laptop, paper, *others)
            or (name in _TOLERANCES and np.less(value, laptop))
            or _towards_the_paper(value, laptop, paper)
        ):
            changes.append(f"{key} is {_in_words(value)}, not {_in_words(laptop)}")
    return changes
