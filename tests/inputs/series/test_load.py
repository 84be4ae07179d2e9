"""A meter's export becomes net load in kW on the right weekdays, and nothing else passes for it."""

import shutil

import numpy as np
import pandas as pd
import pytest

from storagelab import (
    Battery,
    Fine,
    InputError,
    Period,
    Tariff,
    TimeOfUse,
    read_load,
    read_series,
    schedule_battery,
    schedule_on_tariff,
    size_battery,
)
from storagelab.core.workspace import template
from storagelab.inputs.own import on_year_of
from storagelab.inputs.params import load_params
from storagelab.inputs.tables.cells import option
from tariffs.inputs import read_site
from tests import CASES

HOME, OFFICE = CASES / "home_in_wh.csv", CASES / "typical_office_load.csv"
METER = "Imported from Grid", "Exported to Grid"
WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
BY_WEEKDAY = Tariff(TimeOfUse([Period(0.1), Period(0.3, (8, 18), WORKDAYS)]), 0)


def written(folder, columns, step="15min"):
    table = pd.DataFrame(columns)
    table.index = pd.date_range("2024-01-15", periods=len(table), freq=step, name="time")
    table.to_csv(folder / "meter.csv")
    return folder / "meter.csv"


def site(folder, monkeypatch, file, load, **more):
    (folder / "data/own").mkdir(parents=True, exist_ok=True)
    shutil.copy(file, folder / "data/own")
    monkeypatch.setattr("storagelab.core.workspace.working_copy", lambda: folder)
    shipped = {"tariffs.load": None, "tariffs.pv": None} | more
    changes = shipped | {"tariffs": {"load": {"files": file.name, **load}}}
    return read_site(load_params(changes, template() / "profiles/paper.yaml").tariffs)


def test_a_home_in_wh_is_read_in_kw(tmp_path, monkeypatch):
    load = read_load(HOME, *METER)
    assert (len(load), load.min(), load.max()) == (192, pytest.approx(-2.4), pytest.approx(1))
    assert load.sum() / 4 == pytest.approx(-13.028)
    in_params = site(tmp_path, monkeypatch, HOME, {"imports": METER[0], "exports": METER[1]})
    assert in_params.net_load_kw.tolist() == load.tolist()


def test_channels_are_added():
    load = read_load(CASES / "nem12_e1_e2.csv", ["E1", "E2"], "B1")
    assert load.to_numpy() == pytest.approx(np.full(240, 2))


@pytest.mark.parametrize(
    ("name", "unit", "kw"),
    [("use (kWh)", None, 8), ("use [MW]", None, 2000), ("use", "Wh", 0.008), ("use_kw", "kW", 2)],
)
def test_the_unit_is_the_headers_or_the_one_given(tmp_path, name, unit, kw):
    assert read_load(written(tmp_path, {name: [2, 1, 3]}), unit=unit).iloc[0] == pytest.approx(kw)


@pytest.mark.parametrize("sign", [1, -1])
def test_exports_may_have_either_sign(tmp_path, sign):
    path = written(tmp_path, {"in (kW)": [3, 0], "out (kW)": [0, 2 * sign]})
    assert read_load(path, "in", "out").tolist() == [3, -2]


@pytest.mark.parametrize(
    ("columns", "arguments", "message"),
    [
        ({"use": [2, 1]}, {}, "states no unit"),
        ({"use (kWh)": [2, 1]}, {"unit": "kW"}, "`unit` is kW, but .* says kWh"),
        ({"price (EUR/MWh)": [2, 1]}, {}, "a unit of price"),
        ({"use (kvarh)": [2, 1]}, {}, "reactive"),
        ({"a (kW)": [2, 1], "b (kW)": [1, 2]}, {"imports": "a", "exports": 2}, "named twice"),
        ({"total (kWh)": 5000 + np.arange(50.0) ** 1.1}, {}, "only rises"),
        ({"use (kW)": [2, 1]}, {"imports": "use", "column": "use"}, "leave `column` out"),
        ({"a (kW)": [2, 1], "b (kW)": [1, 2]}, {}, "as `imports`, and .* as `exports`"),
        ({"a (kW)": [2, 1], "b (kW)": [1, -1]}, {"imports": "a", "exports": "b"}, "both signs"),
        ({"a (kW)": [-2, 0], "b (kW)": [0, 1]}, {"imports": "a", "exports": "b"}, "is negative"),
        ({"way": ["Import", "Export"] * 3, "kW": 1}, {}, r"exports=\['Export'\]"),
        ({"way": ["In", "Out"] * 3, "kW": 1}, {"imports": "In", "exports": "Out"}, "take turns"),
    ],
)
def test_what_is_no_load_is_refused(tmp_path, columns, arguments, message):
    with pytest.raises(InputError, match=message):
        read_load(written(tmp_path, columns), **arguments)


