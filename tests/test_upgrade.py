"""A working copy that release 0.1.0 laid out, under today's library."""

import json
import shutil
from pathlib import Path

import pytest

from storagelab import InputError
from storagelab.inputs.params import load_params, read_yaml
from storagelab.pipeline.layout import lay_out
from storagelab.pipeline.stamps import CODE, OWN
from storagelab.pipeline.upgrade import upgrade
from storagelab.workspace import PACKAGE, template
from tests.scratch import edit, run

RELEASED = Path(__file__).parent / "fixtures" / "release_0.1.0"
FILES = {
    "pipeline.yaml": "dvc.yaml",
    "dvcignore": ".dvcignore",
    "dvc_config": ".dvc/config",
    "params.yaml": "params.yaml",
    "00_data.json": "notebooks/00_data.ipynb",
}
MY_STAGES = """\
  # My own stages.
  mine:
    cmd: python mine.py  # slow
    deps: [mine.py, data/own/load.csv, "${lib}/models/aging.py"]
  unrelated:
    cmd: echo ${lib}
  compare:
"""


@pytest.fixture
def old(tmp_path):
    lay_out(folder := tmp_path / "old")
    for source, target in FILES.items():
        shutil.copy(RELEASED / source, folder / target)
    edit(folder / "dvc.yaml", "lib: lib/storagelab", f"lib: {json.dumps(PACKAGE.as_posix())}")
    return folder


def test_its_parameters_open_and_every_library_file_that_it_names_is_there(old):
    assert load_params(path=old / "params.yaml").dispatch.days == 30
    deps = {
        path for stage in read_yaml(old / "dvc.yaml")["stages"].values() for path in stage["deps"]
    }
    named = [path.removeprefix("${lib}/") for path in deps if path.startswith("${lib}")]
    assert len(named) > 50
    assert [name for name in named if not (PACKAGE / name).exists()] == []


@pytest.mark.pipeline
def test_it_runs_as_it_is_with_a_notice_and_after_the_upgrade_without(old):
    assert "`storagelab upgrade` mends that" in run(old, "dvc", "repro", "00_data")
    before = (old / "data/derived/hourly_profiles.csv").read_bytes()
    edit(old / "dvc.yaml", PACKAGE.as_posix(), "/an/environment/that/is/gone")
    assert "Changed dvc.yaml and .dvcignore" in run(old, "storagelab", "upgrade")
    log = run(old, "dvc", "repro", "00_data")
    assert "Running stage '00_data'" in log
    assert "upgrade" not in log
    assert (old / "data/derived/hourly_profiles.csv").read_bytes() == before


def test_the_upgrade_gives_todays_stamps_and_ignores(old):
    upgrade(old)
    ours, theirs = (read_yaml(root / "dvc.yaml")["stages"] for root in (template(), old))
    assert theirs["stamp"] == ours["stamp"]
    for name in ("00_data", "02_aging_aware_dispatch", "compare", "book"):
        stamped = [
            {x for x in s[name]["deps"] if "stamps" in x or "$" in x} for s in (ours, theirs)
        ]
        assert stamped[0] == stamped[1]
    assert (old / ".dvcignore").read_bytes() == (template() / ".dvcignore").read_bytes()
    assert upgrade(old) == "The pipeline is up to date."


def test_the_upgrade_keeps_the_readers_edits_and_the_old_files(old):
    edit(old / "dvc.yaml", "  compare:\n", MY_STAGES)
    edit(old / "dvc.yaml", "      - docs\n", "      - docs\n      - notes.md  # for the book\n")
    edit(old / "dvc.yaml", "/report/book.py\n", "/report/book.py  # I patched this\n")
    edit(old / ".dvcignore", "__pycache__/\n", "__pycache__/\n*.bak\n")
    before = {path: path.read_bytes() for path in old.rglob("*") if path.is_file()}
    upgrade(old)
    touched = [path for path, content in before.items() if path.read_bytes() != content]
    assert {path.name for path in touched} == {"dvc.yaml", ".dvcignore"}
    assert all((old / "build/before-upgrade-1" / p.name).read_bytes() == before[p] for p in touched)
    text, stages = (old / "dvc.yaml").read_text(), read_yaml(old / "dvc.yaml")["stages"]
    for comment in ("# My own stages.", "# slow", "# for the book", "# I patched this"):
        assert comment in text
    assert stages["mine"]["deps"] == ["mine.py", "data/own/load.csv", CODE, OWN]
    assert stages["unrelated"] == {"cmd": "echo ${lib}"}
    assert "notes.md" in stages["book"]["deps"]
    assert "*.bak\n" in (old / ".dvcignore").read_text()


@pytest.mark.parametrize(
    ("new", "complaint"), [("  stamp:\n", "named stamp"), ("  compare: [\n", "cannot read")]
)
def test_a_pipeline_that_cannot_be_upgraded_is_left_alone(old, new, complaint):
    edit(old / "dvc.yaml", "  compare:\n", new)
    before = [(old / name).read_bytes() for name in ("dvc.yaml", ".dvcignore")]
    with pytest.raises(InputError, match=complaint):
        upgrade(old)
    assert [(old / name).read_bytes() for name in ("dvc.yaml", ".dvcignore")] == before
