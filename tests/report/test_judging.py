"""From saved tables to verdicts: controls, causes, comparisons, errata and the paragraph."""

import json
import shutil

import pytest

from storagelab.core.errors import StageError
from storagelab.pipeline.stage import run_stage
from storagelab.report import comparisons
from storagelab.report.claims import Claim
from storagelab.report.findings import DEPENDS, Finding, Reading
from storagelab.report.judging import MainResults, Tables
from storagelab.report.verdicts import Verdicts
from tests.scratch import edit
from tests.toy import toy_copy, write_notebook


def claim(test, published, inputs="stand-in", headline=True, id="x"):
    fields = {"inputs": inputs, "test": test, "published": published, "headline": headline}
    return Claim(id=id, source="s", claim="c", **fields)


@pytest.mark.parametrize(
    ("rule", "ours", "varied", "cause"),
    [
        (claim("near", 100), 50, 90, "explained"),
        (claim("near", 100), 50, 75, "explained in part"),
        (claim("near", 100), 50, 74, "unknown"),
        (claim("near", 100), 50, 40, "unknown"),
        (claim("near", 100), 50, 149, "explained in part"),
        (claim("near", 100), 50, 151, "unknown"),
        (claim("near", 18), 11, 31, "unknown"),
        (claim("near", 100), 50, None, "unknown"),
        (claim("within", [0.7, 0.8]), 0.85, 0.82, "explained in part"),
        (claim("within", [0.7, 0.8]), 0.85, 0.6, "unknown"),
        (claim("below", 1), 3, 1.9, "explained in part"),
        (claim("above", 1), 0, 0.4, "unknown"),
        (claim("near", [10, 100]), [10, 50], [10, 80], "explained in part"),
        (claim("near", [10, 100]), [10, 50], [20, 100], "unknown"),
        (claim("holds", "so"), False, True, "explained"),
        (claim("holds", "so"), False, False, "unknown"),
    ],
)
def test_a_cause_must_pass_or_come_half_way(rule, ours, varied, cause):
    verdict = rule.weigh(Finding(ours, readings=[Reading("a change", varied)]))
    assert (verdict.verdict, verdict.cause) == ("differs", cause)
    assert "a change (post hoc)" in verdict.note


def test_several_changes_at_once_show_no_cause_and_all_variants_are_listed():
    readings = [Reading("this and that", 100, changes=2), Reading("more", 55, "calibrated")]
    verdict = claim("near", 100).weigh(Finding(50, readings=readings))
    assert verdict.cause == "unknown"
    assert "No single change explains it" in verdict.note
    assert "more (calibrated), 55" in Verdicts([verdict]).closing("")


def test_an_explanation_replaces_an_unknown_cause_but_not_one_that_was_shown():
    rule, words = claim("near", 100), "The series differ."
    assert rule.weigh(Finding(50, explanation=words)).note == words
    shown = rule.weigh(Finding(50, readings=[Reading("more", 99)], explanation=words))
    assert shown.note.startswith("Explained: with more")
    assert rule.weigh(Finding(99, explanation=words)).note == ""


def test_a_failure_that_may_be_ours_is_not_held_against_the_paper():
    verdicts = [claim("near", 100).weigh(Finding(x, inconclusive="Ours.")) for x in (50, 100)]
    assert [row.verdict for row in verdicts] == ["untested", "consistent"]


def test_a_comparison_has_no_verdict_and_names_only_the_variant_that_explains_it():
    rule = claim("near", 100, headline=False)
    readings = [Reading("less", 40), Reading("more", 95)]
    row = rule.weigh(Finding(50, off={"idle": 100}, readings=readings))
    assert (row.verdict, row.controls, row.readings) == ("", [], [])
    assert comparisons.text([row]) == (
        "*Differs:* c (published 100; here 50, ratio 0.5). With more (post hoc) it is 95."
    )
    assert rule.weigh(Finding(50, readings=readings[:1])).note == ""
    rows = [row, rule.weigh(Finding(110)), rule.weigh(Finding(100))]
    line, table = comparisons.text(rows).split("\n\n")
    assert line == "*Agrees:* c; c. *Differs:* c."
    assert "| c | 100 | 110 | 1.1 |" in table


def test_a_contradiction_in_print_is_an_erratum_only_if_it_changes_a_result():
    rule = claim("holds", "so", "printed")
    rows = [
        rule.weigh(Finding(x, consequence=y)) for x, y in [(True, "X"), (False, "X"), (False, "")]
    ]
    assert [(row.verdict, row.headline) for row in rows] == [
        ("", False),
        ("erratum", False),
        ("", False),
    ]
    found = Verdicts(rows)
    assert (found.errata_list("").count("- **"), found.notes_list("").count("- **")) == (1, 1)