def test_a_long_table_is_netted_by_its_labels(tmp_path, monkeypatch):
    time = pd.date_range("2024-01-15", periods=24, freq="h")
    rows = [f"{t},Afname {'Dag' if 7 <= t.hour < 22 else 'Nacht'},3,kWh" for t in time]
    rows += [f"{t},Injectie,{5 * (t.hour == 12)},kWh" for t in time]
    (path := tmp_path / "long.csv").write_text(
        "\n".join(["time,Register,Volume,Unit", *sorted(rows)])
    )
    with pytest.raises(InputError, match=r"imports=\['Afname Dag', 'Afname Nacht'\]"):
        read_load(path)
    named = {"imports": ["Afname Dag", "afname nacht"], "exports": "Injectie"}
    expected = [3] * 12 + [-2] + [3] * 11
    assert read_load(path, **named).tolist() == expected
    assert site(tmp_path, monkeypatch, path, named).net_load_kw.tolist() == expected


def test_a_file_with_no_unit_does_not_take_its_neighbours(tmp_path):
    (first := tmp_path / "a.csv").write_text(
        "time,Use (kWh)\n2024-01-15 00:00,1\n2024-01-15 01:00,2"
    )
    (second := tmp_path / "b.csv").write_text(
        "time,Use\n2024-01-15 02:00,900\n2024-01-15 03:00,700"
    )
    with pytest.raises(InputError, match="no unit"):
        read_load([first, second], 2)


def test_advice_on_the_time_column_keeps_that_options_name(monkeypatch):
    def refuse(*arguments, **options):
        raise InputError(f"{option('time_column', 'End')}, or {option('column', 2)}")

    monkeypatch.setattr("storagelab.inputs.series.load.read_series", refuse)
    with pytest.raises(InputError) as refusal:
        read_load(HOME)
    assert str(refusal.value) == f"{option('time_column', 'End')}, or {option('imports', 2)}"


TAKE_KW = [
    lambda load: Tariff(0.3, 0).bill(load),
    lambda load: schedule_on_tariff(Battery(5, 2), Tariff(0.3, 0), load),
    lambda load: size_battery(Tariff(0.3, 0), load, energy_kwh=5, power_kw=2),
    lambda load: schedule_battery(load, Battery(5, 2), Fine("linear", 1)),
]


@pytest.mark.parametrize("call", TAKE_KW)
def test_energy_is_not_taken_as_power(call):
    in_wh = read_series(HOME, METER[0])
    for series in (in_wh, in_wh.rename("x"), pd.Series(in_wh.values, in_wh.index, name="use_mw")):
        with pytest.raises(InputError, match=r"must be in kW.*read_load\(\)"):
            call(series)


def test_hourly_kwh_are_kw(tmp_path):
    hourly = read_series(written(tmp_path, {"use (kWh)": [2, 1, 3]}, "1h"))
    assert Tariff(0.5, 0).bill(hourly).total.sum() == 3


def test_the_import_alone_is_pointed_out():
    sizing = size_battery(Tariff(0.3, 0.05), read_load(HOME, METER[0]), energy_kwh=5, power_kw=2)
    assert "import alone" in repr(sizing)


def test_weekday_prices_need_the_year_of_a_typical_load(tmp_path, monkeypatch):
    for load in (
        read_series(OFFICE),
        read_load(OFFICE),
        site(tmp_path, monkeypatch, OFFICE, {})[1],
    ):
        with pytest.raises(InputError, match="year"):
            BY_WEEKDAY.bill(load)
        assert Tariff(1, 0).bill(load).total.sum() == pytest.approx(load.sum())
    table = pd.DataFrame({"load": read_load(OFFICE), "pv": 0.0})  # which drops `attrs`
    with pytest.raises(InputError, match="year"):
        BY_WEEKDAY.bill(table.load - table.pv)
    dated = read_load(OFFICE, year=2017), site(tmp_path, monkeypatch, OFFICE, {"year": 2017})[1]
    for load in dated:
        assert BY_WEEKDAY.bill(load).total.sum() == pytest.approx(90_320, abs=0.5)


@pytest.mark.parametrize("year", [2023, 2024, 2025])
def test_a_load_laid_on_another_year_keeps_its_weekdays(year):
    time = pd.date_range(str(year), str(year + 1), freq="h", inclusive="left")
    laid = on_year_of(read_load(OFFICE, year=2017), time)
    assert (
        laid[time.day_of_week >= 5].max() < laid[(time.day_of_week < 5) & (time.hour == 12)].min()
    )
    with pytest.raises(InputError, match="year"):
        BY_WEEKDAY.bill(on_year_of(read_load(OFFICE), time))
