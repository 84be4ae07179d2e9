"""From saved tables to verdicts: controls, causes, notes and notes."""

import json
import shutil

import pytest

from storagelab.core.errors import StageError
from storagelab.pipeline.stage import run_stage
from storagelab.report.claims import Claim
from storagelab.report.findings import Finding, Reading
from storagelab.report.judging import Tables
from storagelab.report.verdicts import Verdicts
from tests.scratch import edit
from tests.toy import toy_copy, write_notebook


def claim(test, published, inputs="stand-in"):
    return Claim(id="x", source="s", claim="c", inputs=inputs, test=test, published=published)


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
    assert "a change (post hoc)" in verdict.why


def test_several_changes_at_once_show_no_cause_and_all_readings_are_counted():
    readings = [Reading("this and that", 100, changes=2), Reading("more", 55, "calibrated")]
    verdict = claim("near", 100).weigh(Finding(50, readings=readings))
    assert verdict.cause == "unknown"
    assert "2 variants were tried" in verdict.why
    assert "| more (calibrated) | 55 |" in Verdicts([verdict]).in_full("", "## {}")


def test_a_joint_reading_that_passes_is_told_beside_a_cause():
    readings = [Reading("this", 100), Reading("this and that", 100, changes=2), Reading("more", 50)]
    assert "holds in 1 more" in claim("near", 100).weigh(Finding(50, readings=readings)).why


def test_readings_that_all_fail_take_one_sentence():
    readings = [Reading("this", False), Reading("that", False)]
    verdict = claim("holds", "so").weigh(Finding(False, readings=readings))
    page = Verdicts([verdict]).in_full("", "## {}")
    assert "fails under every variant tried: this (post hoc); that (post hoc)." in page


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
from storagelab.report.judging import claim, note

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


@pytest.mark.pipeline
def test_a_stage_judges_by_the_claims_in_the_studys_folder(tmp_path):
    root = toy_copy(tmp_path / "copy")
    shutil.copy(root / "profiles/laptop.yaml", root / "params.yaml")  # the main case
    (claims := root / "data/published" / NAME / "claims.yaml").write_text(CLAIMS)
    (module := root / "notebooks/storage_technologies/claims.py").parent.mkdir()
    module.write_text(MODULE)
    keep = f"import pandas as pd\nreport.keep(pd.DataFrame({RUNS}), 'runs', 'Runs.')"
    write_notebook(root, NAME, "report.headlines()", keep, "report.verdicts()", "report.finish()")

    def results():
        return {path.name: path.read_bytes().decode() for path in root.glob(f"figures/{NAME}/*")}

    run_stage(NAME, root)
    assert "| 10 | 9 | **consistent** |" in results()["README.md"].split("**Runs.**")[0]
    assert "It has 4 rows." in results()["VERDICTS.md"]

    edit(claims, "published: 10", "published: 20")
    run_stage(NAME, root)
    (row,) = json.loads((kept := results())["verdicts.json"])
    assert (row["verdict"], row["cause"]) == ("differs", "explained")

    edit(module, '"runs", lambda', '"walks", lambda')
    with pytest.raises(StageError, match="need the table walks"):
        run_stage(NAME, root)
    assert results() == kept
