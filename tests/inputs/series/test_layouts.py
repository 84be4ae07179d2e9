"""Whatever is written in each layout reads back equal, over clock changes and leap days."""

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, read_series

PLACES = [
    ("Europe/Rome", "2021-03-26"),
    ("Europe/London", "2021-10-29"),
    ("America/Denver", "2021-03-13"),
    ("America/New_York", "2021-11-05"),
    ("Australia/Sydney", "2023-09-29"),
    ("Asia/Kolkata", "2020-02-27"),
]


class Sample:
    """Four days of random values, and random choices of how to save them."""

    def __init__(self, seed, folder):
        self.rng, self.folder = np.random.default_rng(seed), folder
        self.tz, day = PLACES[seed % len(PLACES)]
        self.step = pd.Timedelta(minutes=self.pick(15, 30, 60))
        last = pd.Timestamp(day) + pd.Timedelta(days=4)
        self.time = pd.date_range(day, last, freq=self.step, tz=self.tz, inclusive="left")
        self.values = self.noise()
        self.date = self.pick("%Y-%m-%d", "%d.%m.%Y", "%d %b %Y")
        self.sep, self.decimal = self.pick((",", "."), (";", ","), ("\t", "."))

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def noise(self):
        return self.rng.uniform(0, 90, len(self.time)).round(2)

    def stamps(self, time):
        return time.strftime(f"{self.date} %H:%M")

    def text(self, table, header=True):
        style = {"sep": self.sep, "decimal": self.decimal, "lineterminator": "\n"}
        return pd.DataFrame(table).to_csv(index=False, header=header, **style)

    def save(self, content):
        if (
            not isinstance(content, str)
            and self.pick(0, 0, 0, 1)
            and len(pd.DataFrame(content)) < 200
        ):
            pd.DataFrame(content).to_excel(self.folder / "a.xlsx", index=False)
            return self.folder / "a.xlsx"
        text = content if isinstance(content, str) else self.text(content)
        encoding, newline = self.pick("utf-8", "utf-8-sig", "utf-16"), self.pick("\n", "\r\n")
        (self.folder / "a.csv").write_text(text, encoding, newline=newline)
        return self.folder / "a.csv"


def end_stamps(s):
    ends = s.time + s.step
    stamps = s.pick(s.stamps(ends), ends.strftime("%Y-%m-%dT%H:%M:%S%z"))
    return pd.DataFrame({"time": stamps, "x": s.values}).iloc[:: s.pick(1, -1)], {}


def midnight_under_the_old_date(s):
    clock = (s.time.tz_localize(None) + s.step).strftime("%H:%M")
    return {"date": s.time.strftime(s.date), "time": clock, "x": s.values}, {}


def arrows_and_dotted_hours(s):
    if s.step == pd.Timedelta(hours=1):
        hours = [f"{t:%m/%d/%Y} {t.hour % 12 or 12} {'ap'[t.hour // 12]}.m. EDT" for t in s.time]
        return {"time": hours, "x": s.values}, {"dayfirst": False}
    spans = s.time.strftime("%H:%M") + s.pick(" -> ", "→") + (s.time + s.step).strftime("%H:%M")
    return {"day": s.time.strftime(s.date), "quarter": spans, "x": s.values}, {}


def running_total(s):
    time = s.time.append(s.time[-1:] + s.step)
    total = (5000 + np.append(0, s.values).cumsum()).round(2)
    return {"time": s.stamps(time), "total": total}, {"cumulative": True}


def running_total_at_uneven_times(s):
    """Besides those at the whole steps, there are readings at any second."""
    edges = s.time.append(s.time[-1:] + s.step)
    seconds = np.asarray((edges - edges[0]).total_seconds())
    logged = np.union1d(seconds, s.rng.integers(seconds[-1], size=300))
    total = np.interp(logged, seconds, 70 + np.append(0, s.values).cumsum()).round(4)
    time = (edges[0] + pd.to_timedelta(logged, "s")).tz_convert("UTC")
    table = {"state": total, "changed": time.strftime("%Y-%m-%dT%H:%M:%S.000Z")}
    return table, {"cumulative": True, "step": s.step}


def long_table(s):
    stamps = s.pick(s.stamps(s.time), s.time.tz_convert("UTC").strftime("%Y-%m-%dT%H:%M:%SZ"))
    series = [
        pd.DataFrame({"time": stamps, "node": node, "kind": kind, "x": s.noise()})
        for node in (7, 8, 9)
        for kind in ("Total", "Loss")
    ]
    series[2]["x"] = s.values
    table = pd.concat(series)
    table = s.pick(table, table.sort_index(kind="stable"))
    return table, {"column": "x", "where": {"Node": 8, "kind": "total"}}


