"""Results carry a precision, show only its digits, and are compared within it."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, IslandCosts, size_island
from storagelab.core.files import write_file
from storagelab.digits import about, dot, settled
from storagelab.inputs.params import load_params
from storagelab.pipeline.compare import accept, compare
from storagelab.report.claims import CLOSE_CALL
from storagelab.report.columns import without_unit
from storagelab.report.findings import Finding
from storagelab.report.precision import Precision
from storagelab.report.results import Report
from storagelab.report.text import flat
from tests.report.test_report import claim

RULES = """
- {within: island.gap, why: The gap., results: [cost, mean_cost, costs / here / Total]}
- {within: 10% of the largest, why: A flat optimum., results: [costs / here]}
"""
CLAIMS = "- {id: cost, source: s, claim: c, inputs: stand-in, test: near, published: 2063279}"


def study(root, total=2_417_391.0, part=75_039.0, exact=1.23456, rules=RULES):
    write_file(root / "data/published/study/precision.yaml", rules.encode())
    write_file(root / "data/published/study/claims.yaml", CLAIMS.encode())
    report = Report("study", root, "laptop", SimpleNamespace(island=SimpleNamespace(gap=0.001)))
    rows = pd.Index(["Stores", "Total"], name="cost")
    report.table(
        pd.DataFrame({"here": [part, total], "thesis": [66_176, 2_063_279]}, rows), "costs", ""
    )
    report.claim("cost", total)
    report.metric("mean_cost", total)
    report.metric("exact", exact)
    report.finish()
    return root / "figures/study"


def test_only_the_digits_that_the_gap_supports_are_shown(tmp_path):
    folder = study(tmp_path)
    page = (folder / "README.md").read_text(encoding="utf-8")
    assert "| Total | 2,417,000 | 2,063,279 |" in page
    assert "| Stores | 80,000 | 66,176 |" in page
    assert '"2,417,000' in (folder / "verdicts.json").read_text(encoding="utf-8")
    assert "| 0.1% of the value | The gap. |" in page
    assert not any("391" in path.read_text(encoding="utf-8") for path in folder.glob("[!p]*"))
    metrics = json.loads((folder / "metrics.json").read_bytes())
    assert metrics == {"mean_cost": 2_417_000, "exact": 1.23456}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"total": 2_419_700.0, "part": 160_000.0}, "All 4 results equal"),
        ({"total": 2_423_000.0}, "mean_cost: 2,423,000, not 2,417,000"),
        ({"part": 900_000.0}, "costs.csv: a column's mean"),
        ({"exact": 1.2346}, "exact: 1.2346, not 1.23456"),
        ({"total": 2_500_000.0, "rules": RULES.replace("island.gap", "9%")}, "mean_cost"),
    ],
)
def test_each_result_is_held_to_the_precision_of_the_reference(tmp_path, change, said):
    study(tmp_path)
    accept(tmp_path, "laptop")
    study(tmp_path, **change)
    assert said in compare(tmp_path, "laptop")


def test_results_and_a_reference_without_precisions_keep_their_one_percent(tmp_path):
    write_file(tmp_path / "data/reference/laptop.json", b'{"study": {"saving": 100}}')
    for value, said in ((100.9, "All 1 results equal"), (101.1, "saving: 101.1, not 100")):
        write_file(tmp_path / "figures/study/metrics.json", json.dumps({"saving": value}).encode())
        assert said in compare(tmp_path, "laptop")


@pytest.mark.parametrize(
    ("rule", "close", "clear"),
    [
        (claim("stand-in", "near", 100), [114, 116, 84], [112, 118]),
        (claim("stand-in", "within", [0, 1]), [0.5, 2.5], [3.5]),
        (claim("stand-in", "below", 10), [9, 11], [7, 13]),
        (claim("stand-in", "above", 10), [9, 11], [7, 13]),
    ],
)
def test_a_verdict_that_the_precision_leaves_open_says_so(rule, close, clear):
    said = [CLOSE_CALL in rule.weigh(Finding(value), within=2).note for value in close + clear]
    assert said == [True] * len(close) + [False] * len(clear)


def test_a_verdict_is_on_the_value_before_rounding():
    assert claim("stand-in", "below", 10).weigh(Finding(9.6), within=2).verdict == "consistent"


@pytest.mark.parametrize("within", ["island.gapp", "two percent", "-1"])
def test_a_bad_rule_is_named(tmp_path, within):
    with pytest.raises(InputError, match=r"precision.yaml, rule 1"):
        study(tmp_path, rules=RULES.replace("island.gap", within))


def test_numbers_for_sentences():
    shown = [about(*case) for case in ((2_417_391, 0.001), (-9742.2, 0.01), (3.844, 0.02), (0, 1))]
    assert shown == ["2,417,000", "-9,740", "3.84", "0"]


def test_a_plan_shows_the_digits_of_its_gap():
    plan = size_island([4, 0], [2, 2], IslandCosts(20, 20, 5, 50).for_hours(2))
    shown = replace(plan, cost_parts={"diesel": 2_417_391}, lower_bound=2_415_000)
    assert repr(shown).startswith("2,417,000 a year")


def test_every_shipped_pattern_fits_a_result(committed):
    params, idle = load_params(None, committed / "params.yaml"), []
    for path in committed.glob("data/published/*/precision.yaml"):
        folder = committed / "figures" / path.parent.name
        judged = [row for f in folder.glob("verdicts.json") for row in json.loads(f.read_bytes())]
        labels = [(row["id"],) for row in judged]
        labels += [(name,) for name in json.loads((folder / "metrics.json").read_bytes())]
        for table in folder.glob("*.csv"):
            cells = flat(pd.read_csv(table, nrows=20)).rename(columns=without_unit)
            labels += [(table.stem, c, str(row)) for c in cells for row in set(cells.iloc[:, 0])]
        for rule in Precision(path, params).rules:
            for pattern in rule.results:
                alone = type(rule)(rule.amount, rule.of, rule.why, [pattern])
                idle += [pattern] * (not any(alone.covers(*label) for label in labels))
    assert idle == []


@pytest.mark.parametrize("shapes", [[(5,), (5,)], [(3, 5), (5,)], [(5,), (5, 2)], [(3, 5), (5, 2)]])
def test_dot_is_the_matrix_product(shapes):
    left, right = (np.random.default_rng(0).normal(size=shape) for shape in shapes)
    assert dot(left, right) == pytest.approx(left @ right)


def test_settling_removes_noise_and_nothing_else():
    values = np.random.default_rng(0).normal(size=50) * 1e-3
    assert (settled(values * (1 + 1e-15)) == settled(values)).all()
    assert settled(values) == pytest.approx(values, abs=1e-9)
