"""What real exports do beyond a clean table: other steps and clocks, revisions, marks and units."""

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, read_series
from storagelab.cli import main
from storagelab.inputs.inspection import inspect_file
from storagelab.inputs.own import read_source
from storagelab.inputs.params.fields import Source
from storagelab.inputs.series.read import RepairWarning
from tests import CASES
from tests.inputs.series.test_cases import advice

OMIE = [CASES / f"marginalpdbc_{day}.1" for day in (20250930, 20251001)]


@pytest.fixture
def write(tmp_path):
    def write(*lines, name="a.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", "utf-8")
        return tmp_path / name

    return write


def hours(values, start="2024-01-15", step="1h"):
    time = pd.date_range(start, periods=len(values), freq=step)
    return [f"{t},{v}" for t, v in zip(time, values, strict=True)]


def offered(*arguments, **options):
    """What the error of this call says to pass."""
    with pytest.raises(InputError) as error:
        read_series(*arguments, **options)
    return advice(str(error.value))


# A step that changes


def test_hourly_prices_hold_through_their_quarters_in_python_and_in_params():
    source = Source(files="a", unit="EUR/MWh", column=6, tz="Europe/Madrid")
    for series in (read_series(OMIE, 6, tz="Europe/Madrid"), read_source(source, OMIE[::-1])):
        time = pd.date_range("2025-09-30", periods=192, freq="15min", tz="Europe/Madrid")
        assert list(series.index) == list(time)
        assert series.mean() == pytest.approx(65.318, abs=5e-4)
        assert series.iloc[:5].tolist() == [57.25] * 4 + [64.25]


def test_days_of_hours_and_of_quarters_in_one_numbered_table(write):
    joined = write(*(path.read_text() for path in OMIE))
    assert read_series(joined, 6).equals(read_series(OMIE, 6))


def test_a_last_day_of_24_quarters_is_not_taken_for_hours(write):
    rows = [f"2025-10-0{1 + n // 96},{1 + n % 96},{n % 7}" for n in range(120)]
    assert read_series(write("date,period,EUR/MWh", *rows)).tolist() == [n % 7 for n in range(120)]


