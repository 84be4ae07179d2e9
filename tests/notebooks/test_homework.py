"""Every sheet's solution passes its checks, and its blank copy fails each of them."""

import ast
import json
import re
import shutil

import matplotlib
import numpy as np
import pytest

from storagelab import InputError
from storagelab.core.workspace import template
from storagelab.inputs.params import read_yaml
from storagelab.pipeline.init import lay_out
from storagelab.pipeline.student_copy import without_solutions
from storagelab.report.marking import NotYet, check, checks_of

SHEETS = sorted((template() / "homework").glob("*.ipynb"))
sheets = pytest.mark.parametrize("path", SHEETS, ids=lambda path: path.stem)
matplotlib.use("Agg")


def code_cells(content):
    cells = json.loads(content)["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


@sheets
@pytest.mark.parametrize("solver", ["highs", "glpk"])
def test_the_solution_passes(path, solver, tmp_path, monkeypatch, capsys):
    cells = code_cells(path.read_bytes())
    if solver == "glpk":
        if not any('SOLVER = "highs"' in cell for cell in cells):
            pytest.skip("this sheet calls no solver")
        if not shutil.which("glpsol"):
            pytest.skip("GLPK is not installed")
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in cells:
        exec(cell.replace('SOLVER = "highs"', f'SOLVER = "{solver}"'), names)
    assert capsys.readouterr().out.count("✓") >= 4


@sheets
def test_the_blank_sheet_fails_every_check_and_keeps_no_solution(path, tmp_path, monkeypatch):
    blank, names, outcomes = without_solutions(path.read_bytes()), {}, []
    assert b"SOLUTION" not in blank
    assert b"*Your answer.*" in blank
    monkeypatch.chdir(tmp_path)
    for cell in code_cells(blank):
        compiled, error = compile(cell, path.name, "exec"), None
        try:
            exec(compiled, names)
        except Exception as raised:
            error = raised
        if "\ncheck(" in f"\n{cell}":
            outcomes.append(error)
    assert len(outcomes) >= 4
    assert None not in outcomes
    assert isinstance(outcomes[0], NotYet)


@pytest.mark.parametrize(
    ("sheet", "right", "wrong", "hint"),
    [
        ("05_stochastic_sizing", "m.charging = ", "_ = ", "Limit the charging"),
        ("05_stochastic_sizing", "m.discharging = ", "_ = ", "Limit the discharging"),
        ("05_stochastic_sizing", "if t else 0", "if t else m.level[5, s]", "starts empty"),
        ("05_stochastic_sizing", r"ETA \* (?=m.c\S+ s] <=)| / ETA(?= <=)", "", "inside the store"),
        ("05_stochastic_sizing", "- m.d[t, s] / ETA", "- m.d[t, s]", "takes more than one"),
        ("05_stochastic_sizing", "chance[s] * DIESEL", "DIESEL", "by its chance"),
        ("05_benders", " + m.dual[m.discharging[t]]", "", "the discharging, too"),
        ("05_benders", "m.dual[m.charging[t]] + ", "", "the charging, too"),
        ("05_benders", "benders(dearer, single)", "benders(dearer, cuts)", "from `single`"),
        ("12_tariff", "gained = STEP_HOURS * ", "gained = ", "store's balance"),
        ("12_tariff", "STEP_HOURS * energy", "energy", "length of a step"),
        ("12_tariff", "EFFICIENCY * m.charge[t]", "m.charge[t]", "way in, too"),
        ("12_tariff", "m.discharge[t] / EFFICIENCY", "m.discharge[t]", "way out, too"),
        ("12_tariff", "m.bill = ", "_ = ", "needs one objective"),
    ],
)
def test_a_students_mistake_is_caught_and_named(sheet, right, wrong, hint):
    code = "\n".join(code_cells((template() / "homework" / f"{sheet}.ipynb").read_bytes()))
    mistaken = code.replace(right, wrong) if right in code else re.sub(right, wrong, code)
    with pytest.raises((NotYet, InputError), match=hint):
        exec(mistaken, {})


def key_of(path):
    return read_yaml(path.parent / "keys" / f"{path.stem}.yaml")


def numbers_in(text):
    plain = re.sub(r"(?<=\d)[,_](?=\d{3})", "", text)
    return np.array([float(x) for x in re.findall(r"\d+\.?\d*(?:e-?\d+)?", plain)])


@sheets
def test_a_sheet_checks_by_its_key_alone_and_uses_all_of_it(path):
    code = ast.parse("\n".join(code_cells(path.read_bytes())))
    calls = [
        x for x in ast.walk(code) if isinstance(x, ast.Call) and ast.unparse(x.func) == "check"
    ]
    assert {(len(call.args), len(call.keywords)) for call in calls} == {(2, 0)}
    assert sorted(call.args[0].value for call in calls) == sorted(key_of(path))


# Numbers that a problem states as its data, and that recur in an answer, as a binding limit does.
GIVEN = {
    "02_genetic_search": {40, 100},
    "03_rolling_horizon": {40, 50, 60, 70, 80, 90, 100},
    "04_centrality": {33},
    "05_stochastic_sizing": {250},
    "06_unit_commitment": {80, 120},
}


@sheets
def test_neither_the_blank_sheet_nor_a_hint_shows_an_expected_value(path):
    """Counts up to 20 and short shares are left out, since any page has some."""
    key, cells = key_of(path), json.loads(without_solutions(path.read_bytes()))["cells"]
    hints = [hint for entry in key.values() for hint in entry.get("slips", {})]
    shown = numbers_in(" ".join(hints + ["".join(cell["source"]) for cell in cells]))
    values = np.abs(np.concatenate([np.ravel(entry["expected"]) for entry in key.values()]))
    telling = [x for x in values if x > 20 or x != round(x, 1)]
    leaked = {float(x) for x in telling if np.isclose(shown, x, rtol=1e-3, atol=0).any()}
    assert leaked == GIVEN.get(path.stem, set())


@sheets
def test_each_slip_in_a_key_gets_its_own_hint(path):
    check_by_key = checks_of(path.stem)
    for name, entry in key_of(path).items():
        check_by_key(name, entry["expected"])
        for hint, answer in entry.get("slips", {}).items():
            with pytest.raises(NotYet, match=re.escape(hint)):
                check_by_key(name, answer)


def test_a_students_copy_checks_by_its_own_hidden_keys(tmp_path, monkeypatch):
    lay_out(tmp_path, student=True)
    monkeypatch.chdir(tmp_path / "homework")
    assert {path.suffix for path in tmp_path.glob("homework/[!.]*")} == {".ipynb", ".md"}
    (tmp_path / "homework/.keys/12_tariff.yaml").write_text("a: {expected: 7}\nb: {expectd: 7}")
    with pytest.raises(NotYet) as fault:
        checks_of("12_tariff")("a", 8)
    assert fault.value._render_traceback_() == ["✗ Not right yet: a; 8 is too high."]
    for name in "bc":
        with pytest.raises(InputError, match=f"needs an entry '{name}' with `expected`"):
            checks_of("12_tariff")(name, 7)
    with pytest.raises(InputError, match="13_mine has no key"):
        checks_of("13_mine")


def test_what_the_teachers_run_printed_leaves_with_the_solutions():
    printed = [{"output_type": "stream", "name": "stdout", "text": "117"}]
    cells = [
        {"cell_type": "code", "metadata": {"tags": tags}, "source": ["x"], "outputs": printed}
        for tags in ([], ["solution"], ["solution", "nbval-check-output"], ["nbval-check-output"])
    ]
    blank = json.loads(without_solutions(json.dumps({"cells": cells}).encode()))
    assert [cell["outputs"] for cell in blank["cells"]] == [[], [], [], printed]


def test_solutions_leave_by_line_by_block_and_by_cell():
    code = "a = f(x=1)  # SOLUTION\ndef g():\n    # BEGIN SOLUTION\n    b = 2\n    # END SOLUTION\n"
    cells = [
        {"cell_type": "code", "metadata": {}, "source": [code, "    return b  # SOLUTION"]},
        {"cell_type": "markdown", "metadata": {"tags": ["solution"]}, "source": ["Because."]},
    ]
    blank = json.loads(without_solutions(json.dumps({"cells": cells}).encode()))
    assert ["".join(cell["source"]) for cell in blank["cells"]] == [
        "a = ...\ndef g():\n    ...  # your code\n    return ...",
        "*Your answer.*",
    ]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (..., "not filled in"),
        ("two", "should be numbers"),
        ([2, ...], "not filled in"),
        (2, r"should be a list of numbers, but has the shape \(\).$"),
        ([2], r"; its shape, \(1,\), has too few entries.$"),
        ([2, 3, 4], "too many"),
        ([-2, -3], "sign"),
        ([2000, 3000], "; it is off by a power of ten, so check its unit.$"),
        ([2, 2.9], "index 1, 2.9, is too low"),
        ([4, 6], "A half cycle counts half"),
        ([2, float("nan")], "not a finite"),
    ],
)
def test_a_check_says_what_is_wrong(answer, words):
    with pytest.raises(NotYet, match=words):
        check("cycles", answer, [2, 3], slips={"A half cycle counts half.": [4, 6]})
