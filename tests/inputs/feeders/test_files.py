"""`read_feeder` on tables and MATPOWER cases."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, power_flow, read_feeder
from storagelab.inputs.feeders import matpower
from storagelab.inputs.feeders import tables as feeder_tables
from storagelab.inputs.inspection import inspect_file
from tests import FIXTURES

CASE = (FIXTURES / "four_buses.m").read_text()
BUSES = "bus,p_kw,q_kvar,base_kv\n10,0,0,20\n7,100,50,20\n3,200,80,20\n400,300,90,20\n"
BRANCHES = (
    "from_bus,to_bus,r_ohm,x_ohm,closed\n3,7,0.5,0.4,1\n10,7,1,0.8,1\n3,400,9,9,0\n400,10,2,1.5,1\n"
)
# Each bus's load, and its impedance from the substation, by hand.
EXPECTED = {
    10: (0, 0),
    7: (100 + 50j, 1 + 0.8j),
    3: (200 + 80j, 1.5 + 1.2j),
    400: (300 + 90j, 2 + 1.5j),
}


def assert_is_the_four_buses(feeder):
    assert (feeder.slack_bus, feeder.base_kv, len(feeder.buses)) == (10, 20, 4)
    found = np.column_stack([feeder.p_kw + 1j * feeder.q_kvar, feeder.path_ohm])
    assert np.allclose(found, [EXPECTED[bus] for bus in feeder.buses], rtol=1e-12)


def case(folder, text):
    (folder / "mine.m").write_bytes(text.encode())
    return read_feeder(folder / "mine.m")


def tables(folder, buses=BUSES, branches=BRANCHES):
    (folder / "buses.csv").write_bytes(buses.encode())
    (folder / "Branches.CSV").write_bytes(branches.encode())
    return read_feeder(folder)


@pytest.mark.parametrize(
    "text",
    [
        CASE,
        "\ufeff" + CASE.replace("\n", "\r\n"),
        CASE.replace("mpc", "grid") + "end\n",
        CASE.replace("0.9;", "0.9").replace("100 50", "100, ... load\n 5e1"),
        CASE.replace("baseMVA = 10", "baseMVA = 50/3").replace("1.0 0.8", "1.0 1.6/2"),
        re.sub(r"\[(PQ|F_BUS)[^=]*= idx_\w+", "define_constants", CASE),
        CASE + "%{\nmpc.bus(:, PD) = 0;\n%}\nmpc.gencost = [2 0 0 3 0 20 0];\n",
        CASE + "return;\nmpc.bus(:, PD) = 0;\n",
        CASE + "return, mpc.bus(:, PD) = 0\ndisp('never')\n",
        CASE + "end\n\nfunction mpc = other\nmpc.bus(:, PD) = 0;\n",
        CASE + "function mpc = other\nmpc.bus(:, PD) = 0;\n",
        CASE + f"kept = mpc.bus; mpc.bus(:, PD) = 0; mpc.bus(:, {[*range(1, 14)]}) = kept;",
        CASE.replace("/ 1e3;", ".* 10^-3 * sin(acos(0));"),
    ],
)
def test_a_case_in_ohms_and_kw(tmp_path, text):
    assert_is_the_four_buses(case(tmp_path, text))


def test_a_cases_shunts_and_charging(tmp_path):
    """GS is drawn and BS is given, in MW and Mvar. One per unit of b is 10 MVA / (20 kV)²."""
    text = CASE.replace("200 80  0  0", "200 80 0.002 0.1").replace("0.5 0.4 0", "0.5 0.4 0.01")
    feeder = case(tmp_path, text)
    assert feeder.shunt_kw == pytest.approx([0, 0, 2, 0])
    assert feeder.shunt_kvar == pytest.approx([0, 0, -100, 0])
    assert feeder.b_siemens == pytest.approx([0.00025, 0, 0])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0     0;", "0     1;", "branch .* closes a loop"),
        ("1.5 0 0 0 0   0   0     1", "1.5 0 0 0 0   0   0     0", "lead to bus 400"),
        ("0.8 0 0 0 0   0", "0.8 0 0 0 0   1.025", "tap .* on branch 10–7"),
        ("1 10 0;", "1 10 0; 3 1 0 1 -1 1 100 1 1 0;", "a generator at bus 3"),
        ("-10 1 100", "-10 1.05 100", "slack voltage other than 1 pu at bus 10"),
        ("400 1 ", "400 3 ", "more than one slack, at bus 10, 400"),
        ("10  3 ", "10  1 ", "no slack bus"),
        (" 20  ", " 20/sqrt(3) ", "single-phase"),
        ("mpc.version", "mpc.dcline = [3 7 1];\nmpc.version", "DC line"),
        ("200 80", "200", "line 9: this row of mpc.bus has 12 values, not 13"),
        ("200 80", "many 80", "line 9: 'many' is no number"),
        ("200 80", "NaN 80", "p_kw.* finite"),
        ("0.9;\n];", "0.9;\n", "line 6: mpc.bus does not end"),
        (CASE[CASE.index("[PQ") :], "", "If the tables hold kW or ohms"),
        (CASE, "x = 1;", "no MATPOWER case"),
    ],
)
def test_a_case_is_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"mine\.m.*{message}"):
        case(tmp_path, CASE.replace(old, new))


@pytest.mark.parametrize(
    "statement",
    [
        "disp('hello')",
        "x = print(1)",
        "x = mpc.bus.shape",
        "mpc = scale_load(2, mpc)",
        "if 1, mpc.baseMVA = 1; end",
        "mpc.bus(2:3, PD) = 0",
        "mpc.bus(0, PD) = 0",
        "mpc.bus(:, PD) = mpc.bus(:, PD) * mpc.bus(:, QD)",
        "x = 2^3^2",
        "mpc.version = '2', mpc.bus(:, PD) = 0",
        "if 1, return, end",
        "x = " + "(" * 240 + "1" + ")" * 240,
    ],
)
def test_any_other_statement_is_refused_not_run_or_skipped(tmp_path, capsys, statement):
    with pytest.raises(InputError, match=r"line 30: .* never run"):
        case(tmp_path, f"{CASE}{statement};\n")
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("buses", "branches"),
    [
        (BUSES, BRANCHES),
        (f"My grid\n\n{BUSES}Total,600,220,\n", BRANCHES.replace(",", ";").replace(".", ",")),
        (
            BUSES.replace("kv\n", "kv\n-,kW,kvar,kV\n# a remark\n"),
            BRANCHES.replace(",0\n", ",open\n"),
        ),
        (
            "Node,P (MW),Q [Mvar],Base kV,Slack\n"
            "7,.1,.05,20,\n10,0,0,20,yes\n3,.2,.08,20,\n400,.3,.09,20,0",
            "From,To,R (Ω/km),X (Ω/km),length_m,tap\n"
            "3,7,1,.8,500,1\n7,10,1,.8,1000,\n10,400,1,.75,2000,0",
        ),
        (
            "No,Type,Un [kV],Pload[kW],Qload[kVAr],Pgen[MW],scaling\n"
            "7,1,20,50,25,,2\n10,3,20,0,0,0.6,1\n3,1,20,500,80,0.3,1\n400,1,20,300,90,0,",
            "ID,Sending bus,Receiving bus,Resistance (ohm),Reactance (ohm),circuits,phases\n"
            "1,3,7,1,.8,2,3\n2,7,10,1,.8,,3\n3,10,400,6,4.5,3,3",
        ),
    ],
)
def test_tables(tmp_path, buses, branches):
    assert_is_the_four_buses(tables(tmp_path, buses, branches))
    assert_is_the_four_buses(read_feeder(tmp_path / "buses.csv"))
    assert_is_the_four_buses(read_feeder([tmp_path / "Branches.CSV", tmp_path / "buses.csv"]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("9,9,0", "9,9,1", "closes a loop"),
        ("2,1.5,1", "2,1.5,0", "lead to bus 400"),
        ("400,10,", "401,10,", "names bus 401"),
        ("9,9,0", "9,9,", "line 4: 'closed' must be 1 or 0"),
        ("7,100", "7,lots", "line 3: 'p_kw' must be a number, not 'lots'"),
        ("7,100", "mill,100", "line 3: 'bus' must be a number"),
        ("7,100", "7.5,100", "line 3: 'bus' must be a whole number"),
        ("7,100", "3,100", "bus 3 more than once"),
        ("3,7,0.5", "3,7,0,5", "line 2 has more cells"),
        ("80,20", "80,0.4", "line 4: base_kv is 0.4"),
        ("10,0,0,20\n7,100", "10,5,0,20\n7,0", "line 2: the first bus counts as the substation"),
        ("q_kvar", "q", "no column q_kvar"),
        ("closed", "b_pu", "line 2: 'b_pu' is 1, but .* not modelled"),
    ],
)
def test_tables_are_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        tables(tmp_path, BUSES.replace(old, new), BRANCHES.replace(old, new))


@pytest.mark.parametrize(
    ("table", "name", "value"),
    [
        *(("branches", name, 2) for name in ("c_nf_per_km", "g_us_per_km", "B [µS]", "tap_pos")),
        *(("branches", name, 1) for name in ("phases", "shift_degree", "normally open")),
        *(("buses", name, 2) for name in ("PV [kW]", "Qc (kvar)", "const_z_percent", "vm_pu")),
        ("buses", "in_service", 0),
        ("buses", "type", "PV"),
    ],
)
def test_a_column_that_would_change_the_physics_is_refused(tmp_path, table, name, value):
    texts = {"buses": BUSES, "branches": BRANCHES}
    header, *rows = texts[table].splitlines()
    texts[table] = "\n".join([f"{header},{name}", *(f"{row},{value}" for row in rows)])
    with pytest.raises(InputError, match=rf"line \d: '{re.escape(name)}'"):
        tables(tmp_path, **texts)


def test_all_renames_are_asked_for_at_once(tmp_path):
    buses = BUSES.replace("bus,p_kw,q_kvar", "Knoten,P,Q")
    with pytest.raises(InputError, match=r"(?s)bus, p_kw, q_kvar\. .*from_bus, to_bus, x_ohm\. "):
        tables(tmp_path, buses, BRANCHES.replace("from_bus,to_bus,r_ohm,x_ohm", "a,b,r_ohm,X"))


def assert_has_the_peers_tables(path):
    peer = pytest.importorskip("matpowercaseframes")
    ours, theirs = matpower.Case(path), peer.CaseFrames(str(path))
    assert ours.fields["baseMVA"] == theirs.baseMVA
    for table, names in matpower.COLUMNS.items():
        for name in names[:10]:
            assert ours.column(table, name).tolist() == getattr(theirs, table)[name].tolist()


@pytest.mark.filterwarnings("ignore:The inplace keyword")
@pytest.mark.parametrize("seed", range(8))
def test_a_cases_tables_are_those_of_matpowercaseframes(tmp_path, seed):
    """The peer applies no statements, and so reads a case as if it returned after its tables."""
    rng, text = np.random.default_rng(seed), "function mpc = mine\nmpc.version = '2';\n"
    text += f"mpc.baseMVA = {rng.integers(1, 200)};\n"
    for name, width in (("bus", 13), ("gen", 21), ("branch", 13)):
        form, gap = rng.choice(["g", ".4f", ".6e"]), rng.choice(["\t", " ", "   "])
        rows = rng.normal(0, 100, (rng.integers(2, 30), width))
        rows[:, 0] = 1 + np.arange(len(rows))
        end = rng.choice([";\n", "\n", ";  % 1 2 3\n"])
        body = "".join(gap + gap.join(f"{value:{form}}" for value in row) + end for row in rows)
        text += f"%% {name} data\nmpc.{name} = [\n{body}];\n\n"
    (tmp_path / "mine.m").write_text(text + "return;\nmpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\n")
    assert_has_the_peers_tables(tmp_path / "mine.m")


@pytest.mark.parametrize("seed", range(12))
def test_any_numbering_order_and_direction_gives_the_same_power_flow(tmp_path, seed):
    rng, known = np.random.default_rng(seed), read_feeder("case33")
    number = dict(zip(known.buses, rng.choice(10**6, 33, replace=False), strict=True))
    ends = rng.permuted(
        [[number[a], number[b]] for a, b in zip(known.from_bus, known.to_bus, strict=True)], axis=1
    )
    buses = pd.DataFrame({"bus": number.values(), "p_kw": known.p_kw, "q_kvar": known.q_kvar})
    buses = buses.assign(base_kv=12.66, slack=known.buses == 1).sample(frac=1, random_state=seed)
    branches = pd.DataFrame(ends, columns=["from_bus", "to_bus"]).assign(
        r_ohm=known.r_ohm, x_ohm=known.x_ohm, closed=1
    )
    branches.loc[32] = [number[8], number[21], 2, 2, 0]
    branches = branches.sample(frac=1, random_state=seed)
    if seed % 3 == 0:
        style = {"sep": ";", "decimal": ",", "index": False}
        feeder = tables(tmp_path, buses.to_csv(**style), branches.to_csv(**style))
    elif seed % 3 == 1:
        with pd.ExcelWriter(tmp_path / "grid.xlsx") as book:
            branches.to_excel(book, sheet_name="lines", index=False)
            buses.to_excel(book, sheet_name="nodes", index=False)
        feeder = read_feeder(tmp_path / "grid.xlsx")
    else:  # per unit on 100 MVA, with some buses behind transformers
        z = 12.66**2 / 100
        bus = "".join(
            f"{b.bus} {1 + 2 * b.slack} {b.p_kw / 1e3} {b.q_kvar / 1e3} 0 0 1 1 0 "
            f"{rng.choice([12.66, 0.4])};"
            for b in buses.itertuples()
        )
        branch = "".join(
            f"{b.from_bus} {b.to_bus} {b.r_ohm / z} {b.x_ohm / z} 0 0 0 0 1 0 {b.closed}\n"
            for b in branches.itertuples()
        )
        feeder = case(tmp_path, f"mpc.baseMVA = 100; mpc.bus = [{bus}]; mpc.branch = [{branch}];")
    flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    assert flow.loss_kw[0] == pytest.approx(202.68, abs=0.005)  # Baran and Wu (1989)
    assert feeder.buses[flow.voltage_pu.argmin()] == number[18]


def test_size_limits(tmp_path, monkeypatch):
    for module in (matpower, feeder_tables):
        monkeypatch.setattr(module, "MAX_BUSES", 3)
    for read in (lambda: case(tmp_path, CASE), lambda: tables(tmp_path)):
        with pytest.raises(InputError, match="limit of 3 rows"):
            read()


def test_sources_that_are_no_feeder(tmp_path):
    (tmp_path / "a.csv").write_text(BUSES)
    sources = {
        "case34": "there is no",
        tmp_path: "no buses.csv",
        tmp_path / "a.csv": "not a whole",
        33: "a name",
    }
    for source, message in sources.items():
        with pytest.raises(InputError, match=message):
            read_feeder(source)


def test_one_phase_of_three_is_converted(tmp_path):
    (tmp_path / "one.m").write_text(
        "mpc.baseMVA = 30/3;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 10/sqrt(3); 2 1 0.1 0.05 0 0 1 1 0 10/sqrt(3)];\n"
        "mpc.branch = [1 2 0.3 0.6 0 0 0 0 0 0 1];\n"
    )
    feeder = read_feeder(tmp_path / "one.m")  # a per-unit impedance is 10² / 30 ohms
    assert (feeder.base_kv, feeder.p_kw[1], feeder.q_kvar[1]) == pytest.approx((10, 300, 150))
    assert feeder.path_ohm[1] == pytest.approx(1 + 2j)


def test_the_swedish_feeder_has_its_published_load_and_losses():
    feeder = read_feeder("sweden533")
    assert (len(feeder.buses), feeder.base_kv, round(feeder.p_kw.sum() / 1000)) == (533, 12, 45)
    loss_kw = power_flow(feeder, feeder.p_kw, feeder.q_kvar).loss_kw[0]
    assert loss_kw == pytest.approx(525.37, abs=0.005)


def test_inspect_describes_a_feeder(tmp_path):
    tables(tmp_path)
    assert "600.0 kW and 220.0 kvar" in str(inspect_file(tmp_path / "buses.csv"))
    assert "202.68 kW" in str(inspect_file("case33"))
    tables(tmp_path, BUSES.replace("7,100", "7,1e6"))
    assert "Check the units" in inspect_file(tmp_path).problems[0]


def per_unit_losses_kw(text):
    """A case's losses by the bus impedance matrix, in units that its comments state."""
    phases, text = 3 if "single-phase MW" in text else 1, text.replace("/sqrt(3)", "")
    bus, branch = (
        np.loadtxt(
            re.search(rf"mpc.{name} = \[(.*?)\];", text, re.S)[1].replace(";", "").split("\n"),
            comments="%",
        )
        for name in ("bus", "branch")
    )
    mva, branch = float(re.search(r"baseMVA = (\d+)", text)[1]), branch[branch[:, 10] == 1]
    s, z = phases * (bus[:, 2] + 1j * bus[:, 3]) / mva, branch[:, 2] + 1j * branch[:, 3]
    s /= 1000 if re.search(r"specified in (kW|kVA)", text) else 1
    s *= 0.85 + 1j * np.sqrt(1 - 0.85**2) if "0.85 power factor" in text else 1
    z /= bus[0, 9] ** 2 / mva if "specified in ohms" in text else 1
    links = (branch[:, :1] == bus[:, 0]) * 1.0 - (branch[:, 1:2] == bus[:, 0])
    free = bus[:, 1] != 3
    paths, v = np.linalg.inv(links[:, free].T), np.ones(free.sum(), complex)
    for _ in range(60):
        current = paths @ np.conj(s[free] / v)
        v = 1 - paths.T @ (z * current)
    return 1000 * mva * np.sum(z.real * abs(current) ** 2)


