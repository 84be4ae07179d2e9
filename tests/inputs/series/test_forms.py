"""Each form that `read_series` supports gives the values and times that were written."""

import datetime as dt
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from storagelab import InputError, read_series
from tests import FIXTURES

HOURS = [f"2024-01-31 {hour}:00" for hour in (13, 14, 15)]
BODY = "".join(f"{time},{value}\n" for time, value in zip(HOURS, (1.5, 2, -3), strict=True))


@pytest.fixture
def read(tmp_path):
    def read(text, *arguments, saved_as="utf-8", **options):
        (tmp_path / "a.csv").write_bytes(text.encode(saved_as))
        return read_series(tmp_path / "a.csv", *arguments, **options)

    return read


def workbook(path, **sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("name", "column", "tz", "first", "step"),
    [
        ("ranges_spring", None, "CET", "2021-03-28 00:00+01:00", "1h"),
        ("ranges_autumn", "price", "CET", "2021-10-31 01:00+02:00", "1h"),
        ("from_and_to", "süd", "Europe/Berlin", "2021-03-28 00:00+01:00", "1h"),
        ("hour_ending", "wind", None, "2021-06-30 22:00", "1h"),
        ("preamble_and_footer", "P", None, "2021-06-01 10:10", "1h"),
        ("period_number", "price", "Europe/Amsterdam", "2021-03-28 01:30+01:00", "15min"),
    ],
)
def test_the_forms_of_operators_exports(name, column, tz, first, step):
    series = read_series(FIXTURES / f"{name}.csv", column, tz=tz)
    assert series.tolist() == [1.5, 2.5, 3.5, 4.5]
    assert (series.index[0], series.index.freq) == (pd.Timestamp(first), pd.Timedelta(step))


@pytest.mark.parametrize(
    "text",
    [
        f"Export, January\n\ntime,load\n{BODY}",
        f"From,2024-01-01\nTo,2024-02-01\ntime,load\n{BODY}",
        f"2024-02-01\ntime,load\n{BODY}Total,0.5\n,0.5\n2024-02-01 exported\n2024-02-01\n",
        f"# one, two\ntime,load\n# three, four\n{BODY}",
        f"# time,load\n{BODY}",
        f"sep=,\ntime,load\n{BODY},\n,\n",
        f"time,load\n,kW\n{BODY}",
        f"time,load\nlocal,[kW]\n{BODY}",
        f",load\ntime,\n{BODY}",
        f'time,"load\n[kW]"\n{BODY}',
        f"time, L_o ad \n{BODY}".replace(",", ", "),
        f"time,load\n{BODY}".replace("1.5\n", "1.5\n\n  \n# a remark\npage 2\ntime,load\n"),
        f"time,load\n{BODY}".replace("\n", ",\n"),
        f"time,load\n{BODY}".replace("\n", "\r"),
        f"date,time,load\n{BODY}".replace(",", "   "),
        f"```csv\ntime,load\n{BODY}```",
        "load,time\n" + "".join(",".join(r.split(",")[::-1]) + "\n" for r in BODY.splitlines()),
        "id,time,load\n" + "".join(f"20120315,{row}\n" for row in BODY.splitlines()),
    ],
)
def test_titles_comments_headers_and_footers(read, text):
    series = read(text, "load")
    assert series.to_dict() == dict(zip(pd.to_datetime(HOURS), [1.5, 2, -3], strict=True))


def test_a_file_needs_no_header(read):
    assert read(BODY).tolist() == [1.5, 2, -3]


def test_unnamed_row_numbers_are_no_column_to_choose(read):
    assert read(pd.DataFrame({"time": HOURS, "x": [5, 6, 7]}).to_csv()).tolist() == [5, 6, 7]


