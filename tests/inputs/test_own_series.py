"""From a `Source` to the unit, step and days that a study needs."""

import inspect

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, read_series
from storagelab.core.units import conversion
from storagelab.inputs.own import own_series, shared_days
from storagelab.inputs.params.fields import Source


@pytest.fixture
def own(tmp_path, monkeypatch):
    (tmp_path / "data" / "own").mkdir(parents=True)
    monkeypatch.setattr("storagelab.core.workspace.working_copy", lambda: tmp_path)

    def own(time, values, unit, wanted="kW", step="1h", days=1, name="x", **options):
        table = pd.DataFrame({name: values}, time.tz_localize(None).rename("time"))
        table.to_csv(tmp_path / "data" / "own" / "a.csv")
        return own_series(Source(files="a.csv", unit=unit, **options), "my.key", wanted, step, days)

    return own


def stamps(first, last, step="1h", tz=None):
    return pd.date_range(first, last, freq=step, tz=tz, inclusive="left")


@pytest.mark.parametrize(
    ("unit", "wanted", "hours", "factor"),
    [
        ("MW", "kW", 0.25, 1000),
        ("kWh", "kW", 0.25, 4),
        ("W", "kWh", 0.5, 0.0005),
        ("GWh", "MWh", 0.25, 1000),
        ("Wh/m²", "W/m2", 1 / 6, 6),
        ("ct/kWh", "per MWh", 0.25, 10),
        ("€/kWh", "EUR/MWh", 0.25, 1000),
    ],
)
def test_conversions_by_hand(unit, wanted, hours, factor):
    assert conversion(unit, wanted, hours) == pytest.approx(factor)


@pytest.mark.parametrize(("unit", "wanted"), [("kW", "per MWh"), ("W/m2", "kW"), ("mW", "kW")])
def test_units_of_another_kind_are_refused(unit, wanted):
    with pytest.raises(InputError, match=unit):
        conversion(unit, wanted, 1)


@pytest.mark.parametrize("minutes", [5, 6, 10, 12, 15, 20, 30, 45, 60])
@pytest.mark.parametrize("step", ["15min", "1h"])
def test_any_step_keeps_the_energy_of_each_interval(own, minutes, step):
    time = stamps("2024-02-28", "2024-03-02", f"{minutes}min")
    kw = np.random.default_rng(minutes).uniform(0, 50, len(time))
    by_minute = pd.Series(np.repeat(kw, minutes), stamps("2024-02-28", "2024-03-02", "1min"))
    mean_kw, kwh = by_minute.resample(step).mean(), by_minute.resample(step).sum() / 60
    for values, unit in ((kw, "kW"), (kw / 1000, "MW"), (kw * minutes / 60, "kWh")):
        assert own(time, values, unit, "kW", step).to_dict() == pytest.approx(mean_kw.to_dict())
        assert own(time, values, unit, "kWh", step).tolist() == pytest.approx(kwh.tolist())
    assert own(time, kw, "ct/kWh", "per MWh", step).tolist() == pytest.approx(list(10 * mean_kw))


@pytest.mark.parametrize(
    "tz", ["Europe/Rome", "Europe/Dublin", "America/Denver", "Australia/Sydney"]
)
@pytest.mark.parametrize(("year", "days"), [(2023, 365), (2024, 366)])
def test_a_year_with_clock_changes_has_days_of_24_hours(own, tz, year, days):
    time = stamps(f"{year}-01-01", f"{year + 1}-01-01", tz=tz)
    series = own(time, np.arange(len(time)), "kW", days=365, tz=tz)
    assert len(series) == 24 * days
    assert series.index[0] == pd.Timestamp(year, 1, 1)
    assert series.sum() == sum(range(len(time)))
    winter = f"{year}-{'07' if 'Australia' in tz else '02'}-10 12:00"
    assert series[winter] == time.get_loc(pd.Timestamp(winter, tz=tz))


def test_part_days_are_cut_off_and_stamps_off_the_hour_count_for_it(own):
    time = stamps("2024-01-01 18:11", "2024-01-03 05:00")
    assert own(time, time.hour, "kW").to_dict() == {
        t: t.hour for t in stamps("2024-01-02", "2024-01-03")
    }


@pytest.mark.parametrize(
    ("time", "options", "message"),
    [
        (stamps("2024-01-01", "2024-01-11"), {"days": 30}, "needs 30 whole days, but .* has 10"),
        (stamps("2024-01-01 03:00", "2024-01-01 09:00"), {}, "needs 1 whole days, but .* has 0"),
        (stamps("2024-01-01 01:00", "2024-01-02 05:00"), {}, "may close .*`stamps: 'end'`"),
        (stamps("2024-01-01", "2024-01-11", "3h"), {}, "its step is 3 hours"),
        (stamps("2024-01-01", "2024-01-03"), {"wanted": "per MWh"}, "kW is a unit of power"),
        (stamps("2024-01-01", "2024-01-03"), {"name": "load [MW]"}, "`unit` is kW, but .* says MW"),
        (stamps("2024-01-01", "2024-01-03"), {"to_tz": "CET"}, "`to_tz` needs `tz`"),
        (stamps("2024-01-01", "2024-01-03").delete(5), {}, ".*line 7: a gap.*`repair: true`"),
    ],
)
def test_a_refusal_names_the_key_and_the_need(own, time, options, message):
    with pytest.raises(InputError, match=rf"my\.key: .*{message}"):
        own(time, 1, "kW", **options)


def test_series_on_different_clocks_are_not_joined_until_converted(own):
    time = stamps("2024-01-01", "2024-01-05")
    load = own(time, time.hour, "kW", tz="Europe/Rome")
    with pytest.raises(InputError, match=r"load on UTC\+1, sun on UTC\+0.*to_tz"):
        shared_days({"load": load, "sun": own(time, time.hour, "kW", tz="UTC")}, 1)
    sun = own(time, time.hour, "kW", tz="UTC", to_tz="Europe/Rome")
    table = shared_days({"load": load, "sun": sun}, 3)
    assert table.loc["2024-01-02 12:00"].tolist() == [12, 11]
    with pytest.raises(InputError, match=r"needs 4 days in common, but has 3: load covers"):
        shared_days({"load": load, "sun": sun}, 4)


def test_a_source_has_every_option_of_read_series_and_leaves_its_default_alone():
    options = list(inspect.signature(read_series).parameters)[1:]
    assert [getattr(Source(files="a.csv"), name) for name in options] == [None] * len(options)
