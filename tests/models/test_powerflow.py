from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from benchmarks.peers import GridModel

from storagelab import Feeder, InputError, SolveError, power_flow, read_feeder


@pytest.mark.parametrize(
    ("name", "loss_kw", "lowest_pu", "bus"),
    [("case33", 202.677, 0.91309, 18), ("case69", 224.992, 0.90919, 65)],
)
def test_base_cases_of_baran_and_wu(name, loss_kw, lowest_pu, bus):
    feeder = read_feeder(name)
    flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    assert flow.loss_kw == pytest.approx([loss_kw], abs=5e-4)
    assert flow.voltage_pu.min() == pytest.approx(lowest_pu, abs=5e-6)
    assert feeder.buses[flow.voltage_pu.argmin()] == bus


def with_shunts(feeder):
    """Cables and iron cores on the branches, and capacitors and reactors at the buses."""
    rng, buses = np.random.default_rng(2), len(feeder.buses)
    g, b = rng.uniform([[0], [-1e-4]], [[1e-5], [4e-4]], (2, buses - 1))
    kw, kvar = rng.uniform([[0], [-60]], [[2], [30]], (2, buses))
    return replace(feeder, g_siemens=g, b_siemens=b, shunt_kw=kw, shunt_kvar=kvar)


@pytest.mark.parametrize("change", [replace, with_shunts])
@pytest.mark.parametrize("name", ["case33", "case69"])
def test_agrees_with_power_grid_model(name, change):
    pytest.importorskip("power_grid_model")
    feeder, rng = change(read_feeder(name)), np.random.default_rng(0)
    p, q = (rng.uniform(-1, 1.5, (70, len(feeder.buses))) * x for x in (feeder.p_kw, feeder.q_kvar))
    ours = power_flow(feeder, p, q)
    peer = GridModel(feeder).solve(p, q, "newton_raphson", None, error_tolerance=1e-10)
    node, line = peer["node"], peer["line"]
    np.testing.assert_allclose(ours.voltage_pu, node["u_pu"], rtol=0, atol=1e-7)
    np.testing.assert_allclose(np.radians(ours.angle_deg), node["u_angle"], atol=1e-7)
    np.testing.assert_allclose(ours.flow_kw, line["p_from"] / 1000, atol=1e-3)
    np.testing.assert_allclose(ours.flow_kvar, line["q_from"] / 1000, atol=1e-3)
    np.testing.assert_allclose(
        ours.flow_kva, np.maximum(line["s_from"], line["s_to"]) / 1000, atol=1e-3
    )
    lost = (line["p_from"] + line["p_to"]).sum(1) / 1000
    lost += peer["shunt"]["p"].sum(1) / 1000 if "shunt" in peer else 0
    np.testing.assert_allclose(ours.loss_kw, lost, atol=1e-3)
    np.testing.assert_allclose(ours.substation_kw, lost + p.sum(1), atol=1e-3)


def test_an_open_cable_raises_its_far_end():
    """With half of B behind X, the far end stands at 1 / (1 − X B / 2)."""
    cable = Feeder([1, 2], [0, 0], [0, 0], [1], [2], [0], [10], 10, b_siemens=[0.004])
    assert power_flow(cable, [0, 0], [0, 0]).voltage_pu[0] == pytest.approx([1, 1 / 0.98])


def test_shunts_follow_their_labels_and_are_checked():
    feeder = with_shunts(read_feeder("case33"))
    by_bus = pd.Series(feeder.shunt_kvar, feeder.buses)[::-1]
    by_ends = pd.Series(feeder.b_siemens, [feeder.from_bus, feeder.to_bus])[::-1]
    same = replace(feeder, shunt_kvar=by_bus, b_siemens=by_ends)
    assert same.shunt_kvar.tolist() == feeder.shunt_kvar.tolist()
    assert same.b_siemens.tolist() == feeder.b_siemens.tolist()
    with pytest.raises(InputError, match="g_siemens and from_bus must have the same length"):
        replace(feeder, g_siemens=np.zeros(33))
    with pytest.raises(InputError, match=r"shunt_kw\[0\] is nan"):
        replace(feeder, shunt_kw=np.full(33, np.nan))


