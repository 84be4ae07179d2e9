"""Every sheet's solution passes its checks, and its blank copy fails each of them."""

import json
import re
import shutil

import matplotlib
import pytest

from storagelab import InputError
from storagelab.core.workspace import template
from storagelab.pipeline.student_copy import without_solutions
from storagelab.report.marking import NotYet, check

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
        (2, r"shape \(2,\)"),
        ([-2, -3], "sign"),
        ([2000, 3000], "1000 times"),
        ([2, 2.9], "index 1, 2.9, is too low"),
        ([4, 6], "A half cycle counts half"),
        ([2, float("nan")], "not a finite"),
    ],
)
def test_a_check_says_what_is_wrong(answer, words):
    with pytest.raises(NotYet, match=words):
        check("cycles", answer, [2, 3], slips={"A half cycle counts half.": [4, 6]})
