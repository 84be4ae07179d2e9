"""`storagelab new` adds a study that runs, and overwrites nothing."""

import shutil
import subprocess

import pytest

from storagelab import InputError
from storagelab.pipeline.fingerprint import read_stages
from storagelab.pipeline.new_study import add_study
from tests import ROOT
from tests.scratch import edit, run, smoke_copy
from tests.toy import metrics

NAME = "98_trial_study"


@pytest.fixture
def copy(tmp_path):
    return smoke_copy(tmp_path / "copy", workers=1)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_new_study_runs_and_has_parameters_with_rules(copy):
    run(copy, "storagelab", "new", NAME)
    run(copy, "dvc", "repro", NAME)
    first = metrics(copy, NAME)["largest_saving"]
    assert first > 0
    edit(copy / "params.yaml", "sizes_kwh: [2, 4, 8, 16]", "sizes_kwh: [1]")
    run(copy, "dvc", "repro", NAME)
    assert 0 < metrics(copy, NAME)["largest_saving"] < first
    edit(copy / "params.yaml", "sizes_kwh: [1]", "size_kwh: [1]")
    assert "did you mean trial_study.sizes_kwh?" in run(copy, "storagelab", "check", fails=True)


def test_it_only_adds_lines_and_its_code_keeps_the_projects_style(copy):
    for name in ("dvc.yaml", "pyproject.toml"):
        shutil.copy(ROOT / name, copy)
    shutil.copytree(ROOT / "lib", copy / "lib")
    before = {name: (copy / name).read_text("utf-8") for name in ("dvc.yaml", "params.yaml")}
    new = [path for path in add_study(copy, NAME) if path.suffix != ".yaml"]
    for name, text in before.items():
        lines = iter((copy / name).read_text("utf-8").splitlines())
        assert [line for line in text.splitlines() if line not in lines] == []
    assert "lib/storagelab" in read_stages(copy)[NAME]["deps"]
    for command in (["check"], ["format", "--check"]):
        assert subprocess.run(["ruff", *command, *new], cwd=copy).returncode == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("my study", "such as 13_my_study"),
        ("98_../x", "such as 13_my_study"),
        ("00_data", "in use"),
        ("98_island", "in use"),
        ("98_seed", "in use"),
        ("12_other", "in use for 12_prices"),
        ("98_json", "Python has"),
        ("98_class", "Python has"),
    ],
)
def test_a_name_that_cannot_be_used_changes_nothing(copy, name, message):
    before = contents(copy)
    with pytest.raises(InputError, match=message):
        add_study(copy, name)
    assert contents(copy) == before


def test_a_section_that_is_there_already_is_kept(copy):
    edit(copy / "params.yaml", "seed: 1", "trial_study: {mine: 1}\nseed: 1")
    before = (copy / "params.yaml").read_bytes()
    assert copy / "notebooks/trial_study/params.py" in add_study(copy, NAME)
    assert (copy / "params.yaml").read_bytes() == before
