"""Units of a reader's series."""

import re

from storagelab.errors import InputError

_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9}
# Each unit's kind, and its size in the kind's smallest unit. Energy is the energy of one step.
_UNITS = {
    **{f"{prefix}W": ("power", size) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}Wh": ("energy", size) for prefix, size in _PREFIXES.items()},
    "per MWh": ("price", 1.0),
    "per kWh": ("price", 1e3),
    "ct/kWh": ("price", 10.0),
    "W/m2": ("power on an area", 1.0),
    "kW/m2": ("power on an area", 1e3),
    "Wh/m2": ("energy on an area", 1.0),
    "kWh/m2": ("energy on an area", 1e3),
}


def _look_up(unit: str) -> tuple[str, float]:
    name = re.sub(r"^([A-Z]{3}|[€$£])/", "per ", unit.strip().replace("²", "2"))
    if name not in _UNITS:
        raise InputError(
            f"{unit!r} is not a known unit. Use {', '.join(_UNITS)}, or a price such as EUR/MWh"
        )
    return _UNITS[name]


def conversion(unit: str, wanted: str, step_hours: float) -> float:
    """The factor from `unit` to `wanted` for values a step apart. Currencies are not converted."""
    (kind, size), (wanted_kind, wanted_size) = _look_up(unit), _look_up(wanted)
    if kind.replace("energy", "power") != wanted_kind.replace("energy", "power"):
        raise InputError(f"{unit} is a unit of {kind}, but {wanted_kind} ({wanted}) is needed")
    hours = wanted_kind.startswith("energy") - kind.startswith("energy")
    return size / wanted_size * step_hours**hours


def same_unit(first: str, second: str) -> bool | None:
    """Whether two spellings are one unit; None if either is not known."""
    try:
        return _look_up(first) == _look_up(second)
    except InputError:
        return None


def known_unit(unit: str) -> str:
    """`unit`, if it is one."""
    _look_up(unit)
    return unit
