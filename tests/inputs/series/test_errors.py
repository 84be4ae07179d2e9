"""What `read_series` refuses, where it points, and that each remedy works."""

import os
import re
import warnings
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from storagelab import InputError, read_series
from storagelab.cli import main
from storagelab.inputs.inspection import inspect_file
from storagelab.inputs.params.fields import Source
from storagelab.inputs.series.read import RepairWarning
from storagelab.inputs.tables import cells
from tests import FIXTURES


def hourly(values, day="2024-01-31", mark=","):
    rows = (f"{day} {hour:02}:00{mark}{v}\n" for hour, v in enumerate(values) if v is not None)
    return f"time{mark}load\n" + "".join(rows)


@pytest.fixture
def write(tmp_path):
    def write(text, name="meter.csv"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write


TWO_CLOCKS = "a,b,x\n" + "".join(f"2024-01-31 0{h}:00,2024-01-31 0{h + 5}:00,1\n" for h in range(3))
REPAIR = {"repair": True}


@pytest.mark.parametrize(
    ("text", "message", "remedy", "values"),
    [
        (hourly([1, 2], "01/02/2024"), "line 2: the date order", {"dayfirst": True}, [1, 2]),
        (hourly([7, "1,234"], mark=";"), "line 3: '1,234' is amb", {"decimal": ","}, [7, 1.234]),
        (hourly([7, "1.234"], mark=";"), "line 3: '1.234' is amb", {"decimal": ","}, [7, 1234]),
        (hourly([919, 1.255]), "line 3: '1.255' is amb", {"decimal": ","}, [919, 1255]),
        (hourly([0, 1, None, 3, 4]), "line 4: a gap of 1", REPAIR, [0, 1, 2, 3, 4]),
        (hourly([0, "-", 2]), "line 3: 'load' is missing", REPAIR, [0, 1, 2]),
        (hourly(["", 1, 2]), "line 2: 'load' is missing", REPAIR, [1, 1, 2]),
        (hourly([""] * 7 + [1, 2]), "line 2: 'load' is missing at an end", REPAIR, [1, 2]),
        (hourly([0, "about 5", 2]), "line 3: 'load' holds 'about 5'", REPAIR, [0, 1, 2]),
        (hourly([0, "1e999", 2]), "line 3: 'load' holds '1e999'", REPAIR, [0, 1, 2]),
        (hourly([0, 1]) + "2024-01-31 01:00,2", "line 4: .* duplicate.*line 3", REPAIR, [0, 1.5]),
        (hourly([0, 1, 2]) + "2024-01-31 02:20,9", "line 5: .* off the step", REPAIR, [0, 1, 2]),
        (hourly([0, 1]) + "2024-01-32 02:00,9", "line 4: .* no valid time", REPAIR, [0, 1]),
        (hourly([0, 1]) + "2024-01-31 01:59:58,2", "line 4: .* odd seconds", REPAIR, [0, 1, 2]),
        (
            hourly([0, 1, None, 2, 3], "2021-03-28"),
            "line 4: a gap",
            {"tz": "Europe/Berlin"},
            [0, 1, 2, 3],
        ),
        (TWO_CLOCKS, "times in 'a', 'b'", {"time_column": "a"}, [1, 1, 1]),
        ("t,a,b\n2024-01-30,1,2\n2024-01-31,3,4", "several columns", {"column": "a"}, [1, 3]),
    ],
)
def test_an_error_names_the_place_and_a_remedy_that_works(write, text, message, remedy, values):
    with pytest.raises(InputError, match=rf"meter\.csv.*{message}") as error:
        read_series(write(text))
    ((key, value),) = remedy.items()
    assert f"{key}={value!r}" in str(error.value)
    assert getattr(Source(files="meter.csv", unit="kW", **remedy), key) == value
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        series = read_series(write(text), **remedy)
    assert series.tolist() == values
    assert len(caught) == len(set(map(bool, series.attrs["repairs"]))) == (key == "repair")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("\n \n", "is empty"),
        ("time,load\n", "no data rows"),
        (hourly([1]), "at least two"),
        (hourly([1, "2,5", 3]), "line 3 has more cells"),
        (hourly([1, '"2', 3, 4]), "line 3: a cell runs into later rows"),
        (hourly(["1,5", "2.5"], mark=";"), "line 2: .* decimal comma.* line 3"),
        (hourly([1, 2], "13/01/2024") + "01/14/2024 00:00,3", "line 4: .* another order"),
        (hourly([1, 2]) + "2024-01-31 02:00Z,3", "line 2 has no offset"),
        (hourly([1, 2, 3]).replace("31 00:00", "3x 00:00"), "line 2: .* not a time stamp"),
        (hourly([1, 2, 3]).replace("2024-01-31 00:00", ""), "line 2: '' is not a time stamp"),
        (hourly([1, 2, 3]) + "2124-01-31 00:00,3", "line 5: .* gap of"),
        ("date,n,x\n" + "".join(f"2024-01-31,{n},0\n" for n in range(1, 31)), "counts up to 30"),
        (
            hourly([1] * 24)
            + "".join(f"2024-02-01 0{h}:{m:02},1\n" for h in range(9) for m in (0, 15, 30, 45)),
            "changes its step midway, and states no unit",
        ),
        ((FIXTURES / "no_values.csv").read_text(), "line 2: .* no numbers, only 'n/e'"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old or protected"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_what_repair_does_not_mend(write, text, message):
    with pytest.raises(InputError, match=rf"meter\.csv.*{message}"):
        read_series(write(text), repair=True)


@pytest.mark.parametrize(
    "options",
    [
        {"tz": "Mars/Base"},
        {"tz": "../x"},
        {"decimal": ";"},
        {"encoding": "no"},
        {"missing": ["x"]},
        {"column": 9},
        {"time_column": "load"},
    ],
)
def test_bad_options(write, options):
    with pytest.raises(InputError, match=f"{next(iter(options))}|time zone"):
        read_series(write(hourly([1, 2])), **options)


def test_paths_that_are_no_files(tmp_path):
    for path, message in ((tmp_path, "not a file"), (tmp_path / "a", "there is no"), ([], "path")):
        with pytest.raises(InputError, match=message):
            read_series(path)


def test_a_repair_says_what_it_changed(write):
    path = write(hourly([0, -999, 2, None, 4, 5]))
    with pytest.warns(RepairWarning, match="1 × missing value.*; 1 × gap"):
        series = read_series(path, repair=True, missing=[-999])
    assert series.tolist() == [0, 1, 2, 3, 4, 5]
    assert [re.search(r"line \d", note)[0] for note in series.attrs["repairs"]] == [
        "line 3",
        "line 5",
    ]


@pytest.mark.filterwarnings("ignore", category=RepairWarning)
def test_a_long_gap_names_the_limit_that_would_fill_it(write):
    path = write(hourly([0, 1, *[None] * 7, 9, 10]))
    with pytest.raises(InputError, match=r"line 4: .* gap of 7 hours.*max_gap_hours=7"):
        read_series(path, repair=True)
    assert read_series(path, repair=True, max_gap_hours=7).tolist() == list(range(11))


def test_a_zone_for_a_clock_that_does_not_change(write):
    with pytest.raises(InputError, match=r"line 4: .* skip.*leave tz out"):
        read_series(write(hourly([1, 2, 3, 4], "2021-03-28")), tz="Europe/Rome")


def test_other_cells_columns_and_files_settle_a_doubt(write):
    assert read_series(write(hourly(["1.234", "2,5"], mark=";"))).tolist() == [1234, 2.5]
    assert read_series(write(hourly([1.234, 2.345]))).tolist() == [1.234, 2.345]
    text = "t;a;b\n2024-01-30;1.234;0,5\n2024-01-31;7;1\n"
    assert read_series(write(text), "a").tolist() == [1234, 7]
    first = write(hourly(["1,500"] * 24, "12/01/2024", ";"), "a.csv")
    series = read_series([first, write(hourly(["2,5"] * 24, "13/01/2024", ";"))])
    assert (series.index[0].day, series.mean()) == (12, 2)


def test_files_may_overlap_where_they_agree(write):
    first = write(hourly([0.1, 0.1, 0.1]), "a.csv")
    assert read_series([first, first, write(hourly([None, "", 0.1, 3]))]).tolist() == [0.1] * 3 + [
        3
    ]
    with pytest.raises(InputError, match=r"meter\.csv, line 2: .* duplicate.*a\.csv, line 4"):
        read_series([first, write(hourly([None, None, 5, 3]))])


def test_files_in_different_units_are_not_joined(write):
    paths = [write(hourly([1, 2]).replace("load", f"load [{u}]"), u) for u in ("kW", "MW")]
    with pytest.raises(InputError, match=r"load \[MW\].*load \[kW\]"):
        read_series(paths, "load")


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_CELLS", "MAX_COLUMNS"])
def test_size_limits(write, monkeypatch, limit):
    monkeypatch.setattr(cells, limit, 1)
    with pytest.raises(InputError, match="past the limit"):
        read_series(write(hourly([1, 2, 3])))


def test_a_small_file_cannot_ask_for_a_huge_grid(write):
    text = "2024-01-01 00:00:00,1\n2024-01-01 00:00:01,1\n2034-01-01 00:00:00,1\n"
    with pytest.raises(InputError, match="past the limit"):
        read_series(write(text), repair=True, max_gap_hours=1e6)


def test_a_workbook_that_unpacks_huge_is_refused(tmp_path):
    Workbook().save(path := tmp_path / "a.xlsx")
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(cells.MAX_UNPACKED_BYTES // 10**6 + 1):
            member.write(bytes(10**6))
    with pytest.raises(InputError, match="200 MB unpacked"):
        read_series(path)


@pytest.mark.filterwarnings("ignore", category=RepairWarning)
@pytest.mark.parametrize("name", sorted(path.name for path in FIXTURES.glob("*.csv")))
def test_a_damaged_file_gives_a_regular_series_or_an_input_error(write, name):
    rng, original = np.random.default_rng(0), (FIXTURES / name).read_bytes()
    for _ in range(int(os.environ.get("STORAGELAB_MUTATIONS", 30))):
        data = bytearray(original)
        for place in rng.integers(len(data), size=rng.integers(1, 4)):
            data[place : place + rng.integers(6)] = bytes([rng.choice(list(b'09,;:./-" \n#e\xff'))])
        try:
            inspect_file(write(bytes(data)))
            series = read_series(
                write(bytes(data)), original.count(b";", 0, 30) + 2, tz="CET", repair=True
            )
        except InputError as error:
            assert "meter.csv" in str(error)
        else:
            assert series.index.freq is not None and np.isfinite(series).all()


def test_inspect_shows_columns_period_step_and_problems(capsys):
    main(["inspect", str(FIXTURES / "from_and_to.csv")])
    shown = capsys.readouterr().out
    for fact in ("semicolons", "'Süd [€/MWh]", "2021-03-28 00:00:00 to", "1 hour", "line 4: a gap"):
        assert fact in shown
    main(["inspect", str(FIXTURES / "from_and_to.csv"), "--tz", "CET", "--column", "@3"])
    shown = capsys.readouterr().out
    assert "No problems" in shown and "Nord" not in shown


def test_inspect_reports_a_doubt_and_takes_its_remedy(write, capsys):
    path = str(write(hourly([1, 2], "01/02/2024")))
    assert "dayfirst" in inspect_file(path).problems[0]
    main(["inspect", path, "--no-dayfirst"])
    assert "2024-01-02 00:00:00 to" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="there is no"):
        main(["inspect", path + "x"])


def test_inspect_sends_no_control_character_to_the_terminal(write):
    assert "\x1b" not in str(
        inspect_file(write(hourly([1, "\x1b[2J", 3]).replace("load", "\x1b[1m")))
    )
