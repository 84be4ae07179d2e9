"""Whatever changes, the pipeline runs again or says that it must."""

import os
import re
import shutil

import pytest

from sardinia.inputs import read_grid_tables
from storagelab import InputError, read_feeder
from storagelab.core.errors import StageError
from storagelab.core.workspace import PACKAGE
from storagelab.inputs.feeders import named_feeder
from storagelab.inputs.params import load_params
from storagelab.notebook import start
from storagelab.pipeline.fingerprint import (
    ENVIRONMENT,
    OWN_DATA,
    fingerprints,
    inputs_of,
    steady_inputs,
    warn_of_leftovers,
)
from storagelab.pipeline.stage import run_stage
from tests import ROOT
from tests.scratch import edit, run
from tests.toy import SEEDED, metrics, toy_copy, write_notebook

SEED, FINISH = "report.metric('seed', params.seed)", "report.finish()"


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(toy_copy(tmp_path / "copy"))
    return tmp_path / "copy"


def reruns(folder, stage, **variables):
    return stage in re.findall(
        "Running stage '(.*)'", run(folder, "dvc", "repro", stage, **variables)
    )


@pytest.mark.slow
def test_dvc_sees_linked_folders_and_another_library_and_nothing_else(copy, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "load.csv").write_text("1")
    (copy / "data/own/linked").symlink_to(elsewhere)
    read = "report.metric('load', (report.root / 'data/own/linked/load.csv').read_text())"
    write_notebook(copy, SEEDED, read, FINISH)
    assert reruns(copy, SEEDED)
    (elsewhere / "load.csv").write_text("2")
    assert reruns(copy, SEEDED)
    assert metrics(copy, SEEDED) == {"load": 2}

    shutil.copytree(PACKAGE, (site := tmp_path / "site") / "storagelab")
    assert not reruns(copy, SEEDED, PYTHONPATH=str(site))
    (site / "storagelab/models/added.py").write_text("NEW = 1")
    assert reruns(copy, SEEDED, PYTHONPATH=str(site))
    assert tmp_path.name not in (copy / "dvc.lock").read_text(encoding="utf-8")


def test_dvc_ignores_running_times_in_figures_alone(copy):
    names = ["data/own/load_time.csv", "figures/02_aging_aware_dispatch/search_time.csv"]
    assert run(copy, "dvc", "check-ignore", *names).split() == names[1:]


def test_the_fingerprint_holds_the_versions_of_numpy_and_both_solvers(copy, tmp_path, monkeypatch):
    (site := tmp_path / "site/highspy-99.dist-info").mkdir(parents=True)
    (site / "METADATA").write_text("Name: highspy\nVersion: 99\n")
    (glpsol := tmp_path / "glpsol").write_text("#!/bin/sh\necho GLPSOL--GLPK LP/MIP Solver 9.9\n")
    glpsol.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(site.parent), prepend=os.pathsep)
    run(copy, "storagelab", "fingerprint")
    text = (copy / ENVIRONMENT).read_text(encoding="utf-8")
    assert all(entry in text for entry in ('"highspy": "99"', '"GLPK": "9.9"', '"numpy": "2'))


def test_the_fingerprints_see_a_helper_module_and_survive_bad_links(copy):
    before = fingerprints(copy)
    (copy / "data/own/loop").symlink_to(copy / "data/own")
    (copy / "data/own/broken").symlink_to(copy / "nowhere")
    (copy / "notebooks/helper.py").write_text("RATE = 1")
    assert fingerprints(copy)[OWN_DATA] == before[OWN_DATA]
    assert set(fingerprints(copy)[ENVIRONMENT]) - set(before[ENVIRONMENT]) == {
        "notebooks/helper.py"
    }


def test_a_studys_code_reruns_that_study_alone(copy):
    before = fingerprints(copy), inputs_of(copy, name := "02_aging_aware_dispatch")
    edit(copy / "notebooks/dispatch/figures.py", "Each trip round the loop", "Each lap")
    assert fingerprints(copy) == before[0]
    assert inputs_of(copy, name) != before[1]


@pytest.mark.slow
def test_params_edited_during_a_run_are_not_recorded_with_the_old_results(copy):
    meddle = "path = report.root / 'params.yaml'\n"
    meddle += "path.write_bytes(path.read_bytes().replace(b'seed: 1', b'seed: 2'))"
    write_notebook(copy, "00_data", SEED, meddle, FINISH)
    log = run(copy, "dvc", "repro", "00_data", fails=True)
    assert "seed in params.yaml changed while 00_data ran" in log
    assert reruns(copy, "00_data")
    assert metrics(copy, "00_data") == {"seed": 2}