def test_equal_names_take_their_groups(read):
    text = ",North,,South,\ntime,P,Q,P,Q\n" + "".join(f"{time},1,2,3,4\n" for time in HOURS)
    assert read(text, "south p").tolist() == read(text, 4).tolist() == [3, 3, 3]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Süd €", "cp1252"),
        ("Größe", "latin-1"),
        ("Süd", "utf-16-le"),
        ("Süd", "utf-16-be"),
        ("Süd", "utf-32"),
        ("Süd €", "utf-8"),
        ("Süd €", "utf-8-sig"),
        ("Sonne [W/m²]", "cp1252"),
    ],
)
def test_encodings(read, name, encoding):
    assert read(f"time,{name}\n{BODY}", name, saved_as=encoding).name == name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_one_sign_among_many_numbers_is_not_garbled(read, encoding):
    rows = "".join(f"{time};1,5\r\n" for time in pd.date_range("2024", periods=500, freq="h"))
    assert read(f"Zeit;€\r\n{rows}", saved_as=encoding).name == "€"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("moc źródła", "cp1250"), ("Потребление", "cp1251"), ("東京エリアの電力需要、実績", "cp932")],
)
def test_another_code_page_garbles_only_names_and_is_asked_for(read, name, encoding):
    text = f"time,{name}\n" + "".join(f"2024-01-31 {hour}:00,1.5\n" for hour in range(24))
    assert read(text, saved_as=encoding).tolist() == [1.5] * 24
    with pytest.raises(InputError, match="encoding="):
        read(text, name, saved_as=encoding)
    assert read(text, name, saved_as=encoding, encoding=encoding).name == name


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("−2,5", -2.5),
        ("(2.5)", -2.5),
        ("2,5-", -2.5),
        ("1,5E+3", 1500),
        ("１２", 12),
        ("-€4.08", -4.08),
        ("4,08 €", 4.08),
    ],
)
def test_numbers(read, cell, value):
    assert read(f"time;x\n{HOURS[0]};7\n{HOURS[1]};{cell}\n").tolist() == [7, value]


@pytest.mark.parametrize(
    "form",
    [
        "2024-01-31T{h}:00:00.000",
        "2024/1/31 {h}:00",
        "20240131{h}00",
        "20240131T{h}0000",
        "31.01.24 {h}.00",
        "31-Jan-24 {h}h00",
        "Wed, 31 January 2024 {h}:00",
        "31. Januar 2024, {h}:00",
        "Jan 31, 2024 {pm} PM",
        "1/31/2024 {pm}:00:00 p.m.",
        "1/31/2024  {pm}:00\u202fPM",
        "2024-01-31T{h}:00[Europe/Rome]",
        "2024-01-31;{h}\xa0-\xa0{end}",
        "2024-01-31;{h}-{end}",
        "2024-01-31 {h}",
        "2024-01-31 {h}:00 CET",
        "2024-01-31 {h}:00-{end}:00",
        "2024-01-31T{h}:00/2024-01-31T{end}:00",
        "31/01/2024 {h}:00:00 - 31/01/2024 {end}:00:00 (CET)",
        "2024-01-31;{h}:00 - {end}:00",
        "2024-01-31;{end}:00;{h}:00",
        "2024-01-31 {end}:00;2024-01-31 {h}:00",
    ],
)
def test_stamps(read, form):
    rows = [form.format(h=h, end=h + 1, pm=h - 12) + ";5" for h in (13, 14, 15)]
    assert read("\n".join(rows)).index.tolist() == pd.to_datetime(HOURS).tolist()


def test_a_range_with_no_spaces_is_no_offset(read):
    series = read("".join(f"2024-01-31 0{h}:00-0{h + 1}:00,{h}\n" for h in range(4)))
    assert series.index[0] == pd.Timestamp("2024-01-31")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Year,Month,Day,Hour,Minute,x", lambda t: f"2024,1,31,{t.hour},{t.minute}"),
        ("date,hour,minute,x", lambda t: f"2024-01-31,{t.hour},{t.minute}"),
        ("date,interval,x", lambda t: f"2024-01-31,{2 * t.hour + t.minute // 30 + 1}"),
        ("date,x", lambda t: f"{45322 + (t.hour + t.minute / 60) / 24:.5f}"),
        ("timestamp,x", lambda t: f"{t.timestamp():.0f}"),
        ("timestamp,x", lambda t: f"{1000 * t.timestamp():.0f}"),
    ],
)
def test_times_as_numbers(read, header, row):
    time = pd.date_range("2024-01-31", periods=48, freq="30min")
    series = read("\n".join([header, *(f"{row(t)},5" for t in time)]))
    assert series.index.tz_localize(None).tolist() == time.tolist()


