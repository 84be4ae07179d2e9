"""Units count: which one a name states, and how it converts into another."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import Any

from storagelab.core.errors import InputError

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
# Meters export these beside the load. They convert into nothing here, and must not pass for it.
_OTHER_UNITS = ("kvar", "Mvar", "varh", "kvarh", "Mvarh", "kVA", "MVA", "kVAh")
_SPELLINGS = {unit.lower(): unit for unit in (*_UNITS, *_OTHER_UNITS)}
# Other ways to write a unit, rewritten in this order.
_RESPELLINGS = {
    r"(?i)\bkilo ?(?=watt)": "k",
    r"(?i)\bmega ?(?=watt)": "M",
    r"(?i)\b([km]?)watts?(?:[ -]?(h)ours?)?\b": r"[\1W\2]",
    r"(?i)(?<=[\[(])([kmg]) (?=w)": r"\1",
    r"(?i)\b([kmg]w)[ .·*-]h(?:ours?|rs?)?\b": r"\1h",
    r"(?i)(?<=wh) ?/ ?\d+ ?min\b": "",
    r"(?<=[a-z]{2}[^kKMG\W])(?=Wh$)": " ",
    r"(?i)(?:\b(?:c|cents?|p|pence|[öø]re|rp\.?)|¢) ?/ ?kwh": "ct/kWh",
    r"(?i)\beuros? ?/ ?(?=[km]wh)": "EUR/",
}
_MULTIPLIED = re.compile(r"[x×*] ?10+\b|\b10+ ?[x×*]")  # as in "x1000 kWh"
_BRACKETS = re.compile(r"[\[(]\s*(?:in )?([^\[\]()]+?)\s*[\])]")
_WORDS = re.compile(r"(?:per )?[^\s,;:.()\[\]-]+")


def _without_currency(unit: str) -> str:
    return re.sub(r"^([A-Z]{3}|[€$£])/", "per ", unit.strip().replace("²", "2"))


def _as_unit(text: str) -> str | None:
    """The usual spelling of a unit that is written in any case. With a small m it may be milli."""
    if text.startswith("mW"):
        return None
    text = re.sub(r"\s*/\s*", "/", text)
    if _without_currency(text) in _UNITS:
        return text.replace("²", "2")
    return _SPELLINGS.get(text.lower())


@lru_cache(maxsize=1024)
def stated_unit(name: object) -> str | None:
    """The one unit that a name states, in brackets or else as a word.

    >>> [stated_unit(name) for name in ("Import (Wh)", "load_mw", "KWH used", "EUR/MWh", "Phase W")]
    ['Wh', 'MW', 'kWh', 'EUR/MWh', None]
    """
    text = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
    text = unicodedata.normalize("NFKC", text)
    for pattern, usual in _RESPELLINGS.items():
        text = re.sub(pattern, usual, text)
    if _MULTIPLIED.search(text):
        return None
    units = {_as_unit(inside) for inside in _BRACKETS.findall(text)} - {None}
    if not units:
        words = re.sub(r"(?i)(wh?) per ", r"\1/", text.replace("_", " "))
        words = re.sub(r"(?i)\b\d[\d.,]* ?[kmg]?wh?\b", "", words)  # "PV 5 kW" gives a size
        units = {_as_unit(word) for word in _WORDS.findall(words.replace(" / ", " "))} - {None}
        if not re.search(r"(_[wW]|\bin W|^W)$", text):
            units.discard("W")  # a letter alone may name a phase or a wing
    return units.pop() if len(units) == 1 else None


def _look_up(unit: str) -> tuple[str, float]:
    name = _without_currency(unit)
    if name in _OTHER_UNITS:
        raise InputError(f"{unit} is a unit of reactive or apparent power, which is not used here")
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


def is_energy(unit: str) -> bool:
    """Whether a known unit is that of the energy of one step."""
    return _look_up(unit)[0].startswith("energy")


def check_unit(name: str, values: Any, step_hours: float | None = None) -> None:
    """Refuse pandas `values` that state another unit than the argument's `name` does.

    `attrs["unit"]` comes before their own name, which arithmetic leaves as it was. The energy of a
    step of one hour is its power.
    """
    wanted, label = stated_unit(name), getattr(values, "name", None)
    said = getattr(values, "attrs", {}).get("unit") or getattr(values, "attrs", {}).get("units")
    if wanted is None or (unit := _as_unit(str(said)) if said else stated_unit(label)) is None:
        return
    with suppress(InputError):
        hourly = step_hours == 1 or is_energy(unit) == is_energy(wanted)
        if hourly and conversion(unit, wanted, 1) == 1:
            return
        # Prices are mostly divided by hand, and are then far too small for the unit of their name.
        if wanted == "per kWh" and conversion(unit, wanted, 1) and abs(values).mean() < 2:
            return
    steps = (
        f" for each {60 * step_hours:g} min" if step_hours and re.fullmatch(".?Wh", unit) else ""
    )
    way = "Read it with read_load(), which gives kW" if wanted == "kW" else "Convert it"
    raise InputError(
        f"{name} must be in {wanted}, but {'it' if label is None else repr(label)} is in "
        f"{unit}{steps}. {way}. Once it is converted, say so with .attrs['unit'] = {wanted!r}."
    )
