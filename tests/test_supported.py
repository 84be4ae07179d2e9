"""A Python that the lock cannot serve is refused in one line, with the remedy."""

import ast
import subprocess
import sys
import tomllib

import pytest
from scripts.supported import OLDEST, refusal

from tests import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "minors"),
    [
        ("linux-x86_64", [11, 12, 13, 14]),
        ("darwin-arm64", [11, 12, 13, 14]),
        ("darwin-x86_64", [11, 12, 13]),
        ("win-amd64", [11, 12, 13, 14]),
        ("win-arm64", []),
        ("win32", []),
    ],
)
def test_the_pythons_of_each_system(system, minors):
    assert [minor for minor in range(6, 17) if not refusal(minor, system)] == minors


@pytest.mark.parametrize(
    ("minor", "system", "remedy"),
    [
        (9, "darwin-arm64", "`make PYTHON=python3.14`"),
        (14, "darwin-x86_64", "`make PYTHON=python3.13`"),
        (15, "win-amd64", "`py -3.14 scripts/make.py`"),
        (13, "win-arm64", "Windows installer (64-bit)"),
    ],
)
def test_a_refusal_has_its_remedy(minor, system, remedy):
    assert remedy in refusal(minor, system)


def test_make_refuses_before_it_makes_anything(tmp_path):
    (tmp_path / "scripts").mkdir()
    for name in ("make.py", "supported.py"):
        source = (ROOT / "scripts" / name).read_text(encoding="utf-8")
        ast.parse(source, feature_version=(3, 7))
        (tmp_path / "scripts" / name).write_text(source.replace("NEWEST = 11,", "NEWEST = 99,"))
    command = [sys.executable, "-B", "scripts/make.py"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    (line,) = ended.stderr.splitlines()
    assert (ended.returncode, line[:28]) == (1, "storagelab needs Python 3.99")
    assert [path.name for path in tmp_path.iterdir()] == ["scripts"]


def test_the_package_states_the_same_oldest_python_and_a_floor_for_each_dependency():
    assert PROJECT["requires-python"] == f">=3.{OLDEST}"
    assert [x for x in PROJECT["dependencies"] if ">=" not in x and ";" not in x] == []
