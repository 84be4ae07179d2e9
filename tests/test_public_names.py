"""What can be imported from `storagelab` is complete, for programs and for type checkers."""

import ast
import doctest
import inspect
import re
import typing
from functools import cached_property
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString

import storagelab
from storagelab.pipeline.book.api_reference import reference_pages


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
    public = {getattr(storagelab, name) for name in storagelab.__all__}
    assert [kind for kind in used if not public & set(kind.__mro__)] == []


def test_type_checkers_see_each_name_as_exported():
    tree = ast.parse(Path(storagelab.__file__).with_suffix(".pyi").read_bytes())
    names = [
        alias for line in tree.body if isinstance(line, ast.ImportFrom) for alias in line.names
    ]
    assert sorted(alias.asname for alias in names) == storagelab.__all__
    assert "__getattr__" not in ast.unparse(tree)


def test_the_reference_has_every_public_name_once():
    listed = re.findall(r":: storagelab\.(\w+)", "".join(reference_pages().values()))
    assert sorted(listed) == storagelab.__all__


@pytest.mark.parametrize("name", storagelab.__all__)
def test_a_docstring_names_every_parameter_and_its_example_runs(name):
    thing = getattr(storagelab, name)
    sections = NumpyDocString(inspect.getdoc(thing))
    described = {
        part.strip().lstrip("*")
        for own in (NumpyDocString(x.__doc__ or "") for x in getattr(thing, "__mro__", [thing]))
        for entry in own["Parameters"] + own["Attributes"]
        for part in entry.name.split(",")
    }
    is_error = inspect.isclass(thing) and issubclass(thing, BaseException)
    wanted = set() if is_error else set(inspect.signature(thing).parameters)
    assert {parameter for parameter in wanted if parameter[0] != "_"} <= described
    assert sections["Examples"]
    if inspect.isfunction(thing):
        assert sections["Returns"] and sections["Raises"]
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(thing, name):
        runner.run(example)
    assert runner.tries and not runner.failures
