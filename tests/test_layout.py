"""The repository keeps its own rules."""

import json
import re

import pytest
from scripts.update_readme import updated

import storagelab
from storagelab.core.workspace import PACKAGE
from storagelab.inputs.params import read_yaml
from storagelab.pipeline import gallery
from storagelab.pipeline.fingerprint import ENVIRONMENT, OWN_DATA, read_stages
from storagelab.pipeline.scorecard import Scorecard
from tests import ROOT
from tests.imports import files_used_by, imported_names

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
WITH_CLAIMS = [p for p in NOTEBOOKS if (ROOT / "data/published" / p.stem / "claims.yaml").exists()]
WITH_HOMEWORK = [path for path in NOTEBOOKS if any(ROOT.glob(f"homework/{path.name[:2]}_*"))]
# What each part of the library may import, beside itself, `core` and `digits`.
MAY_USE = {
    "__init__": set(),
    "core": {"HOMES"},
    "digits": set(),
    "sweep": set(),
    "models": set(),
    "solve": set(),
    "studies": {"models", "solve"},
    "inputs": {"models"},
    "report": {"models", "inputs"},
    "notebook": {"inputs", "report", "sweep"},
    "pipeline": {"HOMES", "inputs", "report"},
    "cli": {"inputs", "pipeline"},
    "__main__": {"cli"},
}


@pytest.mark.parametrize(
    "part",
    sorted(p.stem for p in PACKAGE.iterdir() if p.suffix == ".py" or (p / "__init__.py").exists()),
)
def test_imports_run_one_way(part):
    for path in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]:
        names = [name.split(".") for name in imported_names(path)]
        used = {name[1] for name in names if name[0] == "storagelab"}
        assert used <= MAY_USE[part] | {part, "core", "digits"}, path
        assert part == "report" or "matplotlib" not in [name[0] for name in names], path
        assert not any((ROOT / "notebooks" / name[0]).exists() for name in names), path


def test_every_public_name_loads():
    assert [getattr(storagelab, name).__name__ for name in storagelab.__all__] == storagelab.__all__


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stage_depends_on_its_fingerprints_and_on_all_that_it_imports(path):
    deps = read_stages(ROOT)[path.stem]["deps"]
    assert ENVIRONMENT in deps
    assert ("data/own" in deps) == (OWN_DATA in deps)
    used = [file.relative_to(ROOT) for file in files_used_by(path)]
    assert "lib/storagelab/report/results.py" in [file.as_posix() for file in used]
    assert [str(file) for file in used if not any(map(file.is_relative_to, deps))] == []


def test_the_lock_has_the_pipelines_stages(committed):
    assert set(read_yaml(committed / "dvc.lock")["stages"]) <= set(read_stages(committed))


def test_the_placement_code_is_an_input_of_its_own_study_alone(committed):
    stages = read_stages(committed)
    users = [
        x.stem
        for x in WITH_CLAIMS
        if "lib/storagelab/studies/placement" in stages.get(x.stem, {}).get("deps", [])
    ]
    assert users == ["09_pareto_placement"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_hold_only_checked_outputs(path):
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    tags = [cell["metadata"].get("tags", []) for cell in cells]
    assert [bool(cell["outputs"]) for cell in cells] == ["nbval-check-output" in t for t in tags]
    assert sum("parameters" in t for t in tags) == 1


def test_no_committed_lecture_keeps_a_progress_bar(committed):
    pages = {x.parent.name: x.read_text("utf-8") for x in committed.glob("figures/*/README.md")}
    assert pages
    assert [name for name, text in pages.items() if re.search(r"\[\d\d:\d\d[<,]", text)] == []


def test_the_committed_pages_account_for_the_committed_figures(committed):
    pages = Scorecard.collect(committed).pages(read_yaml(committed / "params.yaml")["profile"])
    for name, page in (pages | {"GALLERY.md": gallery.page(committed)}).items():
        assert page == (committed / "figures" / name).read_text(encoding="utf-8")
        for link, anchor in re.findall(r'(?:\]\(|src=")([^)#"]+)#?([^)"]*)', page):
            assert (target := committed / "figures" / link).exists(), link
            assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), anchor


@pytest.mark.parametrize("path", WITH_CLAIMS, ids=lambda path: path.stem)
def test_a_lecture_opens_with_its_question_and_has_its_verdicts_after_the_method(path):
    cells = ["".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]]
    assert "?" in cells[0] and len(cells[0].split()) < 110
    marks = "report.headlines()", "**You will learn**", "\n## ", "report.verdicts()"
    places = ["\n".join(cells).index(mark) for mark in marks]
    assert places == sorted(places)


@pytest.mark.parametrize("path", WITH_CLAIMS, ids=lambda path: path.stem)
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


@pytest.mark.parametrize("path", WITH_HOMEWORK, ids=lambda path: path.stem)
def test_a_lecture_explains_more_than_it_computes_and_leads_to_its_homework(path):
    cells = [(c["cell_type"], "".join(c["source"])) for c in json.loads(path.read_bytes())["cells"]]
    prose = " ".join(source for kind, source in cells if kind == "markdown")
    lines = [len(re.findall(r"(?m)^ *\S", source)) for kind, source in cells if kind == "code"]
    assert len(prose.split()) >= 4 * sum(lines)
    sheets = {f"../homework/{sheet.name}" for sheet in ROOT.glob(f"homework/{path.name[:2]}*")}
    assert set(re.findall(r"\.\./homework/\w+\.ipynb", prose)) == sheets != set()


@pytest.mark.slow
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
    assert len(text.split()) < 1200
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (ROOT / link).exists()] == []


def test_the_manual_has_no_dead_link():
    for page in [*ROOT.glob("docs/*.md"), ROOT / "CHANGELOG.md", ROOT / "data/README.md"]:
        links = re.findall(r"\]\((?!http)([^)#\s]+)", page.read_text(encoding="utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == [], page
