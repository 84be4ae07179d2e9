"""The committed verdicts keep the rules of docs/claims.md."""

import json

import pytest

from storagelab.inputs.params import load_params
from storagelab.pipeline.scorecard import ON_SOURCES, Scorecard
from storagelab.report.judging import judge_tables
from storagelab.report.verdicts import Verdicts
from tests import ROOT
from tests.imports import files_used_by

STUDIES = sorted(path.parent.name for path in ROOT.glob("data/published/*/claims.yaml"))


@pytest.fixture(scope="module")
def claims(committed):
    return Scorecard.collect(committed).claims


@pytest.mark.parametrize("name", STUDIES)
def test_the_saved_tables_alone_give_the_committed_verdicts(committed, name):
    folder = committed / "figures" / name
    (module,) = files_used_by(ROOT / f"notebooks/{name}.ipynb") & {
        *ROOT.glob("notebooks/*/claims.py")
    }
    files = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    params = load_params(path=committed / "params.yaml")
    by_id, notes = judge_tables(module, committed / "data/published" / name, files, params)
    saved = Verdicts.read(folder)
    ours = Verdicts([by_id[row.id] for row in saved.rows], notes, saved.files).saved(name)
    assert len(by_id) == len(saved.rows)
    assert ours == {file: (folder / file).read_bytes() for file in ours}


def test_each_study_has_three_to_six_main_results_with_a_short_title_and_a_reason(claims):
    main = claims[claims.headline]
    assert main.groupby("notebook").size().between(3, 6).to_dict() == dict.fromkeys(STUDIES, True)
    assert list(main.id[(main.title.str.len() > 45) | (main.why == "")]) == []


def test_no_result_passes_without_a_control(claims, committed):
    rows = [*claims.to_dict("records"), *json.loads((committed / ON_SOURCES).read_bytes())]
    passed = [r for r in rows if r["verdict"] in ("consistent", "reproduced")]
    assert passed
    assert [r["id"] for r in passed if r["about"] == "result" and not r["controls"]] == []


def test_each_erratum_shows_its_calculation(claims):
    errata = claims[claims.verdict == "erratum"]
    assert len(errata)
    assert list(errata.id[errata.note == ""]) == []


def test_the_recorded_profiles_judged_the_same_claims(claims, committed):
    ours = set(zip(claims.notebook, claims.id, strict=True))
    for profile in ("paper", "sources"):
        recorded = json.loads((committed / f"data/reference/{profile}.json").read_bytes())
        names = [(study, name) for study, results in recorded.items() for name in results]
        theirs = {
            (s, n.removeprefix("verdict on ")) for s, n in names if n.startswith("verdict on")
        }
        ran = recorded if profile == "sources" else set(claims.notebook)
        assert theirs, profile
        assert theirs == {(study, id) for study, id in ours if study in ran}, profile
