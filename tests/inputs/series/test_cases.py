"""Files in the layouts that planners bring: each gives its answer, and no advice leads astray."""

import ast
import doctest
import re
import shutil
import warnings
from pathlib import Path

import pandas as pd
import pytest
from ruamel.yaml import YAML

from storagelab import InputError, power_flow, read_feeder, read_series
from storagelab.cli import main
from storagelab.inputs.inspection import inspect_file
from storagelab.inputs.own import read_source
from storagelab.inputs.params import read_yaml
from storagelab.inputs.params.fields import Source
from tests import CASES

# The options, the unit, and the answer: how many values, the first stamp, the step and the sum
SERIES = {
    "end_stamps_aemo.csv": ({"column": "RRP"}, "$/MWh", 48, "2021-03-14", "30min", 3720),
    "end_stamps_beside_hour_number.csv": ({"column": "consumo"}, "kWh", 48, "2023-05-20", "1h", 12),
    "meter_register.csv": ({"cumulative": True}, "kWh", 48, "2024-02-13", "15min", 12),
    "long_zones_nyiso.csv": (
        {"column": "LBMP", "where": {"Name": "CITY"}},
        *("$/MWh", 24, "2024-01-15", "1h", 1346.25),
    ),
    "typical_year_tmy3.csv": ({"column": "GHI"}, "W/m2", 48, "2001-01-31", "1h", 7596),
    "typical_year.epw": ({"column": 14}, "Wh/m2", 48, "2001-01-31 00:00+01:00", "1h", 7596),
    "typical_year_pvwatts.csv": ({"column": "AC System Output"}, "W", 48, "2001", "1h", 22788),
    "marginalpdbc_20240115.1": ({"column": 6}, "EUR/MWh", 24, "2024-01-15", "1h", 2446.5),
    "day_rows_edistribuzione.csv": ({}, "kWh", 1152, "2024-05-13", "15min", 230.44),
    "day_rows_nem12.csv": ({}, "kWh", 480, "2024-05-13", "30min", 96.14),
    "tall_header_sma.csv": (
        {"column": "GridMs.TotW (Avg)"},
        *("W", 24, "2024-06-15 06:00", "5min", 27600),
    ),
    "zone_hint_gb.csv": (
        {"column": "ND", "tz": "Europe/London"},
        *("MW", 94, "2023-03-26 00:00+00:00", "30min", 1897316),
    ),
    "am_pm_hours_eia.csv": (
        {"tz": "America/Los_Angeles"},
        *("MWh", 48, "2023-06-14 00:00-07:00", "1h", 53520),
    ),
    "arrow_range_elia.csv": ({"column": "POS"}, "EUR/MWh", 96, "2023-05-17", "15min", 5640),
    "daily_clock_change_tesla.csv": (
        {"column": "Home", "tz": "America/Denver"},
        *("kWh", 31, "2023-03-01 00:00-07:00", "1D", 680),
    ),
    "on_change_home_assistant.csv": (
        {"cumulative": True, "step": "1h"},
        *("kWh", 24, "2024-02-13 00:00+00:00", "1h", 11),
    ),
    "stacked_blocks_green_button.csv": ({"block": 2}, "kWh", 24, "2024-05-14", "1h", 18),
    "compact_hours_one_day.txt": (
        {"column": "WIND", "tz": "UTC"},
        *("kW", 24, "2022-05-09 00:00+00:00", "1h", 96),
    ),
    "compact_hours_two_days.txt": (
        {"column": "WIND", "tz": "UTC"},
        *("kW", 48, "2022-05-09 00:00+00:00", "1h", 192),
    ),
    "use_beside_readings.csv": (
        {"column": "Verbrauch"},
        *("kWh", 96, "2024-01-15 00:00+01:00", "15min", 100),
    ),
    "two_tables_side_by_side.csv": ({"column": 6}, "kWh", 3, "2023-05-15", "1D", 144),
    "nem12_revised_day.csv": ({}, "kWh", 1440, "2024-05-01", "30min", 1440),
    "nem12_30_then_15.csv": ({}, "kWh", 2880, "2024-05-01", "15min", 864),
    "nem12_pf_first.csv": ({"column": "E1"}, "kWh", 240, "2024-05-01", "30min", 240),
    "nem12_separator.csv": ({"where": {"NMI": "NMI0000002"}}, "kWh", 96, "2024-05-01", "30min", 96),
    "unnamed_status_column.csv": (
        {"tz": "Europe/Vienna"},
        *("kWh", 96, "2023-05-15 00:00+02:00", "15min", 24),
    ),
    "starred_hour_ending.csv": (
        {"column": "Price", "tz": "America/Edmonton", "dayfirst": False},
        *("$/MWh", 49, "2023-11-04 00:00-06:00", "1h", 2670),
    ),
    "daily_with_sunrise.csv": ({"column": "radiation"}, "kWh/m2", 6, "2023-10-14", "1D", 78),
    "names_over_quantities.csv": (
        {"column": "Auktion", "tz": "Europe/Berlin"},
        *("EUR/MWh", 24, "2023-01-16 00:00+01:00", "1h", 1236),
    ),
    "spring_hour_mislabelled.csv": (
        {"tz": "America/Los_Angeles"},
        *("kWh", 47, "2023-03-12 00:00-08:00", "1h", 70.5),
    ),
}