def test_offsets_and_a_header_that_says_utc_are_converted(read):
    for text in (f"time (UTC),x\n{BODY}", BODY.replace(":00,", ":00Z,")):
        assert str(read(text, tz="Europe/Rome").index[0]) == "2024-01-31 14:00:00+01:00"
    assert str(read(BODY.replace(":00,", ":00-05:00,")).index[0]) == "2024-01-31 13:00:00-05:00"
    assert str(read(BODY, tz="UTC+1").index[0]) == "2024-01-31 13:00:00+01:00"


def test_stamps_that_end_their_steps(read):
    assert read(BODY, stamps="end").index[0] == pd.Timestamp("2024-01-31 12:00")
    assert read(f"IntervalEnd,x\n{BODY}").index[0] == pd.Timestamp("2024-01-31 12:00")
    assert read(f"from - to,x\n{BODY}").index[0] == pd.Timestamp("2024-01-31 13:00")
    text = "".join(f"2024-01-31,{hour:02}:00,{hour}\n" for hour in range(1, 25))
    assert read(text).index[0] == pd.Timestamp("2024-01-31 00:00")
    assert read(text, stamps="start").index[-1] == pd.Timestamp("2024-02-01 00:00")


@pytest.mark.parametrize("hours", [(1, 2, 4, 5), (1, 3, 4, 5)])
def test_either_stamp_for_the_step_that_ends_at_the_spring_change(read, hours):
    series = read("".join(f"2021-03-28 0{h}:00,1\n" for h in hours), tz="CET", stamps="end")
    assert (len(series), series.index[0].hour) == (4, 0)


@pytest.mark.parametrize(
    ("day", "numbers"),
    [
        ("2021-03-28", range(1, 24)),
        ("2021-03-28", [1, 2, *range(4, 25)]),
        ("2021-10-31", range(1, 26)),
        ("2021-10-31", [0, 1, 2, *range(2, 24)]),
    ],
)
def test_hours_counted_from_midnight_or_by_the_clock(read, day, numbers):
    rows = "".join(f"{day},{number},{place / 2}\n" for place, number in enumerate(numbers))
    series = read(f"date,hour,x\n{rows}", tz="Europe/Rome")
    assert series.tolist() == [place / 2 for place in range(len(numbers))]
    assert series.index[[0, -1]].hour.tolist() == [0, 23]


def test_whole_days_ignore_the_clock_change(read):
    assert len(read("".join(f"2021-03-{day},1\n" for day in range(26, 31)), tz="CET")) == 5


def test_a_workbook_with_text_numbers_and_a_day_of_25_hours(tmp_path):
    rows = [["31/10/2021", str(n), f"{n},125000" if n % 2 else n + 0.125] for n in range(1, 26)]
    path = workbook(tmp_path / "a.xlsx", notes=[["About"]], data=[["Data", "Ora", "Sud"], *rows])
    assert read_series(path, tz="Europe/Rome").tolist() == [n + 0.125 for n in range(1, 26)]


def test_a_workbooks_own_dates_and_times(tmp_path):
    times = [dt.time(22), dt.time(22, 59, 59, 999_000), dt.timedelta(hours=24)]
    rows = [[None, dt.datetime(2024, 1, 31), time, 1.234] for time in times]
    series = read_series(workbook(tmp_path / "a.xlsx", a=[[], [None, "day", "until", "x"], *rows]))
    assert series.to_dict() == {pd.Timestamp(2024, 1, 31, h): 1.234 for h in (21, 22, 23)}


def test_two_sheets_need_a_choice(tmp_path):
    a, b = ([["time", "x"], *([time, n] for time in HOURS)] for n in (1, 2))
    path = workbook(tmp_path / "a.xlsx", North=a, South=b)
    with pytest.raises(InputError, match=r"'North', 'South'.*sheet="):
        read_series(path)
    assert read_series(path, sheet="south").tolist() == [2, 2, 2]