def long_table_of_periods(s):
    """The meters' numbers count up from row to row, as periods do elsewhere."""
    number, name = (s.time - s.time.normalize()) // s.step + 1, s.pick("Settlement Period", "n")
    series = [
        pd.DataFrame({"date": s.time.strftime(s.date), name: number, "meter": m, "x": s.noise()})
        for m in range(1, 3 if name == "n" else 9)
    ]
    series[1]["x"] = s.values
    return pd.concat(series).sort_index(kind="stable"), {"column": "x", "where": {"meter": 2}}


def day_and_night_registers(s):
    rate = np.where((s.time.hour >= 7) & (s.time.hour < 22), "day", "night")
    table = pd.concat(
        pd.DataFrame({"from": s.stamps(s.time), "register": np.char.add(way, rate), "x": values})
        for way, values in (("taken by ", s.values), ("fed in by ", s.noise()))
    )
    return table.sort_index(kind="stable"), {
        "where": {"register": ["taken by day", "taken by night"]}
    }


def stacked_tables(s):
    """Each table whole, or a page for each day; and then in turns, or one after the other."""
    days = s.pick([slice(None)], [s.time.day == day for day in s.time.day.unique()])
    pages = [
        [f"{title}\n{s.text({'time': s.stamps(s.time[day]), 'x': values[day]})}\n" for day in days]
        for title, values in (("Received", s.noise()), ("Delivered", s.values), ("Net", s.values))
    ]
    return "Report\n" + "".join(np.ravel(pages, s.pick("C", "F"))), {"block": s.pick(2, 3)}


def day_rows_by_number(s):
    number = (s.time - s.time.normalize()) // s.step + 1
    long = pd.DataFrame({"date": s.time.date, "n": number, "x": s.values})
    wide = long.pivot(index="date", columns="n", values="x").add_prefix(s.pick("", "HE", "Period "))
    wide = wide.set_axis(pd.DatetimeIndex(wide.index).strftime(s.date)).reset_index(names="date")
    table = pd.concat([wide.assign(meter="A", total=1), wide.assign(meter="B", total=2)])
    return table, {"where": {"meter": "B"}}


