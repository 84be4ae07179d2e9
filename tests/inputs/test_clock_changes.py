"""A valid series with a zone reaches every study, whenever its clocks change."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from community.street import on_calendar
from island_series import params as island_params
from island_series.years import island_series
from plant import params as plant_params
from plant.inputs import read_plant
from storagelab import InputError, read_series
from storagelab.inputs.own import own_series, shared_days
from storagelab.inputs.params.fields import Source
from storagelab.studies.community.sizing import size_community_storage

# Each zone with its winter offset in hours.
ZONES = {
    "Europe/Berlin": 1,  # at 02:00
    "Europe/Dublin": 0,  # whose winter time is the exception in law
    "America/Santiago": -4,  # skips midnight, repeats 23:00; southern
    "Africa/Cairo": 2,  # the same; northern
    "America/Havana": -5,  # skips and repeats midnight
    "Australia/Lord_Howe": 10.5,  # by half an hour
    "Pacific/Chatham": 12.75,  # at 02:45
    "Antarctica/Troll": 0,  # by two hours
}
DAY = pd.Timedelta(days=1)


def changes(zone):
    """The two instants of 2023 at which the zone's clocks change."""
    time = [datetime(2023, 1, 1, tzinfo=UTC) + timedelta(minutes=30 * n) for n in range(17_520)]
    offsets = [stamp.astimezone(ZoneInfo(zone)).utcoffset() for stamp in time]
    found = [pd.Timestamp(time[n]) for n in range(1, len(time)) if offsets[n] != offsets[n - 1]]
    assert len(found) == 2
    return found


@pytest.fixture
def export(tmp_path, monkeypatch):
    """Writes a meter's file on the local clock. Each value is 100 + the hours since its start."""
    (tmp_path / "data" / "own").mkdir(parents=True)
    monkeypatch.setattr(
        "storagelab.inputs.own.own_path", lambda name, key: tmp_path / "data/own" / name
    )

    def export(zone, start, days, step):
        time = pd.date_range(start.tz_convert("UTC"), periods=days * DAY // step, freq=step)
        series = pd.Series(100 + (time - time[0]) / pd.Timedelta(hours=1), time.tz_convert(zone))
        path = tmp_path / "data" / "own" / "a.csv"
        series.tz_localize(None).rename("x").rename_axis("time").to_csv(path)
        return series, path, Source(files="a.csv", unit="kW", tz=zone, stamps="start")

    return export


@pytest.mark.parametrize("zone", ZONES)
def test_a_series_may_start_end_or_pass_in_a_change(export, zone):
    step, offset = pd.Timedelta(minutes=15), pd.Timedelta(hours=ZONES[zone])
    for change in changes(zone):
        near = [change + n * step for n in (-4, -1, 0, 1, 3)]
        for start in [
            *near,
            *(t - 3 * DAY + step for t in near),
            change - 1.3 * DAY // step * step,
        ]:
            written, path, source = export(zone, start, 3, step)
            read = read_series(path, tz=zone, stamps="start")
            assert read.index.tolist() == written.index.tolist()
            series = own_series(source, "key", "kW", "15min", 2)
            assert series.attrs["utc_offset_hours"] == ZONES[zone]
            assert len(series) % 96 == 0
            assert series.index[0] == series.index[0].normalize()
            # On the winter clock, each value stands at its own instant. Only whole days of
            # summer time differ: their first hour has moved to the end.
            instants = (series.index - offset).tz_localize("UTC")
            inside = instants < written.index[-1] + step
            expected = written.tz_convert("UTC").reindex(instants[inside], method="ffill")
            assert series[inside].tolist() == pytest.approx(expected.tolist())
            assert (~inside).sum() <= 8


@pytest.mark.parametrize(
    ("zone", "start", "days"),
    [
        ("America/Santiago", "2023-03-01", 25),
        ("Africa/Cairo", "2023-01-25", 25),
        ("Europe/Berlin", "2024-06-25 02:00", 24),
    ],
)
def test_a_change_months_after_the_series_does_no_harm(export, zone, start, days):
    written, _, source = export(zone, pd.Timestamp(start, tz=zone), 25, pd.Timedelta(hours=1))
    series = own_series(source, "planning.load", "kW", "1h", 21)
    assert len(series) == 24 * days
    assert set(series) <= set(written)


def test_a_short_series_after_a_skipped_midnight_is_refused_by_name(export):
    start = pd.Timestamp("2023-09-03 02:00", tz="America/Santiago")
    *_, source = export("America/Santiago", start, 2, pd.Timedelta(hours=1))
    with pytest.raises(InputError, match="key: this study needs 21 whole days"):
        own_series(source, "key", "kW", "1h", 21)


@pytest.mark.parametrize("zone", ZONES)
def test_a_local_year_reaches_each_study_whole(export, zone):
    written, _, source = export(zone, pd.Timestamp("2023", tz=zone), 365, pd.Timedelta(hours=1))
    kwh = written.sum()

    section = plant_params.Section.model_construct(feeder="case33", load=source, generators=[])
    plant = read_plant(section, 0, 365)  # notebooks 02 to 04
    assert plant.load_kw.shape[0] == 8760
    assert plant.load_kw.sum() == pytest.approx(kwh)

    section = island_params.Section.model_construct(wind=None, load=source, rescale_own=False)
    assert island_series(section).load.sum() == pytest.approx(kwh / 1000)  # 05 to 07

    quarters = own_series(source, "key", "kWh", "15min", 365)  # 08 and 09
    time = shared_days({"key": quarters}, 365).index
    assert size_community_storage(quarters, 3).promise_kwh.sum() == pytest.approx(kwh)
    assert np.array_equal(on_calendar(quarters, time), quarters)
