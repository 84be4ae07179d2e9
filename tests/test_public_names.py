"""What can be imported from `storagelab` is complete, for programs and for type checkers."""

import ast
import inspect
import typing
from functools import cached_property
from pathlib import Path

import storagelab


def members(kind):
    """The public methods and properties of a class, as functions by name."""
    found = {}
    for name, member in vars(kind).items():
        if isinstance(member, property | cached_property | classmethod):
            member = next(
                getattr(member, a) for a in ("fget", "func", "__func__") if hasattr(member, a)
            )
        if inspect.isfunction(member) and (name == "__call__" or not name.startswith("_")):
            found[name] = member
    return found


def own_types(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("storagelab"):
        yield hint
    for argument in typing.get_args(hint):
        yield from own_types(argument)


def test_every_type_that_a_public_name_needs_or_returns_is_public():
    used = set()
    for name in storagelab.__all__:
        thing = getattr(storagelab, name)
        for part in [thing, *(members(thing).values() if inspect.isclass(thing) else [])]:
            for hint in typing.get_type_hints(part).values():
                used.update(own_types(hint))
    assert storagelab.GridDesign in used
    assert [kind for kind in used if getattr(storagelab, kind.__name__, None) is not kind] == []


def test_type_checkers_see_the_same_names():
    tree = ast.parse(Path(storagelab.__file__).read_text(encoding="utf-8"))
    (block,) = (node for node in tree.body if isinstance(node, ast.If))
    seen = {alias.name: line.module for line in block.body for alias in line.names}
    assert seen == storagelab.HOMES


def test_the_manual_lists_every_public_name():
    page = (Path(__file__).parents[1] / "docs" / "library.md").read_text(encoding="utf-8")
    assert [n for n in storagelab.__all__ if f"`{n}`" not in page and f"`{n}(" not in page] == []
