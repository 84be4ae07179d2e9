"""pandapower's networks. The losses and voltages are those of `runpp` in pandapower 3.5.6."""

import json
import sys

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, power_flow, read_feeder
from tests import FIXTURES

# Saved by pandapower, without its empty tables. It has three voltages, open and closed switches,
# lines and transformers in parallel, scaled loads, a store, and elements out of service.
SAVED = FIXTURES / "two_transformers.json"


def saved_tables():
    things = json.loads(SAVED.read_text())["_object"]
    return {
        name: pd.DataFrame(**json.loads(thing["_object"]))
        for name, thing in things.items()
        if isinstance(thing, dict)
    }


def with_shunts():
    """Cables, iron cores and a capacitor. Line 2 is open at one end, and so is charged too."""
    tables = saved_tables()
    tables["line"] = tables["line"].assign(c_nf_per_km=250, g_us_per_km=2)
    tables["trafo"] = tables["trafo"].assign(pfe_kw=[14, 1.2], i0_percent=[0.5, 2])
    capacitor = {"q_mvar": -0.3, "p_mw": 0.002, "step": 2, "vn_kv": 21, "in_service": True}
    return tables | {"shunt": tables["shunt"].assign(**capacitor)}


def drawn_and_lowest(feeder):
    flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    return flow.substation_kw[0], flow.voltage_pu.min()


def read(folder, tables, **others):
    things = {
        name: {"_class": "DataFrame", "_object": table.to_json(orient="split")}
        for name, table in tables.items()
    }
    net = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": things | others}
    (folder / "net.json").write_text(json.dumps(net))
    return read_feeder(folder / "net.json")


@pytest.mark.parametrize("form", ["json", "xlsx"])
def test_transformers_switches_and_scaling(tmp_path, form):
    if form == "xlsx":
        with pd.ExcelWriter(tmp_path / "net.xlsx") as book:
            for name, table in saved_tables().items():
                table.to_excel(book, sheet_name=name)
    feeder = read_feeder(SAVED if form == "json" else tmp_path / "net.xlsx")
    flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    assert (flow.loss_kw[0], flow.voltage_pu.min()) == pytest.approx((20.803604, 0.9695905))
    assert feeder.p_kw.tolist() == pytest.approx([0, 0, 2600, 300, -250, 400])
    line = 3**0.5 * 20 * 200
    assert feeder.rating_kva.tolist() == pytest.approx([2 * 0.8 * line, line, 20_000, 630, np.inf])


@pytest.mark.parametrize(
    ("changes", "kw", "lowest_pu"),
    [
        ([], 3113.018111, 0.974831316),
        ([("line", 3, 3, {"to_bus": 16, "in_service": True})], 3113.828566, 0.975043943),
        ([("switch", 0, 3, {"bus": 11})], 3108.961297, 0.973936043),
        ([("trafo", 0, 2, {"lv_bus": 16})], 3113.018111, 0.974831316),
        (
            [("trafo", 0, 2, {}), ("switch", 0, 3, {"bus": 11, "element": 2, "et": "t"})],
            3141.004186,
            0.974831316,
        ),
    ],
    ids=["as it is", "line to a dead bus", "line open twice", "trafo to a dead bus", "open trafo"],
)
def test_shunts_count_wherever_they_are_live(tmp_path, changes, kw, lowest_pu):
    tables = with_shunts()
    for name, like, row, values in changes:
        tables[name].loc[row] = tables[name].loc[like].to_dict() | values
    assert drawn_and_lowest(read(tmp_path, tables)) == pytest.approx((kw, lowest_pu), rel=1e-8)


def test_charging_follows_the_frequency(tmp_path):
    with pd.ExcelWriter(tmp_path / "net.xlsx") as book:
        for name, table in (with_shunts() | {"parameters": pd.DataFrame({"f_hz": [60]})}).items():
            table.to_excel(book, sheet_name=name)
    for feeder in read(tmp_path, with_shunts(), f_hz=60), read_feeder(tmp_path / "net.xlsx"):
        assert drawn_and_lowest(feeder) == pytest.approx((3113.049482, 0.975342355), rel=1e-8)


def test_another_kind_of_element_is_named(tmp_path):
    gen = pd.DataFrame({"bus": [12], "in_service": [True]})
    with pytest.raises(InputError, match="not modelled: gen 0"):
        read(tmp_path, saved_tables() | {"gen": gen})


def test_case33bw(tmp_path):
    known = read_feeder("case33")
    ends = {"from_bus": [*known.from_bus - 1, 20], "to_bus": [*known.to_bus - 1, 7]}
    ohms = {"r_ohm_per_km": [*known.r_ohm, 2], "x_ohm_per_km": [*known.x_ohm, 2]}
    loads = {"bus": range(33), "p_mw": known.p_kw / 1000, "q_mvar": known.q_kvar / 1000}
    tables = {
        "bus": pd.DataFrame({"vn_kv": [12.66] * 33}),
        "ext_grid": pd.DataFrame({"bus": [0]}),
        "load": pd.DataFrame(loads),
        "line": pd.DataFrame(ends | ohms).assign(length_km=1, in_service=np.arange(33) < 32),
    }
    feeder = read(tmp_path, tables)
    assert power_flow(feeder, feeder.p_kw, feeder.q_kvar).loss_kw[0] == pytest.approx(202.677126)


@pytest.mark.parametrize(
    ("table", "column", "value", "message"),
    [
        ("load", "const_z_p_percent", 50, "const_z or const_i at load 0"),
        ("ext_grid", "vm_pu", 1.02, "vm_pu other than 1"),
        ("ext_grid", "in_service", False, "no ext_grid"),
        ("trafo", "tap_pos", 1, "off-nominal ratio or tap in trafo 0"),
        ("trafo", "vn_lv_kv", 20, "off-nominal ratio or tap in trafo 1"),
        ("trafo", "leakage_reactance_ratio_hv", 0.3, "leakage ratio other than 0.5 in trafo 0"),
        ("shunt", "step_dependency_table", True, "step_dependency_table in shunt 0"),
        ("switch", "z_ohm", 1, "an impedance in switch 1"),
        ("switch", "closed", True, "not radial"),
        ("load", "bus", 99, "load 0.* names a bus"),
        ("line", "length_km", None, "line 0 needs a number as its length_km"),
    ],
)
def test_what_is_not_modelled_is_named(tmp_path, table, column, value, message):
    tables = with_shunts()
    tables[table][column] = value
    with pytest.raises(InputError, match=rf"net\.json: .*{message}"):
        read(tmp_path, tables)


def test_no_module_that_a_file_names_is_imported(tmp_path, monkeypatch):
    (tmp_path / "named_in_a_network.py").write_text("class Thing: ...")
    monkeypatch.syspath_prepend(tmp_path)
    thing = {"_module": "named_in_a_network", "_class": "Thing", "_object": "{}"}
    assert len(read(tmp_path, saved_tables(), extra=thing).buses) == 6
    assert "named_in_a_network" not in sys.modules


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("a.json", "to_json"), ("a.p", "to_json"), ("a.mat", "savecase"), ("a.dss", "buses.csv")],
)
def test_another_format_says_how_to_save_it(tmp_path, name, remedy):
    (tmp_path / name).write_text("[1, 2]")
    with pytest.raises(InputError, match=remedy):
        read_feeder(tmp_path / name)