def assert_is_right(name, series):
    *_, count, first, step, total = SERIES[name]
    assert (
        series.index.tolist()
        == (
            pd.date_range(first, periods=count, freq=step)
            if series.index.tz is None or step != "1D"
            else pd.date_range(first[:10], periods=count, freq=step, tz=series.index.tz)
        ).tolist()
    )
    assert series.sum() == pytest.approx(total)
    assert series.attrs.get("typical_year", False) == name.startswith("typical")


@pytest.mark.parametrize("name", SERIES)
def test_each_file_gives_its_answer_in_python_and_in_params(name):
    options, unit, *_ = SERIES[name]
    assert_is_right(name, read_series(CASES / name, **options))
    assert_is_right(name, read_source(Source(files=name, unit=unit, **options), [CASES / name]))


VARIANTS = {
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "title and note": lambda text: f"My export\n\n{text}\nEnd of report\n".encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n").encode(),
    "tabs": lambda text: text.replace(";" if ";" in text else ",", "\t").encode(),
}


@pytest.mark.parametrize("name", SERIES)
def test_each_file_gives_its_answer_however_it_is_saved(name, tmp_path):
    for saved in VARIANTS.values():
        (tmp_path / name).write_bytes(saved((CASES / name).read_text()))
        assert_is_right(name, read_series(tmp_path / name, **SERIES[name][0]))


def flags(options):
    for key, value in options.items():
        yield f"--no-{key}" if value is False else f"--{key}"
        if isinstance(value, dict):
            yield from (f"{name}={label}" for name, label in value.items())
        elif not isinstance(value, bool):
            yield f"@{value}" if key == "column" and isinstance(value, int) else str(value)


@pytest.mark.parametrize("name", SERIES)
def test_inspect_ends_with_the_lines_that_read_the_file(name, capsys):
    options, unit, *_ = SERIES[name]
    main(["inspect", str(CASES / name), *flags(options)])
    report, lines = capsys.readouterr().out.split("For params.yaml:\n")
    pasted = YAML(typ="safe").load(lines)
    assert "No problems." in report
    assert pasted["files"] == name and pasted["unit"] in (unit, None)
    assert_is_right(name, read_source(Source(**pasted | {"unit": unit}), [CASES / name]))


def test_inspect_finds_a_running_total_and_lists_choices():
    found = inspect_file(CASES / "meter_register.csv")
    assert "only rises" in found.problems[0]
    assert (found.params["cumulative"], found.params["unit"]) == (True, "kWh")
    assert "'NORTH', 'CITY', 'WEST'" in inspect_file(CASES / "long_zones_nyiso.csv").problems[0]
    assert "Delivered" in inspect_file(CASES / "stacked_blocks_green_button.csv").problems[0]
    assert "a stamp ends its step" in str(inspect_file(CASES / "end_stamps_aemo.csv"))


def advice(message):
    """Each option that an error says to pass, with each value that it offers."""
    offers = re.findall(r"pass (\w+=.*?) \(in params", message)
    pairs = (one.split("=", 1) for offer in offers for one in offer.split(" or "))
    return [{key: ast.literal_eval(value)} for key, value in pairs]