def test_only_a_stages_own_inputs_must_hold_still(copy):
    with steady_inputs(copy, SEEDED):
        edit(copy / "params.yaml", "first_day: 92", "first_day: 93")
    with (
        pytest.raises(StageError, match=r"data/own/new\.csv changed"),
        steady_inputs(copy, SEEDED),
    ):
        (copy / "data/own/new.csv").write_text("1")


@pytest.mark.slow
def test_a_saved_changes_cell_counts_by_hand_and_not_in_a_stage(copy):
    write_notebook(copy, SEEDED, SEED, FINISH, changes="{'seed': 7}")
    assert "are ignored: {'seed': 7}" in run(copy, "dvc", "repro", SEEDED)
    assert metrics(copy, SEEDED) == {"seed": 1}
    assert start(SEEDED, {"seed": 7})[0].seed == 7


@pytest.mark.slow
def test_a_stages_kernel_loads_no_debugger(copy):
    loaded = "import sys\nreport.metric('loaded', 'pydevd' in sys.modules)"
    write_notebook(copy, SEEDED, loaded, FINISH)
    run_stage(SEEDED, copy)
    assert metrics(copy, SEEDED) == {"loaded": 0}


def printed_in_lecture(copy, cell):
    """Run a notebook of this cell, and return the blocks of text on its page."""
    write_notebook(copy, SEEDED, cell, FINISH)
    run_stage(SEEDED, copy)
    page = (copy / "figures" / SEEDED / "README.md").read_text(encoding="utf-8")
    return re.findall("```text\n(.*?)\n```", page, re.S)


@pytest.mark.slow
def test_a_lecture_shows_printed_lines_whole_wherever_the_kernel_flushed(copy):
    pieces = """import sys
print("one", end="", flush=True)
print("\\r50%", end="", file=sys.stderr, flush=True)
print(" line", end="", flush=True)
print("a notice", file=sys.stderr, flush=True)
print(flush=True)
print("two")
display(3)
print("four")"""
    assert printed_in_lecture(copy, pieces) == ["one line\ntwo", "3", "four"]


@pytest.mark.slow
def test_a_lecture_keeps_the_lines_printed_around_a_carriage_return(copy):
    pieces = """import csv, sys
csv.writer(sys.stdout).writerows([["bus", "kW"], [7, 250]])
display(3)
print("before\\n\\r50%\\r100%\\nafter")
display(4)
print("\\r50%\\r100%")"""
    assert printed_in_lecture(copy, pieces) == ["bus,kW\n7,250", "3", "before\nafter", "4"]


@pytest.mark.slow
def test_results_that_nothing_makes_any_more_are_named_and_kept(copy, capsys):
    (old := copy / "figures" / SEEDED / "metrics.json").parent.mkdir(parents=True)
    old.write_text("{}")
    write_notebook(copy, SEEDED, SEED)
    with pytest.raises(StageError, match=r"saved nothing.*report\.finish"):
        run_stage(SEEDED, copy)
    (copy / "notebooks" / f"{SEEDED}.ipynb").unlink()
    warn_of_leftovers(copy)
    assert f"no notebook makes figures/{SEEDED}/" in capsys.readouterr().err
    assert old.exists()


@pytest.mark.parametrize(
    ("key", "name"),
    [("plant.feeder", "case33"), ("planning.feeder", "case33"), ("sardinia.grid", "sardinia")],
)
def test_a_shipped_name_in_params_is_refused_beside_an_own_of_that_name(copy, key, name):
    (copy / "data/own" / name).mkdir()
    others = dict.fromkeys(["plant.feeder", "planning.feeder"], "case69")
    with pytest.raises(InputError, match=rf"{key}: {name} is ambiguous.*\./{name}"):
        load_params(others | {key: name})


def test_the_remedy_for_an_ambiguous_name_gives_the_users_own(copy):
    shutil.copytree(copy / "data/raw/feeders/community19", copy / "data/own/case33")
    plant = load_params({"plant.feeder": "./case33", "planning.feeder": "./case33"}).plant
    assert plant.is_own
    assert len(named_feeder(plant.feeder, "plant.feeder").buses) == 19


def test_a_shipped_name_is_refused_beside_a_folder_of_that_name(copy, monkeypatch):
    shutil.copytree(copy / "data/raw/feeders/community19", copy / "case33")
    (copy / "sardinia").mkdir()
    for read, name in ((read_feeder, "case33"), (read_grid_tables, "sardinia")):
        with pytest.raises(InputError, match=f"{name} is ambiguous"):
            read(name)
    assert len(read_feeder("./case33").buses) == 19
    monkeypatch.chdir(copy / "data/raw/feeders")
    assert len(read_feeder("case33").buses) == 33


def test_a_library_in_the_working_copy_is_left_to_the_stages_that_list_it(copy):
    assert "storagelab/models/aging.py" in fingerprints(copy)[ENVIRONMENT]
    assert not [name for name in fingerprints(ROOT)[ENVIRONMENT] if name.endswith(".py")]
