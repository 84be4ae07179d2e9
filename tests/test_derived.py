"""data/derived/ when no DVC watches it, as in JupyterLab."""

import pandas as pd
import pytest

from storagelab import InputError
from storagelab.inputs import derived
from storagelab.inputs.shipped import derived_series
from storagelab.report.results import Report
from tests.scratch import edit
from tests.toy import toy_copy, write_notebook

TABLE = pd.DataFrame(
    {"wind": [0.0, 0.5, 1]}, pd.date_range("2016", periods=3, freq="h", name="time")
)
DERIVE = "report.derived(table, 'hourly_profiles')"


def derive(folder, *names, notebook="00_data"):
    report = Report(notebook, folder, "smoke")
    for name in names:
        report.derived(TABLE, name)
    report.finish()


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(toy_copy(tmp_path))
    write_notebook(tmp_path, "00_data", "table = 1", DERIVE, "# Your solution")
    derive(tmp_path, "hourly_profiles", "irradiance_rome")
    return tmp_path


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("data/raw/renewables.csv", "time,", "time, "),
        ("notebooks/00_data.ipynb", "table = 1", "table = 2"),
        ("params.yaml", "seed: 1", "seed: 2"),
    ],
)
def test_a_table_is_refused_after_its_input_changed_until_it_is_made_again(copy, file, old, new):
    edit(copy / file, old, new)
    with pytest.raises(InputError, match=f"out of date.*{file} changed.*storagelab run 00_data"):
        derived_series("hourly_profiles")
    derive(copy, "hourly_profiles")
    pd.testing.assert_frame_equal(derived_series("hourly_profiles"), TABLE)


@pytest.mark.parametrize(
    ("source", "name"),
    [("package_versions", "numpy"), ("library_hashes", "storagelab/inputs/shipped.py")],
)
def test_a_table_is_refused_after_an_upgrade(copy, monkeypatch, source, name):
    upgraded = getattr(derived, source)() | {name: "newer"}
    monkeypatch.setattr(derived, source, lambda: upgraded)
    with pytest.raises(InputError, match=f"because {name} changed"):
        derived_series("hourly_profiles")


def test_a_table_is_refused_if_code_that_was_since_edited_made_it(copy, monkeypatch):
    monkeypatch.setattr(derived, "edited_since_loaded", lambda _: ["storagelab.inputs.shipped"])
    derive(copy, "hourly_profiles")
    with pytest.raises(InputError, match=r"because storagelab/inputs/shipped\.py changed"):
        derived_series("hourly_profiles")


def test_an_exercise_or_another_studys_parameter_leaves_a_table_fresh(copy, capsys):
    edit(copy / "notebooks/00_data.ipynb", "# Your solution", "answer = 42")
    edit(copy / "params.yaml", "first_day: 92", "first_day: 93")
    pd.testing.assert_frame_equal(derived_series("hourly_profiles"), TABLE)
    assert capsys.readouterr().err == ""


def test_a_table_with_no_record_opens_with_a_notice(copy, capsys):
    (copy / derived.RECORD).unlink()
    pd.testing.assert_frame_equal(derived_series("hourly_profiles"), TABLE)
    assert "may be out of date" in capsys.readouterr().err


def test_a_table_that_its_notebook_no_longer_makes_is_deleted_and_no_other(copy):
    (copy / "data/derived/by_hand.csv").write_text("mine")
    derive(copy, "theirs", notebook="12_mine")
    derive(copy, "hourly_profiles")
    left = {path.stem for path in copy.glob("data/derived/*.csv")}
    assert left == {"hourly_profiles", "by_hand", "theirs"}
