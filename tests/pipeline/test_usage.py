"""The time and memory of a stage, and their record for the paper profile."""

import json
from importlib import import_module

import pytest

from storagelab.core.workspace import template
from storagelab.pipeline.usage import metered
from tests.scratch import run
from tests.toy import SEEDED, toy_copy, write_notebook
from tests.warm import COLD


@pytest.fixture
def usage(monkeypatch):
    monkeypatch.syspath_prepend(template() / "scripts")
    return import_module("record_full_scale").usage


def run_stages(root, *names):
    for name in names:
        with metered(name, root):
            (root / "build/cases" / name).mkdir(parents=True, exist_ok=True)


def test_a_stage_that_found_kept_cases_is_refused_by_name(tmp_path, usage):
    run_stages(tmp_path, "a", "b")
    assert list(usage({"paper": tmp_path}).index) == ["a", "b", "all"]
    run_stages(tmp_path, "b")
    with pytest.raises(SystemExit, match=r"^b of the paper profile found work kept"):
        usage({"paper": tmp_path})


def test_times_add_up_and_an_older_record_is_refused(tmp_path, usage):
    (tmp_path / "build").mkdir()
    stages = {
        "a": {"seconds": 2, "cpu_seconds": 3, "peak_gb": 1.5, "cold": True},
        "b": {"seconds": 5, "cpu_seconds": 9, "peak_gb": 0.5, "cold": True},
    }
    (tmp_path / "build/usage.json").write_text(json.dumps(stages))
    assert usage({"paper": tmp_path}).loc["all"].tolist() == [7, 12, 1.5]
    stages["notebooks"] = {"seconds": 5, "cpu_seconds": 13, "peak_gb": 2.25, "cold": True}
    stages["book"] = {"seconds": 1, "cpu_seconds": 1, "peak_gb": 0.5, "cold": True}
    (tmp_path / "build/usage.json").write_text(json.dumps(stages))
    assert usage({"paper": tmp_path}).loc["all"].tolist() == [6, 14, 2.25]
    del stages["a"]["cold"]
    (tmp_path / "build/usage.json").write_text(json.dumps(stages))
    with pytest.raises(SystemExit, match=r"^a of the paper profile"):
        usage({"paper": tmp_path})


@pytest.mark.pipeline
def test_a_stages_usage_includes_its_kernel(tmp_path):
    """The runner alone has a quarter of this memory, and waits."""
    copy = toy_copy(tmp_path / "copy")
    work = "import time\nheld = b'x' * 900_000_000\nend = time.process_time() + 4\n"
    write_notebook(copy, SEEDED, f"{work}while time.process_time() < end: pass")
    run(copy, "storagelab", "run", SEEDED, **COLD)  # a warm kernel is no child of the stage
    used = json.loads((copy / "build/usage.json").read_bytes())[SEEDED]
    assert used["peak_gb"] > 0.9
    assert used["cpu_seconds"] >= 4