def day_rows_by_time(s):
    """Such a table has no place for a repeated hour, so it keeps one clock all year."""
    s.tz = "UTC"
    s.time = pd.date_range(
        s.time[0].date(), periods=4 * (pd.Timedelta("24h") // s.step), freq=s.step, tz="UTC"
    )
    s.values = s.noise()
    day = s.time[: len(s.time) // 4]
    starts, ends = day.strftime("%H:%M"), (day + s.step).strftime("%H:%M")
    wide = pd.DataFrame(s.values.reshape(4, -1), columns=s.pick(starts, ends, starts + "-" + ends))
    wide.insert(0, "day", s.time.strftime(s.date).unique())
    return wide.iloc[:: s.pick(1, -1)], {}


def unnamed_date_parts(s):
    t = s.time
    within = s.pick(
        [(t - t.normalize()) // s.step + 1], [t.hour, t.minute][: 1 + (s.step.seconds < 3600)]
    )
    columns = [t.year, t.month, t.day, *within, s.noise(), s.values]
    return f"PRICES\n{s.text(dict(enumerate(columns)), header=False)}*\n", {"column": len(columns)}


def tall_header(s):
    rows = [
        ["", "Roof", "Roof", "Barn", "Barn"],
        ["", "Model 5", "Model 5", "Model 5", "Model 5"],
        ["", "Yield", "Power", "Yield", "Power"],
        ["", "Counter", "Analog", "Counter", "Analog"],
        ["dd.MM.yyyy HH:mm", "kWh", "kW", "kWh", "kW"],
    ]
    body = dict(enumerate([s.stamps(s.time), s.noise(), s.noise(), s.noise(), s.values]))
    top = "".join(s.sep.join(row) + "\n" for row in rows)
    return f"Version 1\n\n{top}{s.text(body, header=False)}", {"column": "barn power"}


def daily_values(s):
    s.time = pd.date_range(s.time[0], periods=20, freq="D")
    s.values = s.noise()
    stamps = s.pick(s.time, s.time.tz_convert("UTC")).strftime("%Y-%m-%dT%H:%M:%S%z")
    return {"time": stamps, "x": s.values}, {}


def nem12(s):
    s.time = pd.date_range(
        s.time[0].date(), periods=4 * (pd.Timedelta("24h") // s.step), freq=s.step, tz="Etc/GMT-10"
    )
    s.tz, s.values, lines = "Australia/Sydney", s.noise(), ["100,NEM12,202401010000,A,B"]
    for channel, values in (("B1", s.noise()), ("E1", s.values)):
        for day, row in zip(s.time.strftime("%Y%m%d").unique(), values.reshape(4, -1), strict=True):
            lines.append(f"200,NMI1,E1B1,1,{channel},N1,M1,KWH,{s.step.seconds // 60},")
            lines += [f"300,{day},{','.join(map(str, row))},V,,,20240101000000,", "400,1,9,A,,"]
    return "\n".join([*lines, "900"]), {"column": "e1"}


LAYOUTS = [
    end_stamps,
    midnight_under_the_old_date,
    arrows_and_dotted_hours,
    running_total,
    running_total_at_uneven_times,
    long_table,
    day_and_night_registers,
    stacked_tables,
    day_rows_by_number,
    day_rows_by_time,
    unnamed_date_parts,
    tall_header,
    daily_values,
    nem12,
    long_table_of_periods,
]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_whatever_is_written_reads_back_equal(tmp_path, layout, seed):
    sample = Sample(seed + 6 * LAYOUTS.index(layout), tmp_path)
    content, options = layout(sample)
    series = read_series(sample.save(content), tz=sample.tz, **options)
    assert series.index.tolist() == sample.time.tolist()
    assert series.tolist() == pytest.approx(sample.values.tolist(), abs=1e-8)


def typical_year(form, time, years, values):
    parts = zip(years[time.month - 1], time.month, time.day, time.hour, values, strict=True)
    top, row = {
        "hour ending": ("1,Town,XX,-5\nDate,Time,x", "{m:02}/{d:02}/{y},{e:02}:00,{v}"),
        "parts": ("Source,Zone\nA,-5\nYear,Month,Day,Hour,Minute,x", "{y},{m},{d},{h},30,{v}"),
        "no year": ("Place,Town\n\nMonth,Day,Hour,x", "{m},{d},{h},{v}"),
        "stamps with no year": ("Date/Time,x", " {m:02}/{d:02}  {e:02}:00:00,{v}"),
        "compact": ("time,x", "{y}{m:02}{d:02}:{h:02}00,{v}"),
        "epw": (
            "LOCATION,Town,-,X,Y,0,50,5,-5,10\nCOMMENTS 1,from 1.1.1990; to 1.1.2010\n"
            "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
            "{y},{m},{d},{e},0,?9,4.5,1.5,80,101000,0,1400,280,{v},0,0",
        ),
    }[form]
    rows = (row.format(y=y, m=m, d=d, h=h, e=h + 1, v=v) for y, m, d, h, v in parts)
    return "\n".join([top, *rows])


@pytest.mark.parametrize(
    "form", ["hour ending", "parts", "no year", "stamps with no year", "compact", "epw"]
)
def test_a_typical_year_reads_back_equal(tmp_path, form):
    rng, time = np.random.default_rng(len(form)), pd.date_range("2001", periods=8760, freq="h")
    years, values = rng.integers(1985, 2015, 12), rng.integers(900, size=8760)
    years[1:3] = 1996  # a leap year, whose 29 February is left out
    (tmp_path / "a.txt").write_text(typical_year(form, time, years, values))
    series = read_series(tmp_path / "a.txt", 14 if form == "epw" else "x", tz="America/New_York")
    assert series.tolist() == values.tolist() and series.attrs["typical_year"]
    assert series.index.floor("h").tolist() == time.tz_localize("Etc/GMT+5").tolist()


@pytest.mark.parametrize(
    "layout", [long_table, long_table_of_periods, day_and_night_registers, day_rows_by_number]
)
def test_a_long_table_asks_for_where_even_with_repair(tmp_path, layout):
    sample = Sample(0, tmp_path)
    content, options = layout(sample)
    if layout is day_rows_by_number:
        content = content.drop(columns="total")
    with pytest.raises(InputError, match="where=") as error:
        read_series(sample.save(content), options.get("column"), repair=True)
    assert all(repr(name.lower()) in str(error.value) for name in options["where"])


def test_one_rate_of_two_is_not_filled_in_but_joined_by_the_other(tmp_path):
    sample = Sample(5, tmp_path)
    path = sample.save(day_and_night_registers(sample)[0])
    with pytest.raises(InputError, match=r"\['taken by night', 'taken by day'\]") as error:
        read_series(path, where={"register": "taken by night"})
    assert "max_gap_hours" not in str(error.value)
    with pytest.raises(InputError, match=r"asks for 'gas', but 'register' has 'taken by night'"):
        read_series(path, where={"register": "gas"})
