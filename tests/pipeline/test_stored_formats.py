"""What users stored opens whole, and a working copy that no longer fits says what to do."""

import shutil

import pytest

from storagelab.cli import main
from storagelab.core.workspace import LAYOUT, LAYOUT_FILE
from storagelab.inputs.params import load_params, read_yaml
from storagelab.pipeline.init import lay_out
from storagelab.report.claims import read_claims
from tests import FIXTURES, ROOT
from tests.scratch import run

formats = pytest.mark.parametrize(
    "stored", [FIXTURES / "format_1", FIXTURES / "format_2"], ids=["1", "2"]
)


def holds(found, stored):
    """Whether every value that was stored is still there."""
    if isinstance(stored, dict):
        return all(holds(found[key], x) for key, x in stored.items() if key != "windy_days")
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found in (stored, [stored])  # one file may be named without a list


@formats
def test_params_open_whole_in_a_new_working_copy(stored, tmp_path):
    lay_out(tmp_path)
    shutil.copy(stored / "params.yaml", tmp_path)
    params = load_params(path=tmp_path / "params.yaml")
    assert holds(params.model_dump(), read_yaml(stored / "params.yaml"))
    assert params.sardinia.reading_days == 3
    assert params.siting.real_feeder_hours == {"format_1": 168, "format_2": 48}[stored.name]


def test_check_names_a_section_that_format_1_lacks(tmp_path, monkeypatch, capsys):
    lay_out(tmp_path)
    shutil.copy(FIXTURES / "format_1/params.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    main(["check"])
    assert "needs the section `tariffs`" in capsys.readouterr().err


@formats
def test_claims_open_whole(stored):
    claims = [claim.model_dump() for claim in read_claims(stored / "claims.yaml").values()]
    assert holds(claims, read_yaml(stored / "claims.yaml"))


def test_the_shipped_notebooks_have_the_librarys_layout():
    assert (ROOT / LAYOUT_FILE).read_text().strip() == LAYOUT


@pytest.fixture(params=[None, "99"])
def unfit(request, tmp_path):
    lay_out(folder := tmp_path / "copy")
    (folder / LAYOUT_FILE).unlink()
    if request.param:
        (folder / LAYOUT_FILE).write_text(request.param)
    return folder


@pytest.mark.parametrize("command", ["stamp", "check", "run 00_data", "new 13_x", "book"])
def test_a_command_in_another_versions_copy_gives_the_upgrade_step(unfit, monkeypatch, command):
    monkeypatch.chdir(unfit)
    before = sorted(unfit.rglob("*"))
    with pytest.raises(SystemExit, match=r"another version.*storagelab init DIR"):
        main(command.split())
    assert sorted(unfit.rglob("*")) == before


def test_so_does_a_notebooks_first_import_but_not_a_script_in_the_copy(unfit):
    (unfit / "notebooks/cell.py").write_text("import storagelab.inputs.gone")
    assert "another version" in run(unfit / "notebooks", "cell", fails=True)
    (unfit / "mine.py").write_text("from storagelab import Battery\nprint(Battery(1, 1).power_kw)")
    assert run(unfit, "mine").startswith("1")
    assert "Laid out" in run(unfit, "storagelab", "init", "../new")