def ends_of_advice(name, unit, options, depth=0):
    """Every series that following the errors' advice leads to.

    Where an error offers a choice that only the user can make, the right one is taken.
    """
    assert depth < 5, "the advice goes round in a circle"
    right = SERIES[name][0]
    try:
        with warnings.catch_warnings(action="ignore"):
            yield options, read_source(Source(files=name, unit=unit, **options), [CASES / name])
    except InputError as error:
        offers = advice(str(error))
        for key in ("column", "where", "block", "dayfirst"):
            if key in right and (any(key in one for one in offers) or f"`{key}`" in str(error)):
                offers = [one for one in offers if key not in one] + [{key: right[key]}]
        if "pass tz (" in str(error):
            offers.append({"tz": right["tz"]})
        assert offers, f"no advice: {error}"
        for more in offers:
            yield from ends_of_advice(name, unit, options | more, depth + 1)


@pytest.mark.parametrize("name", SERIES)
def test_following_advice_gives_the_right_answer(name):
    """From every subset of the right options."""
    right, unit, *_ = SERIES[name]
    for subset in range(2 ** len(right)):
        given = {key: right[key] for n, key in enumerate(right) if subset >> n & 1}
        for options, series in ends_of_advice(name, unit, given):
            assert "repair" not in options and options.get("tz") in (None, right.get("tz"))
            if "tz" in right and series.index.tz is None:
                series = series.tz_localize(right["tz"])
            assert_is_right(name, series)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("long_zones_nyiso.csv", {"column": "LBMP"}, "'NORTH', 'CITY', 'WEST'.*where="),
        ("stacked_blocks_green_button.csv", {}, "3 tables: 1 .*Received.* 3 .*Net.*block="),
        ("on_change_home_assistant.csv", {}, "uneven times.*cumulative=True.*step="),
        ("on_change_home_assistant.csv", {"cumulative": True}, "uneven times.*step="),
    ],
)
def test_repair_does_not_mix_series(name, options, message):
    with pytest.raises(InputError, match=message):
        read_series(CASES / name, repair=True, **options)


def test_no_zone_is_named_for_numbered_periods():
    with pytest.raises(InputError, match="pass tz") as error:
        read_series(CASES / "zone_hint_gb.csv", "ND")
    assert not re.search("Europe|repair", str(error.value))


def test_the_other_blocks():
    path = CASES / "stacked_blocks_green_button.csv"
    assert [read_series(path, block=block).sum() for block in (1, 3)] == [-6, 12]
    with pytest.raises(InputError, match="has 3 table"):
        read_series(path, block=4)


@pytest.mark.parametrize("name", ["parallel_lines", "pandapower_net.json", "pandapower_net.xlsx"])
def test_one_feeder_in_three_forms(name):
    feeder = read_feeder(CASES / name)
    flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    assert (len(feeder.buses), feeder.p_kw.sum()) == pytest.approx((5, 1400))
    assert flow.loss_kw[0] == pytest.approx(17.068, abs=5e-4)
    assert flow.voltage_pu.min() == pytest.approx(0.9826, abs=5e-5)
    assert str(inspect_file(CASES / name)).endswith(f'For params.yaml:\n  feeder: "{name}"')


@pytest.mark.parametrize("function", [read_series, read_feeder])
def test_the_docstrings_example_runs(function):
    (example,) = doctest.DocTestFinder().find(function, globs={function.__name__: function})
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


def test_a_students_names():
    feeder = read_feeder(CASES / "feeder_names")
    assert (len(feeder.buses), feeder.p_kw.sum(), feeder.q_kvar.sum()) == (10, 540, 216)
    assert (len(feeder.r_ohm), feeder.r_ohm.sum()) == pytest.approx((9, 2.7))


def test_params_in_a_windows_code_page_name_the_line_and_the_remedy(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    path = Path(shutil.copy(CASES / "params_cp1252.yaml", tmp_path / "params.yaml"))
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match=r"line 6: 'column: Zähler \[kWh\]'.*Save .* as UTF-8"):
        main(["check"])
    path.write_text(path.read_text("cp1252"), "utf-8-sig")
    assert read_yaml(path)["planning"]["load"]["column"] == "Zähler [kWh]"