@pytest.mark.parametrize(
    ("recorded", "verdict"),
    [("consistent", "consistent"), ("differs", DEPENDS), ("untested", DEPENDS)],
)
def test_a_verdict_that_the_papers_own_data_overturn_depends_on_the_data(recorded, verdict):
    row = claim("near", 100).weigh(Finding(99)).beside({"verdict": recorded, "computed": "42"})
    assert row.verdict == verdict
    assert f"| 99 | 42 | **{verdict}**" in Verdicts([row]).main_table("")


def test_a_sentence_cannot_outlive_the_verdict_that_it_was_written_for():
    def paragraph(value):
        found = MainResults([claim("near", 100).weigh(Finding(value))])
        return found.sentence("It holds.", x="consistent"), found.not_yet_said()

    assert paragraph(99) == ("It holds.", "")
    assert paragraph(50) == ("", "“c”: differs, with 50 against 100.")


@pytest.mark.parametrize(
    ("ours", "idle", "verdict"),
    [
        (100, 0, "consistent"),
        (100, 110, "untested"),
        (50, 110, "differs"),
        (99, None, "consistent"),
    ],
)
def test_a_pass_that_needs_no_method_is_untested(ours, idle, verdict):
    finding = Finding(ours, off={"an idle battery": idle})
    assert claim("near", 100).weigh(finding).verdict == verdict


def test_a_pass_names_the_readings_that_would_undo_it():
    readings = [Reading("less wind", 50), Reading("more sun", 101)]
    verdict = claim("near", 100).weigh(Finding(100, readings=readings))
    assert (verdict.verdict, verdict.note) == (
        "consistent",
        "It does not hold with less wind (post hoc).",
    )


def test_a_count_is_printed_as_it_is():
    rule = claim("near", 591)
    assert [rule.weigh(Finding(x), within=20).computed for x in (593, 593.0)] == ["593", "590"]


def test_ours_over_published():
    assert claim("near", [10, 20]).weigh(Finding([5, 30])).ratio == [0.5, 1.5]
    assert claim("within", [10, 20]).weigh(Finding([5, 15, 30])).ratio == [0.5, 1, 1.5]
    assert claim("below", 0).weigh(Finding(-1)).ratio == []
    assert claim("holds", "so").weigh(Finding(True)).ratio == []


def test_a_claim_that_changes_a_table_changes_it_for_no_other(tmp_path):
    def spoil(rows):
        rows.loc[:, "x"] += 1
        return rows.x.sum()

    tables = Tables({"runs.csv": b"reading,kind,x\nmain,main,1\n"}, tmp_path)
    assert [spoil(tables["runs"]), spoil(tables["runs"])] == [2, 2]
    assert [tables.across("runs", spoil).value for _ in range(2)] == [2, 2]


NAME = "01_storage_technologies"
CLAIMS = """
- {id: saving, source: s, claim: c, inputs: stand-in, test: near, published: 10, headline: true,
   title: It saves}
"""
MODULE = """
from storagelab.report.judging import claim, note, paragraph

@paragraph("A study")
def what_held(found, tables):
    return [found.sentence(f"It saves {found['saving'].computed}.", saving="consistent")]

@claim(evidence="runs")
def saving(tables):
    return tables.across("runs", lambda rows: rows.saving.sum())

@note("Table 1")
def slip(tables):
    return f"It has {len(tables['runs'])} rows."
"""
RUNS = {
    "reading": ["main", "main", "an idle battery", "more wind"],
    "kind": ["main", "main", "off", "post hoc"],
    "saving": [4, 5, 0, 20],
}


@pytest.mark.slow
def test_a_stage_judges_by_the_claims_in_the_studys_folder(tmp_path):
    root = toy_copy(tmp_path / "copy")
    shutil.copy(root / "profiles/paper.yaml", root / "params.yaml")  # the main case
    (claims := root / "data/published" / NAME / "claims.yaml").write_text(CLAIMS)
    (module := root / "notebooks/storage_technologies/claims.py").parent.mkdir()
    module.write_text(MODULE)
    keep = f"import pandas as pd\nreport.keep(pd.DataFrame({RUNS}), 'runs', 'Runs.')"
    write_notebook(root, NAME, "report.headlines()", keep, "report.verdicts()", "report.finish()")

    def results():
        return {path.name: path.read_bytes().decode() for path in root.glob(f"figures/{NAME}/*")}

    run_stage(NAME, root)
    opening, rest = results()["README.md"].split("**Runs.**")
    assert "**A study.** It saves 9." in opening
    assert "*Agrees:* It saves (published 10; here 9, ratio 0.9)" in rest
    assert "| 10 | 9 | **consistent** (test: within 15%) |" in rest
    assert "It has 4 rows." in rest

    edit(claims, "published: 10", "published: 20")
    run_stage(NAME, root)
    (row,) = json.loads((kept := results())["verdicts.json"])
    assert (row["verdict"], row["cause"]) == ("differs", "explained")
    assert "It saves 9." not in kept["README.md"]

    edit(module, '"runs", lambda', '"walks", lambda')
    with pytest.raises(StageError, match="need the table walks"):
        run_stage(NAME, root)
    assert results() == kept
