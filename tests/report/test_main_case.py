"""Only the main case judges a paper."""

import json
import shutil

import pandas as pd
import pytest

from storagelab import InputError
from storagelab.core.workspace import template
from storagelab.inputs.params import load_params, read_yaml
from storagelab.pipeline.stage import run_stage
from storagelab.report.main_case import changed_inputs
from technologies.params import Params as OtherStudy
from tests.scratch import edit, smoke_copy

SHIPPED = template() / "profiles/paper.yaml"


def changed(changes, rules=None):
    return changed_inputs(load_params(changes, SHIPPED, rules), template())


def test_the_committed_params_are_the_paper_profile(committed):
    ours, shipped = (read_yaml(committed / x) for x in ("params.yaml", "profiles/paper.yaml"))
    assert {key: ours[key] for key in shipped} == shipped


@pytest.mark.parametrize(
    "changes",
    [
        {"seed": 5, "workers": 3, "scheduler": "tcp://node:8786", "profile": "mine"},
        {"island.solver": "glpk", "sardinia.solver": "glpk", "island.gap": 1e-4},
        {"placement.reference_every": 1},
        *(read_yaml(template() / f"profiles/{name}.yaml") for name in ("paper", "sources")),
    ],
)
def test_seeds_solvers_and_the_papers_own_data_are_no_changes(changes):
    assert changed(changes) == []


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("island.system.diesel_per_kwh", 0.4, "is 0.4, not 0.25"),
        ("dispatch.days", 31, "is 31, not 30"),
        ("dispatch.repeats", 40, "is 40, not 1000"),
        ("island.gap", 0.05, "is 0.05, not 0.001"),
        ("island.hydro_miles", [5, 25], "is [5"),
        ("sardinia.max_sites", 2, "is 2, not null"),
        ("island_solar.solar", {"files": "sun.csv"}, "is sun.csv, not null"),
    ],
)
def test_any_other_change_is_named(key, value, words):
    (change,) = changed({key: value})
    assert change.startswith(f"{key} {words}")
    assert changed({key: value}, OtherStudy) == []


def test_the_smoke_counts_are_changes_under_another_name():
    smoke = read_yaml(template() / "profiles/smoke.yaml")
    assert changed(smoke) == []
    assert "siting.days is 2, not 30" in changed(smoke | {"profile": "mine"})


def test_a_study_that_the_profile_lacks_has_no_main_case_and_a_missing_key_is_named(tmp_path):
    shutil.copytree(template() / "profiles", tmp_path / "profiles")
    params, paper = load_params(None, SHIPPED, OtherStudy), tmp_path / "profiles/paper.yaml"
    edit(paper, "  draws: 4000\n", "")
    with pytest.raises(InputError, match=r"(?s)profiles/paper\.yaml.*technologies\.draws: missing"):
        changed_inputs(params, tmp_path)
    paper.write_text("seed: 1")
    paper.with_stem("sources").write_text("seed: 1")
    assert "no main case yet" in changed_inputs(params, tmp_path)[0]


@pytest.mark.slow
def test_a_what_if_says_what_changed_and_leaves_the_thesis_as_printed(tmp_path):
    copy, name = smoke_copy(tmp_path / "copy", workers=1), "05_island_wind"
    edit(copy / "params.yaml", "diesel_per_kwh: 0.25", "diesel_per_kwh: 0.40")
    run_stage(name, copy)
    folder = copy / "figures" / name
    page = (folder / "README.md").read_text(encoding="utf-8").replace("\\", "")
    assert "island.system.diesel_per_kwh is 0.4, not 0.25" in page
    assert "cause is unknown" not in page
    assert "**Table 2.3.**" not in page
    assert json.loads((folder / "verdicts.json").read_bytes()) == []
    printed = pd.read_csv(folder / "table_2.2_other_parameters.csv", index_col=0).value
    assert printed["Diesel ($/kWh)"] == "0.25"
