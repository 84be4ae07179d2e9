"""Compiling ahead, beside a stage."""

import pkgutil
from importlib import import_module

import psutil
import pytest
from numba.core.dispatcher import Dispatcher

import storagelab
from storagelab.pipeline.ahead import compiling_ahead, mark_of_completion
from storagelab.rehearsal import rehearse
from tests.test_sweep import wait_for


def rehearsals():
    children = psutil.Process().children()
    return [child for child in children if "storagelab.rehearsal" in child.cmdline()]


def test_the_rehearsal_calls_every_compiled_function_that_python_calls():
    inner, called, everything = set(), set(), set()
    names = [m.name for m in pkgutil.walk_packages(storagelab.__path__, "storagelab.")]
    modules = [import_module(name) for name in names if not name.endswith("__main__")]
    for module in modules:
        everything |= {x for x in vars(module).values() if isinstance(x, Dispatcher)}
    rehearse()
    for function in everything:
        used = (function.py_func.__globals__.get(x) for x in function.py_func.__code__.co_names)
        inner |= {x for x in used if isinstance(x, Dispatcher)}
        called |= {function} if function.signatures else set()
    assert len(everything) > 40
    assert {function.__name__ for function in everything - inner - called} == set()


def test_it_ends_with_the_stage_even_if_that_fails(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with pytest.raises(KeyError), compiling_ahead(2):
        wait_for(rehearsals)  # a process has no command line in its first moments
        (process,) = rehearsals()
        assert process.nice() > psutil.Process().nice()
        raise KeyError
    assert not process.is_running()
    assert not mark_of_completion().exists()


def test_it_does_not_start_for_one_worker_or_when_all_is_compiled(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with compiling_ahead(1):
        assert rehearsals() == []
    mark_of_completion().touch()
    with compiling_ahead(2):
        assert rehearsals() == []
