"""Files that invite a wrong number: closing stamps, running totals, and tempting repairs."""

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, RepairWarning, read_series
from storagelab.inputs.own import read_source
from storagelab.inputs.params.fields import Source
from storagelab.inputs.series.read import RunningTotalWarning


@pytest.fixture
def write(tmp_path):
    def write(time, values=None, name="a.csv", header="time,x"):
        values = np.arange(len(time)) * 7 % 5 if values is None else values
        rows = (f"{t},{v}" for t, v in zip(time, values, strict=True))
        (tmp_path / name).write_text("\n".join([header, *rows]))
        return tmp_path / name

    return write


def hours(first, count, tz=None, step="h"):
    return pd.date_range(first, periods=count, freq=step, tz=tz)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as error:
        read_series(*arguments, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("time", "first"),
    [
        (hours("2024-05-13 01:00", 48), "2024-05-13 00:00"),
        (hours("2024-05-13 00:00", 48), "2024-05-13 00:00"),
        (hours("2024-05-13 00:00", 49), "2024-05-13 00:00"),
        (hours("2024-05-13 05:00", 48), "2024-05-13 05:00"),
        (hours("2024-05-13 01:00", 5), "2024-05-13 01:00"),
    ],
)
def test_whole_days_tell_which_end_a_stamp_marks(write, time, first):
    assert read_series(write(time)).index[0] == pd.Timestamp(first)


@pytest.mark.parametrize(
    "time",
    [
        hours("2024-05-13 01:00", 30),
        hours("2024-05-13 15:00", 34),
        hours("2024-01-13 01:00", 48, "Europe/Rome"),  # also two whole days of UTC
    ],
)
def test_weak_evidence_asks_for_stamps(write, time):
    assert "stamps='end' or stamps='start'" in refusal(write(time))
    assert read_series(write(time), stamps="start").index[0] == time[0]
    assert read_series(write(time), stamps="end").index[1] == time[0]


def test_names_ranges_hour_numbers_and_other_files_settle_it(write):
    time = hours("2024-05-13 01:00", 48)
    assert read_series(write(time, header="IntervalStart,x")).index[0] == time[0]
    assert read_series(write([f"{t} - {t + time.freq}" for t in time])).index[0] == time[0]
    paired = write([f"{t},{t + time.freq}" for t in time], header="a,b,x")
    assert read_series(paired).index[0] == time[0]
    numbered = write([f"{t},{t.hour or 24}" for t in time[:30]], header="time,hour,x")
    assert read_series(numbered, "x").index[1] == time[0]
    assert read_series([write(time[30:]), write(time[:30], name="b.csv")]).index[1] == time[0]
    assert read_series([write(time[24:30]), write(time[:24], name="b.csv")]).index[1] == time[0]


def test_stamps_in_utc_may_close_local_days(write):
    local = hours("2024-05-13 00:15", 96, "Europe/Paris", "15min")
    series = read_series(write(local.tz_convert("UTC")), tz="Europe/Paris")
    assert str(series.index[0]) == "2024-05-13 00:00:00+02:00"


USED = np.random.default_rng(0).uniform(0.5, 2, 48).round(2)
TOTAL, READ_AT = np.append(0, USED).cumsum(), hours("2024-05-13", 49)


@pytest.mark.parametrize("unit", ["kWh", "kW"])
@pytest.mark.parametrize("total", [5000 + TOTAL, np.append(TOTAL[:25], TOTAL[25:] - TOTAL[24])])
def test_a_running_total_is_no_load(write, unit, total):
    paths = [write(READ_AT, total)]
    with pytest.raises(InputError, match=r"only rises.*`cumulative: true`"):
        read_source(Source(files="a.csv", unit=unit), paths)
    assert len(read_source(Source(files="a.csv", unit=unit, cumulative=False), paths)) == 49


def test_read_series_gives_a_total_as_it_is_but_warns(write):
    with pytest.warns(RunningTotalWarning, match="cumulative=True"):
        assert read_series(write(READ_AT, TOTAL)).tolist() == TOTAL.tolist()


def test_the_rise_of_a_total_is_no_power(write):
    with pytest.raises(InputError, match="is an energy"):
        read_source(Source(files="a.csv", unit="kW", cumulative=True), [write(READ_AT, TOTAL)])


@pytest.mark.parametrize("step", [None, "1h"])
@pytest.mark.parametrize(
    ("total", "kind"),
    [
        ((99_980 + TOTAL) % 100_000, "rollover"),
        (np.append(4000 + TOTAL[:25], TOTAL[25:] - TOTAL[24]), "reset"),
    ],
)
def test_a_reset_or_rollover_is_named_and_can_be_counted_through(write, total, kind, step):
    path, line = write(READ_AT, total.round(2)), np.diff(total).argmin() + 3
    message = refusal(path, cumulative=True, step=step)
    assert f"line {line}: 'x' falls from" in message and f"a {kind}" in message
    with pytest.warns(RepairWarning, match=kind):
        series = read_series(path, cumulative=True, step=step, repair=True)
    assert series.tolist() == pytest.approx(USED.tolist())