def _number(value, decimal, thousands):
    return f"{value:,.2f}".translate({ord(","): thousands, ord("."): decimal})


def _time_cells(time, form, step):
    """A header and its columns, written by pandas."""
    end, date = time + step, ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y")[form % 5]
    stamp, midnight = f"{date} %H:%M", time.normalize()
    return [
        lambda: {"time": time.strftime(stamp)},
        lambda: {"time": time.strftime(f"{stamp}:%S%z")},
        lambda: {"time": time.strftime(stamp) + " - " + end.strftime(stamp)},
        lambda: {"from": time.strftime(stamp), "to": end.strftime(stamp)},
        lambda: {"date": time.strftime(date), "time": time.strftime("%I:%M %p")},
        lambda: {"date": time.strftime(date), "period": (time - midnight) // step + 1},
    ][form // 5]()


@pytest.mark.parametrize("seed", range(120))
def test_whatever_is_written_reads_back_equal(tmp_path, seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    tz, day = pick(
        ("Europe/Rome", "2021-03-27"),
        ("Europe/London", "2021-10-30"),
        ("America/New_York", "2021-03-13"),
        ("Australia/Sydney", "2023-09-30"),
        ("Asia/Kolkata", "2020-02-28"),
    )
    step = pd.Timedelta(minutes=pick(5, 10, 15, 30, 60))
    after = pd.Timestamp(day) + pd.Timedelta(days=3)
    time = pd.date_range(day, after, freq=step, tz=tz, inclusive="left")
    values = rng.normal(0, pick(1, 1e3, 1e6), len(time)).round(2)
    decimal, thousands = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"))
    table = pd.DataFrame(_time_cells(time, seed % 30, step))
    table["Süd [kW]"] = [_number(value, decimal, thousands) for value in values]
    table["state"] = "ok"
    table = table[rng.permutation(table.columns)].iloc[:: pick(1, 1, -1)]
    second_day = time[table.index].day != time[0].day
    paths = []
    for number, part in enumerate(pick([table], [table[second_day], table[~second_day]])):
        paths.append(tmp_path / f"{number}.{pick('csv', 'csv', 'csv', 'csv', 'xlsx')}")
        if paths[-1].suffix == ".xlsx":
            part.to_excel(paths[-1], index=False, startrow=pick(0, 2), startcol=pick(0, 1))
            continue
        text = part.to_csv(index=False, sep=pick(*",;\t|"), quoting=pick(0, 1), lineterminator="\n")
        text = pick("", "Meter readings\n\n", "# a, b; c\n") + text + pick("", "\n\nEnd of report")
        encoding = pick("utf-8", "utf-8-sig", "utf-16", "cp1252")
        paths[-1].write_text(text, encoding, newline=pick("\n", "\r\n"))
    series = read_series(paths, pick(None, "süd", " SÜD [kw]"), tz=tz)
    assert series.tolist() == values.tolist()
    assert series.index.tolist() == time.tolist()


@pytest.mark.skipif("STORAGELAB_EXTERNAL_DATA" not in os.environ, reason="needs the real exports")
@pytest.mark.parametrize(
    ("name", "column", "tz", "count", "mean"),
    [
        ("entsoe-prices-2019.csv", None, "CET", 8760, 37.6666),
        ("smard-prices-2024.csv", "Deutschland/Luxemburg", "Europe/Berlin", 8784, 78.5120),
        ("ieso-output-2016.csv", "WIND", None, 8784, 1053.5354),
        ("pvgis-glasgow-2023.csv", "P", "UTC", 8760, 386.6494),
        ("tennet-imbalance-2024q1.csv", "take_from_system", "Europe/Amsterdam", 8828, 79.8914),
        ("gme-prices-2023.xlsx", "Sardegna", "Europe/Rome", 8784, 123.1899),
    ],
)
def test_real_exports(name, column, tz, count, mean):
    series = read_series(
        Path(os.environ["STORAGELAB_EXTERNAL_DATA"], "exports", name), column, tz=tz
    )
    assert (len(series), round(series.mean(), 4)) == (count, mean)