def matpowers_cases():
    return Path(pytest.importorskip("matpower").__file__).with_name("data").glob("case*.m")


@pytest.mark.slow
def test_every_case_of_the_matpower_package_is_read_right_or_refused_by_name():
    read = 0
    for path in matpowers_cases():
        try:
            feeder = read_feeder(path)
        except InputError as error:
            assert re.search(rf"{path.name}.*(not modelled: |never run)", str(error))
            continue
        loss = power_flow(feeder, feeder.p_kw, feeder.q_kvar).loss_kw[0]
        assert loss == pytest.approx(per_unit_losses_kw(path.read_text("latin-1")), rel=1e-6), path
        read += 1
    assert read >= 25


@pytest.mark.filterwarnings("ignore:::matpowercaseframes")
def test_the_tables_of_the_matpower_package_are_those_of_matpowercaseframes(tmp_path):
    held = 0
    for path in matpowers_cases():
        text = path.read_text("latin-1")
        if len(text) < 300_000 and "sqrt(3)" not in text:  # which the peer does not work out
            unconverted = re.sub(r"\n(?=\[PQ, PV|define_constants)", "\nreturn;\n", text, count=1)
            (tmp_path / path.name).write_text(unconverted, "utf-8")
            assert_has_the_peers_tables(tmp_path / path.name)
            held += 1
    assert held >= 50