@pytest.mark.parametrize(
    ("rows", "value"), [(20, 0), (slice(20, 30), 0), (20, 90_000), (20, 4019), (slice(20, 49), 900)]
)
def test_any_other_fall_is_never_repaired(write, rows, value):
    total = 4000 + TOTAL
    total[rows] = value
    assert "falls from" in refusal(write(READ_AT, total), cumulative=True, repair=True)


def test_a_gap_in_a_total_keeps_its_energy_and_a_blank_end_is_cut(write):
    cells = ["", *TOTAL[1:10], "", *TOTAL[11:]]
    with pytest.warns(RepairWarning):
        series = read_series(write(READ_AT, cells), cumulative=True, repair=True)
    assert (series.index[0], series.sum()) == (READ_AT[1], pytest.approx(USED[1:].sum()))


def test_a_total_beside_a_period_includes_that_period(write):
    path = write([f"{t} - {t + READ_AT.freq}" for t in READ_AT[:48]], TOTAL[1:])
    assert read_series(path, cumulative=True)[READ_AT[5]] == pytest.approx(USED[5])


def test_uneven_readings_by_hand(write):
    time = [f"2024-05-13 {t}" for t in ("09:50", "10:30", "10:40", "11:30", "22:00", "23:10")]
    path = write(time, [0, 4, "unavailable", 10, 10, 17])
    series = read_series(path, cumulative=True, step="1h")
    assert series.tolist() == [6, 3, *[0] * 10, 6] and series.index[0].hour == 10
    path = write(time, [0, 4, 5, 10, 90, 97])
    assert "no reading for 10.5 hours" in refusal(path, cumulative=True, step="1h")
    assert read_series(path, cumulative=True, step="1h", max_gap_hours=11).sum() == pytest.approx(
        95
    )


def test_a_step_of_a_day_follows_the_calendar(write):
    time = hours("2024-03-30", 72, "Europe/Rome")
    series = read_series(write(time, range(72)), cumulative=True, step="1d", tz="Europe/Rome")
    assert series.tolist() == [24, 23, 24]


def test_two_meters_that_log_at_their_own_times_are_not_mixed(write):
    time = [f"{t},a" for t in READ_AT] + [f"{t},b" for t in READ_AT + pd.Timedelta("7min")]
    path = write(time, [*TOTAL, *TOTAL], header="time,meter,x")
    assert "where={'meter': 'a'}" in refusal(path, cumulative=True, step="1h")