@pytest.mark.parametrize("minutes", [(60, 15), (15, 60), (30, 5, 30), (15, 10)])
@pytest.mark.parametrize("stamp", ["start", "end", "closing", "files"])
@pytest.mark.parametrize("unit", ["kWh", "kW"])
def test_a_step_that_changes_keeps_the_power_of_each_moment(write, minutes, stamp, unit):
    """Each step lasts two days, and the clocks go back in the second stretch."""
    days = pd.date_range("2025-10-23", periods=len(minutes) + 1, freq="2D", tz="Europe/Berlin")
    name, files, powers = {"end": "end"}.get(stamp, "time"), [], []
    for first, last, length in zip(days, days[1:], minutes, strict=False):
        edges = pd.date_range(first, last, freq=f"{length}min")
        power = np.random.default_rng(length).integers(1, 9, len(edges) - 1) * 12
        values = power * length / 60 if unit == "kWh" else power
        shown = edges[1:] if stamp in ("end", "closing") else edges[:-1]
        files.append([f"{t:%Y-%m-%d %H:%M},{v}" for t, v in zip(shown, values, strict=True)])
        powers += power.repeat(length // np.gcd.reduce(minutes)).tolist()
    files = files if stamp == "files" else [[row for rows in files for row in rows]]
    paths = [write(f"{name},x [{unit}]", *rows, name=f"{n}.csv") for n, rows in enumerate(files)]
    series = read_series(paths, tz="Europe/Berlin")
    step = pd.Timedelta(minutes=np.gcd.reduce(minutes))
    assert list(series.index) == list(pd.date_range(days[0], days[-1] - step, freq=step))
    factor = step / pd.Timedelta("1h") if unit == "kWh" else 1
    assert series.tolist() == pytest.approx([power * factor for power in powers])


UNITLESS = ("time,x", *hours([4] * 24), *hours([1] * 96, "2024-01-16", "15min"))


def test_a_step_that_changes_asks_for_a_unit_that_the_file_lacks(write):
    path = write(*UNITLESS)
    sums = {more["unit"]: read_series(path, **more).sum() for more in offered(path)}
    assert sums == {"kWh": 192, "kW": 480, "EUR/MWh": 480}
    assert inspect_file(path, unit="kWh").facts["Step"] == "1 hour, then 15 minutes"


def test_the_unit_in_params_says_how_to_split_a_step(write):
    assert read_source(Source(files="a.csv", unit="kWh"), [write(*UNITLESS)]).sum() == 192


def test_lost_rows_are_not_taken_for_a_longer_step(write):
    rows = hours([1] * 192, step="15min")
    path = write("time,kWh", *rows[:40], *rows[40:80:2], *rows[80:])
    with pytest.raises(InputError, match="line 42: from here the step is 30 minutes"):
        read_series(path)


def test_a_gap_where_the_step_changes_is_still_a_gap(write):
    rows = [*hours([4] * 24), *hours([1] * 96, "2024-01-16", "15min")]
    path = write("time,kWh", *rows[:25], *rows[26:])
    with pytest.warns(RepairWarning, match="1 × gap"):
        assert read_series(path, repair=True).tolist() == [1] * 192


# Revisions


def nem12(value, quality, updated, minutes=30, meter="NMI1", day=20240501):
    values = ",".join([str(value)] * (1440 // minutes))
    return f"200,{meter},E1,1,E1,N1,M1,KWH,{minutes},\n300,{day},{values},{quality},,,{updated},"


@pytest.mark.parametrize(
    "replaced",
    [
        nem12(9, "A", 20240502000000),
        nem12(9, "E52", 20240701000000),
        nem12(9, "S14", 20240502000000, minutes=15),
    ],
)
def test_the_latest_reading_of_a_day_counts_wherever_it_stands(write, replaced):
    final = nem12(1, "A", 20240610000000)
    apart = [write(final, name="new.csv"), write(replaced, name="old.csv")]
    for files in (apart, write(final, replaced), write(replaced, final, name="b.csv")):
        assert read_series(files).tolist() == [1] * 48


def test_one_meter_does_not_revise_another(write):
    files = [write(nem12(n, "A", 20240502000000 + n, meter=f"N{n}"), name=f"{n}") for n in (1, 2)]
    with pytest.raises(InputError, match="duplicate"):
        read_series(files)


# Clocks


def test_a_stamp_of_ten_digits_with_a_short_year_is_no_unix_time(write):
    time = pd.date_range("2022-05-09", periods=24, freq="h", tz="UTC")
    with pytest.raises(InputError, match="no data rows with a time stamp"):
        read_series(write("time,x", *(f"{t:%y%m%d%H%M},1" for t in time)))
    assert read_series(write("time,x", *(f"{t.timestamp():.0f},1" for t in time))).index.equals(
        time
    )


@pytest.mark.parametrize(
    ("tz", "offset"),
    [("Australia/Perth", 8), ("Australia/West", 8), ("UTC+8", 8), ("Australia/Adelaide", 10)],
)
def test_the_market_clock_follows_the_zone_and_not_its_name(write, tz, offset):
    series = read_series(write(nem12(1, "A", "")), tz=tz)
    assert series.index[0] == pd.Timestamp(f"2024-05-01 00:00+{offset:02}:00")


@pytest.mark.parametrize("tz", [None, "Europe/Madrid", "UTC"])
@pytest.mark.parametrize(
    ("comment", "zone", "first"),
    [
        ("none", "1.0", "+01:00"),
        ("none", "5.5", "+05:30"),
        ("Irradiance Time Offset (h):-0.8", "1.0", "+00:00"),
    ],
)
def test_a_weather_file_is_on_its_own_clock_and_that_of_pvgis_on_utc(
    write, tz, comment, zone, first
):
    text = (CASES / "typical_year.epw").read_text().replace("5.0,1.0,", f"5.0,{zone},")
    series = read_series(write(text.replace("2,none", f"2,{comment}")), 14, tz=tz)
    assert series.index[0] == pd.Timestamp(f"2001-01-31 00:00{first}")
    shown = {None: float(zone), "Europe/Madrid": 1, "UTC": 0}[tz]
    assert series.index[0].utcoffset() == pd.Timedelta(hours=shown)


def test_portugals_prices_are_on_spanish_time():
    assert offered(OMIE, 5) == [{"tz": "Europe/Lisbon"}]
    series = read_series(OMIE, "Portugal", tz="Europe/Lisbon")
    assert str(series.index[0]) == "2025-09-29 23:00:00+01:00"
    assert read_series(OMIE[0], "column 6").iloc[0] == 57.25


@pytest.mark.parametrize("repeated", ["2*", "2X"])
def test_a_marked_hour_number_is_the_repeated_hour(write, repeated):
    rows = [f"2023-11-05,{h},{n % 5}" for n, h in enumerate([1, 2, repeated, *range(3, 25)])]
    series = read_series(write("Date,HE,price", *rows), "price", tz="America/Edmonton")
    assert series.tolist() == [n % 5 for n in range(25)]


def test_quarters_of_a_clock_that_goes_forward_an_hour_late(write):
    rows = hours([n % 7 for n in range(96)], "2023-03-12", "15min")
    series = read_series(write("time,x", *rows[:12], *rows[16:]), tz="America/Los_Angeles")
    assert series.tolist() == [n % 7 for n in range(96) if not 12 <= n < 16]


# Marks for no value


def test_advice_on_a_mark_leads_to_the_other_values():
    path, options = CASES / "missing_marks.txt", {"column": "SUN"}
    with pytest.raises(InputError, match="line 7: -999 "):
        read_series(path, repair=True, **options)
    assert "-999" in inspect_file(path, "SUN").problems[0]
    for expected in ({"missing": [-999]}, {"repair": True}):
        assert offered(path, **options) == [expected]
        options |= expected
    with pytest.warns(RepairWarning):
        assert read_source(Source(files="a", unit="kW", **options), [path]).tolist() == [20] * 12


@pytest.mark.parametrize("mark", [-9900, -9999, -99.9, -9999.99, -32768, 9999, 9.96921e36])
def test_a_mark_is_named_unless_it_is_said_to_be_a_value(write, mark):
    path = write("time,x", *hours([3, mark, -4, -999, 5]))
    assert sorted(offered(path, missing=[-999])[0]["missing"]) == sorted([-999, mark])
    assert read_series(path, missing=[]).tolist() == [3, mark, -4, -999, 5]


def test_inspect_can_be_told_that_a_mark_is_a_value(capsys):
    main(["inspect", str(CASES / "missing_marks.txt"), "--column", "SUN", "--no-missing"])
    report = capsys.readouterr().out
    assert "No problems" in report and "missing: []" in report


def test_a_value_among_its_like_is_no_mark(write):
    values = [300, -999, -1200, 9999, 8000]
    assert read_series(write("time,net [W]", *hours(values))).tolist() == values


# A blank first value


def test_use_beside_readings_peaks_in_the_step_before_its_stamp():
    series = read_series(CASES / "use_beside_readings.csv", "Verbrauch", repair=True)
    assert (len(series), series.sum(), f"{series.idxmax():%H:%M}") == (96, 100, "06:45")


def test_each_file_may_open_with_a_blank(write):
    use = [n % 5 for n in range(24)]
    files = [write("t,x", *hours(["", *use], f"2024-01-{d}"), name=f"{d}") for d in (16, 15)]
    series = read_series(files)
    assert (series.tolist(), str(series.index[0])) == (use * 2, "2024-01-15 00:00:00")


def test_a_blank_first_value_leaves_part_days_open_but_not_whole_ones(write):
    path = write("time,x", *hours(["", *[1] * 30]))
    assert offered(path) == [{"stamps": "end"}, {"stamps": "start"}]
    assert read_series(path, stamps="end").index.hour.tolist() == [n % 24 for n in range(30)]
    assert offered(write("time,x", *hours(["", *[1] * 23]))) == [{"repair": True}]


# Tables side by side, and columns beside the values


@pytest.mark.parametrize(("header", "gap"), [("time,a,time,b", ","), ("from,a,,when,b", ",,")])
@pytest.mark.parametrize("counts", [(48, 48), (48, 24), (24, 48)])
def test_each_of_two_tables_has_its_own_stamps(write, header, gap, counts):
    sides = [hours([n + 1] * count, f"202{n}") + [","] * 48 for n, count in enumerate(counts)]
    path = write("Two meters", header, *map(gap.join, zip(*sides, strict=False)))
    for n, name in enumerate("ab"):
        series = read_series(path, name)
        assert (series.index[0].year, series.tolist()) == (2020 + n, [n + 1] * counts[n])


def test_a_blank_first_value_does_not_hide_the_second_table(write):
    rows = map(",".join, zip(hours(["", *[1] * 47], "2020"), hours([2] * 48, "2021"), strict=True))
    assert read_series(write("time,a,time,b", *rows), "b").index[0].year == 2021


def test_names_stand_over_quantities_of_which_one_has_no_unit(write):
    path = write("time,Solar,Share", ",Power (MW),of the load", *hours(["1,2"] * 3))
    assert [read_series(path, name).name for name in ("Solar", "Share")] == ["Solar", "Share"]


def test_tables_side_by_side_under_other_names_ask_for_the_time(write):
    rows = map(",".join, zip(hours([1] * 48, "2020"), hours([2] * 48, "2021"), strict=True))
    path = write("from,a,when,b", *rows)
    assert read_series(path, "a").index[0].year == 2020
    assert [read_series(path, "b", **o).index[0].year for o in offered(path, "b")] == [2021, 2020]


def test_a_date_of_issue_is_no_second_table(write):
    rows = [f"{row},2024-01-{13 + n // 24},7" for n, row in enumerate(hours([1] * 48))]
    assert str(read_series(write("time,a,issued,b", *rows), "b").index[0]) == "2024-01-15 00:00:00"


def test_times_of_sunrise_and_sunset_are_not_the_time(write):
    rows = [f"2023-10-1{n},05:4{n},17:5{9 - n},{n % 3}" for n in range(6)]
    series = read_series(write("date,sunrise,sunset,x", *rows))
    assert series.index.equals(pd.date_range("2023-10-10", periods=6))


@pytest.mark.parametrize("shifted", ["2,5,estimated", "2,5"])
def test_a_decimal_comma_is_not_taken_for_a_note(write, shifted):
    with pytest.raises(InputError, match="line 3 has more cells"):
        read_series(write("time,x,status", *hours(["1,ok", f"{shifted},ok", "3,ok"])), "x")


# Units


@pytest.mark.parametrize(
    ("header", "cell", "unit"),
    [
        ("time,load [kW]", "1", "kW"),
        ("time,load\n,MWh", "1", "MWh"),
        ("time,load\n,Leistung (MW)", "1", "MW"),
        ("time,load,Einheit", "1,KWH", "kWh"),
        ("time,load,status,Unit of measure", "1,ok,W", "W"),
        ("time,unit,load", "kW,1", "kW"),
        ("time,use,unit,load,unit", "1,kWh,4,kW", "kW"),
        ("time,load,unit,use,unit", "4,kW,1,kWh", "kW"),
        ("time,use,unit,load", "1,kWh,4", None),
        ("time,load,status", "1,W", None),
        ("time,load", "1", None),
    ],
)
def test_the_unit_that_a_file_states(write, header, cell, unit):
    path = write(header, *hours([cell] * 3))
    assert read_series(path, "load").attrs.get("unit") == unit
    assert inspect_file(path, "load").params["unit"] == unit


@pytest.mark.parametrize("names", [("date,UOM,{}", "{},kWh,{}"), ("date,{},UOM", "{},{},kWh")])
def test_the_unit_of_a_row_for_each_day(write, names):
    header, row = names
    days = [row.format(f"2024-01-{day}", ",".join(["1"] * 24)) for day in (15, 16)]
    series = read_series(write(header.format(",".join(map(str, range(1, 25)))), *days))
    assert (series.sum(), series.attrs["unit"]) == (48, "kWh")


def test_each_register_of_a_long_table_has_its_own_unit(write):
    path = write("time,register,x,unit", *hours(["a,1,kWh"] * 3), *hours(["b,2,kW"] * 3))
    assert [read_series(path, where={"register": r}).attrs["unit"] for r in "ab"] == ["kWh", "kW"]


def test_inspect_shows_a_channels_unit(capsys):
    main(["inspect", str(CASES / "nem12_pf_first.csv"), "--column", "E1"])
    assert 'unit: "kWh"' in capsys.readouterr().out


def test_inspect_fills_in_a_unit_that_all_columns_share(write):
    assert inspect_file(write("time,in (Wh),out (Wh)", *hours(["1,2"] * 3))).params["unit"] == "Wh"
    assert inspect_file(CASES / "names_over_quantities.csv").params["unit"] is None
    assert inspect_file(write("time,x", *hours([1, 2])), unit="kW").params["unit"] == "kW"


def test_the_channel_that_is_offered_is_one_of_consumption():
    assert offered(CASES / "nem12_pf_first.csv") == [{"column": "E1"}]


def test_units_that_disagree_are_refused(write):
    files = [write("time,x", f",{unit}", *hours([1, 1]), name=unit) for unit in ("kW", "MW")]
    with pytest.raises(InputError, match=r"says kW, but .* says MW"):
        read_series(files)
    with pytest.raises(InputError, match=r"`unit` is kWh, but .* says kW"):
        read_series(files[0], unit="kWh")


# The year of a typical year


def typical(write, first, last):
    time = pd.date_range(first, last, freq="6h", inclusive="left")
    return write("time,kW", *(f"{t:%m/%d %H:%M},{t.weekday()}" for t in time)), time


@pytest.mark.parametrize("first", ["2023-01", "2024-01", "2022-07", "2023-07"])
def test_a_typical_year_is_laid_in_the_year_given(write, first):
    path, time = typical(write, first, pd.Timestamp(first) + pd.DateOffset(years=1))
    source = Source(files="a.csv", unit="kW", year=time[0].year)
    for series in (read_series(path, year=time[0].year), read_source(source, [path])):
        assert series.index.equals(time) and series.tolist() == time.day_of_week.tolist()
        assert series.attrs["typical_year"] and series.attrs["weekdays_known"]
    assert "weekdays_known" not in read_series(path).attrs


@pytest.mark.parametrize(("own", "asked", "other"), [(2023, 2024, 2018), (2024, 2023, 2012)])
def test_a_year_of_another_length_is_refused_with_one_that_fits(write, own, asked, other):
    path, time = typical(write, str(own), str(own + 1))
    assert offered(path, year=asked) == [{"year": other}]
    series = read_series(path, year=other)
    assert len(series) == len(time)
    assert series.index[0].day_name() == pd.Timestamp(asked, 1, 1).day_name()


@pytest.mark.parametrize(("year", "message"), [(2023, "has real dates"), (23, "from 1950")])
def test_a_year_that_cannot_be_used(write, year, message):
    with pytest.raises(InputError, match=message):
        read_series(write("time,x", *hours([1, 2])), year=year)
