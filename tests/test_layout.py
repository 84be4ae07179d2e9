"""The repository keeps its own rules."""

import ast
import json
import re

import pytest
from scripts.update_readme import updated
from storagelab.inputs.stages import stage_inputs

import storagelab
from storagelab.core.workspace import PACKAGE
from storagelab.inputs.params import read_yaml
from storagelab.pipeline.scorecard import Scorecard
from tests import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
MAY_USE = {
    "models": set(),
    "solve": set(),
    "studies": {"models", "solve"},
    "inputs": {"models"},
    "report": {"models", "inputs"},
    "pipeline": {"inputs", "report"},
}


def imported(code):
    """The full name of each thing that `code` imports."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            homes = storagelab.HOMES if node.module == "storagelab" else {}
            yield from (homes.get(a.name, f"{node.module}.{a.name}") for a in node.names)


@pytest.mark.parametrize("layer", MAY_USE)
def test_imports_run_one_way(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        code = path.read_text(encoding="utf-8")
        used = {name.split(".")[1] for name in imported(code) if name.startswith("storagelab.")}
        assert used & set(MAY_USE) <= MAY_USE[layer] | {layer}, path
        assert "matplotlib" not in code or layer == "report", path


def test_every_public_name_loads():
    assert [getattr(storagelab, name).__name__ for name in storagelab.__all__] == storagelab.__all__


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_notebook_is_a_stage_that_depends_on_its_stamps(path):
    deps = read_yaml(ROOT / "dvc.yaml")["stages"][path.stem]["deps"]
    assert {f"notebooks/{path.name}", "build/stamps/code.json"} <= set(deps)
    assert ("data/own" in deps) == ("build/stamps/own.json" in deps)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stage_depends_on_all_the_plumbing_that_it_imports(path):
    cells = [c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]
    waiting, used = ["".join(cell["source"]) for cell in cells], set()
    while waiting:
        for parts in (name.split(".") for name in imported(waiting.pop())):
            for length in range(2, len(parts) + 1) if parts[0] == "plumbing" else ():
                place = ROOT.joinpath("notebooks", *parts[:length])
                for file in {place.with_suffix(".py"), place / "__init__.py"} - used:
                    if file.exists():
                        used.add(file)
                        waiting.append(file.read_text(encoding="utf-8"))
    assert used
    assert {file.relative_to(ROOT).as_posix() for file in used} <= set(
        stage_inputs(ROOT, path.stem)
    )


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_hold_only_checked_outputs(path):
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    tags = [cell["metadata"].get("tags", []) for cell in cells]
    assert [bool(cell["outputs"]) for cell in cells] == ["nbval-check-output" in t for t in tags]
    assert sum("parameters" in t for t in tags) == 1


def test_the_committed_scorecard_accounts_for_the_committed_figures(committed):
    page = Scorecard.collect(committed).page(read_yaml(committed / "params.yaml")["profile"])
    assert page == (committed / "figures/SCORECARD.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", NOTEBOOKS[1:10], ids=lambda path: path.stem)
def test_each_study_has_a_toy_case_a_slider_and_three_tested_solutions(path):
    cells = [
        (c["metadata"].get("tags", []), "".join(c["source"]))
        for c in json.loads(path.read_bytes())["cells"]
    ]
    assert any("nbval-check-output" in tags for tags, _ in cells)
    assert sum("\nslider(" in source for _, source in cells) == 1
    assert ["assert" in source for tags, source in cells if "solution" in tags] == [True] * 3


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_cell_but_the_imports_is_longer_than_twenty_lines(path):
    cells = [c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]
    assert max(len([line for line in c["source"] if line.strip()]) for c in cells[1:]) <= 20


@pytest.mark.parametrize("path", [*NOTEBOOKS[2:10], NOTEBOOKS[12]], ids=lambda path: path.stem)
def test_a_lecture_explains_more_than_it_computes_and_leads_to_its_homework(path):
    cells = [(c["cell_type"], "".join(c["source"])) for c in json.loads(path.read_bytes())["cells"]]
    prose = " ".join(source for kind, source in cells if kind == "markdown")
    lines = [len(re.findall(r"(?m)^ *\S", source)) for kind, source in cells if kind == "code"]
    assert len(prose.split()) >= 4 * sum(lines)
    sheets = {f"../homework/{sheet.name}" for sheet in ROOT.glob(f"homework/{path.name[:2]}*")}
    assert set(re.findall(r"\.\./homework/\w+\.ipynb", prose)) == sheets != set()


@pytest.mark.parametrize(
    "page", ["dispatch", "realtime", "siting", "island", "sardinia", "library", "tariffs"]
)
def test_the_manuals_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def test_the_readme_has_the_scorecards_results_and_no_dead_link(committed):
    text = (committed / "README.md").read_text(encoding="utf-8")
    assert updated(committed) == text, "run scripts/update_readme.py"
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (ROOT / link).exists()] == []