def test_rows_that_are_sorted_by_a_label_may_still_be_one_series(write):
    rows = sorted((t.hour // 12, t, t.hour) for t in READ_AT[:48])
    path = write([f"{t},rate {rate}" for rate, t, _ in rows], [h for *_, h in rows], header="t,r,x")
    assert read_series(path).tolist() == [*range(24)] * 2


def test_a_damaged_first_row_is_not_taken_for_the_header(write):
    path = write(["oops", *READ_AT[1:]], header="Period,x")
    assert "line 2: 'oops' is not a time stamp" in refusal(path)


@pytest.mark.parametrize(
    ("tz", "day", "named"),
    [
        ("Europe/London", "2024-03-30", "Europe/London"),
        ("Europe/London", "2024-10-26", "Europe/London"),
        ("Europe/Madrid", "2024-10-26", "Europe/Berlin"),
        ("Europe/Helsinki", "2024-03-30", "Europe/Athens"),
        ("America/Denver", "2024-03-09", None),
        ("Australia/Adelaide", "2024-04-06", None),
    ],
)
def test_a_clock_change_asks_for_a_zone_that_fits_and_not_for_repair(write, tz, day, named):
    time = hours(day, 60, tz)
    message = refusal(write(time.delete(9).tz_localize(None)))  # an ordinary gap comes first
    assert "pass tz" in message and "repair" not in message
    assert f"tz={named!r}" in message if named else "tz=" not in message
    series = read_series(write(time.tz_localize(None)), tz=named or tz)
    assert series.index.tolist() == time.tolist()


@pytest.mark.parametrize(
    ("time", "values"),
    [
        (READ_AT.repeat(2), None),  # import and export, with nothing to tell them apart
        (READ_AT, ["", 1] * 24 + [1]),
        (READ_AT.append(hours("2025-07-13", 24)), None),
        (hours("2024-03-20", 20, "Europe/Rome", "D").tz_convert("UTC"), None),
        (hours("2024-05-13", 96)[np.arange(96) % 24 // 8 == 1], None),  # only office hours
    ],
)
def test_repair_is_not_advised_where_it_would_make_up_the_series(write, time, values):
    message = refusal(write(time, values))
    assert "repair=" not in message and "max_gap_hours" not in message


def test_a_mistyped_year_makes_no_typical_year(write):
    time = [str(t).replace("2024-05-14 03", "2014-05-14 03") for t in READ_AT]
    assert "gap" in refusal(write(time), repair=True, stamps="start")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": "North"}, "where must"),
        ({"where": {"x": []}}, "where must"),
        ({"where": {"zone": "a"}}, "no column 'zone'"),
        ({"block": 0}, "block counts"),
        ({"block": 2}, "has 1 table"),
        ({"cumulative": "yes"}, "cumulative must"),
        ({"step": "1h"}, "cumulative=True"),
        ({"step": 15, "cumulative": True}, "step must"),
        ({"step": "7min", "cumulative": True}, "step must"),
    ],
)
def test_bad_options(write, options, message):
    assert message in refusal(write(READ_AT), **options)


@pytest.mark.parametrize(
    "start",
    [
        b"\xd0\xcf\x11\xe0",
        b"\x1f\x8b\x08",
        b"%PDF-1.7",
        b"PAR1",
        b"\x89HDF",
        b'{"data": [["2024-01-31 00:00", 1]]}',
        b'\xef\xbb\xbf<?xml version="1.0"?><feed>',
        b"<html><table>",
    ],
)
def test_another_format_says_how_to_save_it(tmp_path, start):
    (tmp_path / "a.csv").write_bytes(start)
    assert "csv" in refusal(tmp_path / "a.csv").partition("which is not read.")[2].lower()


def test_what_the_standards_mark_as_missing_is_no_value(tmp_path):
    day = ",".join(["1"] * 48)
    (path := tmp_path / "a.csv").write_text(
        f"200,N,E1B1,1,E1,,M,kWh,30,\n300,20240513,{day},V\n400,1,40,A\n400,41,42,N\n"
        f"200,N,E1B1,1,B1,,M,kWh,30,\n300,20240513,{day},A\n900"
    )
    assert "channels 'E1 [kWh]', 'B1 [kWh]'" in refusal(path)
    assert "gap at 2024-05-13 20:00" in refusal(path, "E1")
    path.write_text(path.read_text().replace("1,A\n900", "A\n900"))
    assert "line 6: a day of 30-minute intervals needs 48" in refusal(path, "B1")
    rows = (f"1999,1,1,{h},60,?,4,1,80,101000,0,0,0,{9999 * (h == 2)}" for h in (1, 2, 3))
    path.write_text("\n".join(["LOCATION,Town", "DATA PERIODS,1,1", *rows]))
    assert "line 4: 'Global horizontal radiation [Wh/m2]' is missing" in refusal(path, 14)


@pytest.mark.parametrize("options", [{}, {"unit": "kWh", "repair": True}])
@pytest.mark.parametrize(
    ("header", "row", "first", "then"),
    [
        ("time,x,Unit", "{x},{unit}", "kWh", "Wh"),
        ("time,x (kWh),Unit", "{x},{unit}", "kWh", "Wh"),
        ("time,UOM,x", "{unit},{x}", "kWh", "Wh"),
        ("time,x", "{x},{unit}", "kWh", "Wh"),
        ("time,x,in", "{x},{unit}", "W", "kW"),
    ],
)
def test_a_column_of_units_that_changes_is_refused(write, header, row, first, then, options):
    cells = [row.format(x=n % 5, unit=first if n < 30 else then) for n in range(48)]
    message = refusal(write(hours("2024-01-01", 48), cells, header=header), **options)
    assert f"a.csv, line 32: the unit changes from {first} to {then}" in message


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
def test_one_row_in_another_unit_is_found_in_a_long_file(write, order):
    cells = [f"{n % 5},{'Wh' if n == 4321 else 'kWh'}" for n in range(9000)]
    path = write(hours("2024-01-01", 9000)[::order], cells, header="time,x,Unit")
    assert "line 4323: the unit changes from kWh to Wh" in refusal(path)


def test_a_unit_that_changes_between_rows_of_days_is_refused(write):
    cells = [unit + ",1,2" * 12 for unit in ("kWh", "kWh", "Wh")]
    header = ",".join(["date", "Unit", *map(str, range(1, 25))])
    path = write(["2024-01-01", "2024-01-02", "2024-01-03"], cells, header=header)
    assert "line 4: the unit changes from kWh to Wh" in refusal(path)


def test_where_picks_the_rows_of_one_unit(write):
    cells = ["house,2,kWh", "barn,700,Wh"] * 24
    path = write(hours("2024-01-01", 24).repeat(2), cells, header="time,meter,x,Unit")
    assert "has a series for each 'meter'" in refusal(path)
    barn = read_series(path, where={"meter": "barn"})
    assert barn.attrs["unit"] == "Wh" and barn.tolist() == [700] * 24

    path = write(hours("2024-01-01", 48), ["2,kWh"] * 24 + ["700,Wh"] * 24, header="time,x,Unit")
    assert "where={'Unit': 'kWh'}" in refusal(path)
    assert read_series(path, where={"Unit": "kWh"}).tolist() == [2] * 24


def test_another_spelling_a_footer_or_another_columns_unit_is_no_change(write):
    time = hours("2024-01-01", 24)
    path = write([*time, "Total"], ["2,kWh", "2,KWH"] * 12 + ["0.048,MWh"], header="time,x,Unit")
    assert read_series(path, unit="kWh").sum() == 48
    path = write(time, ["2,5,kWh", "2,5000,Wh"] * 12, header="time,x (kW),y,Unit")
    assert read_series(path, "x").attrs["unit"] == "kW"
