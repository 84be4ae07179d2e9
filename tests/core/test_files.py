"""A user's files are kept, and a damaged cache is not trusted."""

import numpy as np
import pandas as pd
import pytest

from storagelab.core.files import result_files, write_results
from storagelab.pipeline.compare import summarise
from storagelab.pipeline.usage import metered
from storagelab.report.results import Report
from storagelab.sweep.cases import Sweep


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("[!.]*.*")}


def test_results_replace_only_results(tmp_path):
    write_results(folder := tmp_path / "study", {"a.csv": b"1", "gone.csv": b"1"})
    (folder / "slides").mkdir()
    mine = {"notes.txt": b"mine", "fig_1 copy.png": b"mine", "slides/a.csv": b"mine"}
    for name, content in mine.items():
        (folder / name).write_bytes(content)
    write_results(folder, {"a.csv": b"2"})
    assert contents(folder) == mine | {"a.csv": b"2"}
    assert result_files(folder) == [folder / "a.csv"]


def test_a_new_result_does_not_overwrite_a_users_file_of_its_name(tmp_path, capsys):
    write_results(folder := tmp_path / "study", {"a.csv": b"1"})
    (folder / "b.csv").write_bytes(b"mine")
    write_results(folder, {"b.csv": b"2"})
    assert sorted(contents(folder).values()) == [b"2", b"mine"]
    assert "your file has become b_" in capsys.readouterr().err


def test_a_folder_with_no_list_loses_nothing(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/notes.txt").write_bytes(b"mine")
    for _ in range(2):
        write_results(tmp_path / "study", {"a.csv": b"1"})
    assert contents(tmp_path / "study") == {"notes.txt": b"mine", "a.csv": b"1"}


def test_a_users_table_is_no_result(tmp_path):
    def run():
        report = Report("01_x", tmp_path, "laptop")
        report.table(pd.Series([1], name="a"), "ours", "")
        report.finish()
        return summarise(tmp_path)

    before = run()
    (mine := tmp_path / "figures/01_x/table_1_mine.csv").write_bytes(b"\xff not a table")
    assert run() == before
    assert mine.exists()


def ones(count, _):
    return np.ones(count)


@pytest.mark.parametrize(
    "damage", [lambda x: b"", lambda x: x[:-9], lambda x: x[:4096] + bytes(4096) + x[8192:]]
)
def test_a_damaged_case_is_solved_again(tmp_path, damage):
    sweep = Sweep(workers=1, folder=tmp_path)
    sweep(ones, [5000])
    (kept,) = tmp_path.glob("*/*")
    whole = kept.read_bytes()
    kept.write_bytes(damage(whole))
    assert sweep(ones, [5000])[0].sum() == 5000
    assert kept.read_bytes() == whole


def test_an_empty_record_of_usage_is_left_out(tmp_path):
    (tmp_path / "build/usage").mkdir(parents=True)
    (tmp_path / "build/usage/other.json").touch()
    with metered("mine", tmp_path):
        pass
    assert list(pd.read_json(tmp_path / "build/usage.json")) == ["mine"]
