"""The committed verdicts keep the rules of docs/claims.md."""

import json
import shutil

import pytest
from storagelab.report.rejudging import rejudge

from storagelab.core.workspace import template
from storagelab.inputs.params import load_params
from storagelab.pipeline.scorecard import ON_SOURCES, Scorecard

STUDIES = sorted(path.stem for path in template().glob("notebooks/claims/*.py"))


@pytest.fixture(scope="module")
def claims(committed):
    return Scorecard.collect(committed).claims


@pytest.mark.parametrize("study", STUDIES)
def test_the_saved_tables_alone_give_the_committed_verdicts(committed, study, tmp_path):
    for part in (f"figures/{study}", f"data/published/{study}", "notebooks/claims"):
        shutil.copytree(committed / part, tmp_path / part)
    (tmp_path / "figures" / study / "verdicts.json").unlink()
    rejudge(tmp_path, study, load_params(path=committed / "params.yaml"))
    for name in ("verdicts.json", "notes.json", "VERDICTS.md", "README.md"):
        ours, theirs = (root / "figures" / study / name for root in (tmp_path, committed))
        assert ours.read_bytes() == theirs.read_bytes()
    assert "report.claim(" not in (committed / "notebooks" / f"{study}.ipynb").read_text("utf-8")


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
