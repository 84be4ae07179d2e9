"""A typical year joins a load of any year."""

import pandas as pd
import pytest

from storagelab import InputError
from storagelab.inputs.own import on_year_of, own_series, shared_days
from storagelab.inputs.params.fields import Source


def year(number, step="1h", tz=None):
    return pd.date_range(str(number), str(number + 1), freq=step, tz=tz, inclusive="left")


def code(time):
    """A value that tells its own month, day and hour."""
    return 10_000 * time.month + 100 * time.day + time.hour


TYPICAL = pd.Series(code(year(2001)), year(2001), dtype=float)


@pytest.mark.parametrize("number", [2023, 2024])
@pytest.mark.parametrize("step", ["15min", "1h"])
def test_each_stamp_takes_its_own_date_and_a_leap_day_the_day_before(number, step):
    time = year(number, step)
    laid = on_year_of(TYPICAL, time)
    assert laid.index.equals(time)
    assert laid.tolist() == [c - 100 * (c // 100 == 229) for c in code(time)]


@pytest.mark.parametrize(
    ("own", "tz", "stamp", "value"),
    [
        (None, "Europe/Rome", "2024-07-01 13:00", 70112),
        (None, "Europe/Rome", "2024-12-01 13:00", 120113),
        (None, "Australia/Sydney", "2024-01-01 00:00", 123123),
        ("UTC", "Europe/Rome", "2024-07-01 13:00", 70111),
        ("UTC", "Europe/Rome", "2024-01-01 00:00", 123123),
        ("UTC", None, "2024-07-01 13:00", 70113),
    ],
)
def test_the_sun_knows_no_summer_time(own, tz, stamp, value):
    assert on_year_of(TYPICAL.tz_localize(own), year(2024, tz=tz))[stamp] == value


def test_a_longer_step_takes_the_mean():
    assert on_year_of(TYPICAL, year(2024, "2h"))["2024-03-01 04:00"] == 30104.5


def test_a_part_of_a_year_names_what_it_lacks():
    with pytest.raises(InputError, match="no value for 03 January 00:00"):
        on_year_of(TYPICAL[:48], year(2024))


@pytest.mark.parametrize(("options", "late"), [({}, 0), ({"tz": "UTC", "to_tz": "Europe/Rome"}, 1)])
def test_a_typical_year_in_params_joins_the_load_of_a_leap_year(
    tmp_path, monkeypatch, options, late
):
    (own := tmp_path / "data" / "own").mkdir(parents=True)
    monkeypatch.setattr("storagelab.core.workspace.working_copy", lambda: tmp_path)
    time = TYPICAL.index
    sun = {"Month": time.month, "Day": time.day, "Hour": time.hour, "x": time.day - time.hour / 100}
    pd.DataFrame(sun).to_csv(own / "sun.csv", index=False)
    pd.Series(5, year(2024, tz="Europe/Rome")).to_csv(own / "load.csv")
    sources = {
        "sun": Source(files="sun.csv", unit="kW", **options),
        "load": Source(files="load.csv", unit="kW", tz="Europe/Rome"),
    }
    table = shared_days({k: own_series(s, k, "kW", "1h", 365) for k, s in sources.items()}, 366)
    assert list(table) == ["sun", "load"] and table.index.equals(year(2024))
    noons = table.sun[["2024-02-29 12:00", "2024-03-01 12:00", "2024-12-31 12:00"]]
    assert noons.tolist() == pytest.approx([day - (12 - late) / 100 for day in (28, 1, 31)])
