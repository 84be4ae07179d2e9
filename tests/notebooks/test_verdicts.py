"""The committed verdicts keep the rules of docs/claims.md."""

import re

import pandas as pd
import pytest

from storagelab.inputs.params import load_params, read_yaml
from storagelab.pipeline import gallery
from storagelab.pipeline.scorecard import Scorecard
from storagelab.report.files import on_sources_path, read_json
from storagelab.report.judging import judge_tables
from tests import ROOT
from tests.imports import files_used_by

STUDIES = sorted(path.parent.name for path in ROOT.glob("data/published/*/claims.yaml"))
HAS_A_UNIT = re.compile(
    r"\[.+\]$|\(.+\)$|(^|_)(k|m|g)(w|wh|var|va)(_|$)"
    r"|(^|_)(pu|ohm|percent|eur|usd|hours|days|years|miles|points|seconds|celsius)$"
)
NEEDS_NONE = re.compile(
    "(best_)?bus|vertex|experiment|node|line|from_node|to_node|month|day|hour|year|steps?|pv|shuffle|seed|scenario|changes"
    "|mile|latitude|longitude|degrees east|r|p"
)


@pytest.fixture(scope="module")
def card(committed):
    return Scorecard.collect(committed)


@pytest.mark.parametrize("name", STUDIES)
def test_the_saved_tables_alone_give_the_committed_verdicts(committed, name):
    folder = committed / "figures" / name
    (module,) = files_used_by(ROOT / f"notebooks/{name}.ipynb") & {
        *ROOT.glob("notebooks/*/claims.py")
    }
    files = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    params = load_params(path=committed / "params.yaml")
    recorded = read_json(on_sources_path(committed, name), {})
    ours = judge_tables(
        module, committed / "data/published" / name, files, params, recorded
    ).saved()
    assert ours == {file: (folder / file).read_bytes() for file in ours}


def test_each_study_but_the_surveys_has_three_to_six_main_results(card):
    counts = {name: len(found.main) for name, found in card.studies.items()}
    assert counts.pop("01_storage_technologies") == 0
    assert {name: count for name, count in counts.items() if not 3 <= count <= 6} == {}


@pytest.mark.parametrize("name", STUDIES)
def test_only_main_results_and_errata_have_verdicts_and_each_has_its_grounds(card, name):
    for row in card.studies[name].rows:
        assert bool(row.verdict) == (row.headline or row.verdict == "erratum"), row.id
        assert len(row.title) <= (45 if row.headline else 60), row.id
        assert row.evidence or not row.headline, row.id
        assert row.controls or row.verdict not in ("consistent", "reproduced"), row.id
        assert row.note or row.verdict not in ("differs", "untested", "erratum"), row.id


@pytest.mark.parametrize("name", STUDIES)
def test_a_paragraph_is_short_and_has_its_own_words_for_every_main_result(card, name):
    found = card.studies[name]
    assert 20 < len(found.paragraph.split()) <= 75
    assert [row.id for row in found.main if f"“{row.title}”:" in found.paragraph] == []


def test_the_run_on_the_papers_data_recorded_the_same_claims(card, committed):
    records = sorted(on_sources_path(committed, "").parent.glob("*.json"))
    assert len(records) == 6
    for path in records:
        ours = {row.id for row in card.studies[path.stem].rows if row.about != "arithmetic"}
        assert set(read_json(path, {})) == ours, path.name


@pytest.mark.parametrize("profile", ["paper", "sources"])
def test_the_recorded_profiles_judged_the_same_claims(card, committed, profile):
    recorded = read_json(committed / f"data/reference/{profile}.json", {})
    for name, found in card.studies.items():
        theirs = {key for key in recorded[name] if key.startswith("value of ")}
        assert theirs == {f"value of {row.id}" for row in found.rows}, name


def test_every_regenerated_figure_says_how_it_compares(committed):
    made = [x for x in gallery.exhibits(committed) if x.treatment == "regenerated"]
    assert len(made) > 100
    assert [x.full_name for x in made if not x.shown(committed)["comparison"]] == []


def test_the_gallery_gives_the_numbers_of_a_figure_with_many_comparisons(committed):
    entry = gallery.page(committed).split("### Costa Fig. 5.8\n")[1].split("###")[0]
    assert "| result | published | here | ratio |" in entry
    assert "| 79.73 and 253.48 kWh |" in entry


def test_every_column_of_numbers_has_its_unit(committed):
    bare = {}
    for path in committed.glob("figures/*/*.csv"):
        numbers = pd.read_csv(path, low_memory=False).select_dtypes("number")
        for name in numbers.dropna(axis=1, how="all"):
            if not (HAS_A_UNIT.search(name) or NEEDS_NONE.fullmatch(name)):
                bare.setdefault(path.name, []).append(name)
    assert bare == {}


def test_each_study_has_a_curve_for_dvc_plots(committed):
    plotted = set()
    for plot in read_yaml(committed / "dvc.yaml")["plots"]:
        (settings,) = plot.values()
        ((path, columns),) = settings["y"].items()
        assert {settings["x"], *columns} <= set(pd.read_csv(committed / path, nrows=0)), path
        # "linear" loses its line where a column has brackets in its name.
        assert settings["template"] in ("simple", "scatter"), path
        plotted.add(path.split("/")[1])
    assert plotted >= set(STUDIES)
