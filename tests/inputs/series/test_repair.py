"""Joining files, clock changes and repairs in `read_series`."""

import os
import warnings
from pathlib import Path

import pandas as pd
import pytest

from storagelab import InputError
from storagelab.inputs.series.read import read_series


def write(path, day, rows):
    path.write_text("time,load\n" + "".join(f"{day} {h:02}:00,{value}\n" for h, value in rows))
    return path


def repaired(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read_series(*arguments, repair=True, **options)


def test_files_join_in_time_order(tmp_path):
    late = write(tmp_path / "a.csv", "2021-05-01", [(2, 3), (3, 4)])
    early = write(tmp_path / "b.csv", "2021-05-01", [(0, 1), (1, 2)])
    assert read_series([late, early]).tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("day", "hours"), [("2021-03-28", [0, 1, 3, 4, 5]), ("2021-10-31", [0, 1, 2, 2, 3])]
)
def test_clock_changes_need_no_repair(tmp_path, day, hours):
    path = write(tmp_path / "a.csv", day, zip(hours, range(5), strict=True))
    series = read_series(path, tz="Europe/Rome")
    assert series.tolist() == [0, 1, 2, 3, 4]
    assert series.index[-1] - series.index[0] == pd.Timedelta(hours=4)


def test_a_gap_and_a_repeat_are_repaired_only_on_request(tmp_path):
    rows = [(0, 0), (1, 1), (1, 1), (2, 2), (4, 4), (5, 5), (6, 6)]
    path = write(tmp_path / "a.csv", "2021-05-01", rows)
    with pytest.raises(InputError, match="repair"):
        read_series(path)
    assert repaired(path).tolist() == list(range(7))


def test_a_long_gap_is_never_filled(tmp_path):
    first = write(tmp_path / "a.csv", "2021-05-01", [(hour, 1) for hour in range(24)])
    second = write(tmp_path / "b.csv", "2021-06-01", [(hour, 1) for hour in range(24)])
    with pytest.raises(InputError, match="gap"):
        repaired([first, second])


def test_an_unknown_column_lists_the_known(tmp_path):
    with pytest.raises(InputError, match="load"):
        read_series(write(tmp_path / "a.csv", "2021-05-01", [(0, 1), (1, 2)]), "wind")


@pytest.mark.skipif("STORAGELAB_EXTERNAL_DATA" not in os.environ, reason="needs El Hierro's files")
@pytest.mark.parametrize(
    ("year", "column", "days", "mean"),
    [(16, "wind", 366, 3.29), (16, "demand", 366, 5.19), (17, "wind", 365, 3.52)],
)
def test_el_hierro(year, column, days, mean):
    files = list(Path(os.environ["STORAGELAB_EXTERNAL_DATA"], "el-hierro").glob(f"*_{year}.csv"))
    series = repaired(files, column, tz="Atlantic/Canary")
    assert len(series) == 144 * days
    assert series.mean() == pytest.approx(mean, abs=0.005)