def test_two_buses_by_hand():
    """V (1 − V) = P R / V_base² = 0.09 gives V = 0.9, and a loss of a ninth of the load."""
    flow = power_flow(Feeder([1, 2], [0, 0], [0, 0], [1], [2], [10], [0], 10), [0, 900], [0, 0])
    assert flow.voltage_pu[0] == pytest.approx([1, 0.9])
    assert (flow.loss_kw[0], flow.substation_kw[0]) == pytest.approx((100, 1000))


def test_numbering_order_and_direction_do_not_matter():
    base, rng = read_feeder("case33"), np.random.default_rng(1)
    bus, branch, turn = rng.permutation(33), rng.permutation(32), rng.random(32) < 0.5
    ends = np.where(turn, [base.from_bus, base.to_bus], [base.to_bus, base.from_bus])[:, branch]
    loads = base.p_kw[bus], base.q_kvar[bus]
    ohms = base.r_ohm[branch], base.x_ohm[branch]
    mixed = Feeder(500 - 7 * base.buses[bus], *loads, *(500 - 7 * ends), *ohms, base.base_kv, 493)
    ours, usual = power_flow(mixed, *loads), power_flow(base, base.p_kw, base.q_kvar)
    np.testing.assert_allclose(ours.voltage_pu, usual.voltage_pu[:, bus])
    np.testing.assert_allclose(ours.flow_kw, usual.flow_kw[:, branch])
    np.testing.assert_allclose(mixed.path_ohm, base.path_ohm[bus])


def test_path_impedance_by_hand():
    feeder = read_feeder("case33")
    assert feeder.path_ohm[feeder.position(19)] == pytest.approx(
        0.0922 + 0.164 + (0.047 + 0.1565) * 1j
    )
    assert list(feeder.far_ends[:4]) == [18, 33, 22, 25]


@pytest.mark.parametrize("factor", [10, 1e200])
def test_a_collapse_is_an_error_that_names_the_case(factor):
    feeder, share = read_feeder("case33"), np.ones((40, 1))
    share[37] = factor
    with pytest.raises(SolveError, match="case 37 did not converge"):
        power_flow(feeder, share * feeder.p_kw, share * feeder.q_kvar)


def test_bad_input_is_named():
    feeder = read_feeder("case33")
    with pytest.raises(InputError, match="33 buses"):
        power_flow(feeder, np.ones(32), np.ones(32))
    with pytest.raises(InputError, match=r"q_kvar\[4\] is nan"):
        power_flow(feeder, feeder.p_kw, np.where(feeder.buses == 5, np.nan, 0))
    with pytest.raises(InputError, match="closes a loop"):
        replace(feeder, to_bus=np.append(feeder.to_bus[:-1], 18))
    with pytest.raises(InputError, match="no closed branches lead to bus 3"):
        Feeder([1, 2, 3], [0] * 3, [0] * 3, [1], [2], [1], [1], 10)


def test_the_nose_of_a_resistive_line_beside_a_healthy_one():
    """A line of R carries at most V² / 4R, and at a share s of that V is (1 + √(1 − s)) / 2."""
    fork = Feeder([1, 2, 3], [0, 0, 0], [0, 0, 0], [1, 1], [2, 3], [25, 25], [0, 0], base_kv=10)
    for near, far in ((1, 2), (2, 1)):
        p_kw = np.zeros(3)
        p_kw[near], p_kw[far] = 190, 990
        voltage = power_flow(fork, p_kw, 0 * p_kw).voltage_pu[0]
        assert voltage[[near, far]] == pytest.approx([0.95, 0.55], abs=1e-6)
        with pytest.raises(SolveError):
            power_flow(fork, 1.02 * p_kw, 0 * p_kw)
