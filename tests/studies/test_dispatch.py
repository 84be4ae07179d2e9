import itertools

import numpy as np
import pandas as pd
import pytest

from storagelab import Battery, Feeder, Fine, InputError, SolveError, power_flow, schedule_battery
from storagelab.models.fines import SHAPES
from storagelab.models.plant import build_plant, calibration, metered_plant
from storagelab.solve.genetic import GeneticSettings
from storagelab.solve.genetic_pymoo import pymoo_search
from storagelab.studies.dispatch.generator import Generator
from storagelab.studies.dispatch.mpopf import Mpopf
from storagelab.studies.dispatch.network import Network, NetworkLimits
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.dispatch.relaxation import Relaxation, Window

LINE = Feeder([1, 2, 3], [0, 100, 50], [0, 30, 10], [1, 2], [2, 3], [2, 20], [2, 20], 10)
PATIENT = GeneticSettings(population=50, generations=150, tolerance=0)


def random_problem(rng, steps):
    deviation, fine_shape = rng.normal(0, 100, steps), SHAPES[rng.integers(4)]
    efficiencies, soc = rng.uniform(0.7, 1, 2), rng.uniform(0.1, 0.9)
    battery = Battery(
        rng.uniform(50, 400), rng.uniform(30, 300), rng.choice([0, 100, 1000]), *efficiencies, soc
    )
    fine = Fine.averaging(fine_shape, rng.uniform(50, 900), deviation)
    return BatteryProblem(deviation, battery, fine, rng.choice([0.25, 1]))


@pytest.mark.parametrize("seed", range(12))
def test_between_its_bound_and_an_exhaustive_search(seed):
    problem = random_problem(np.random.default_rng(seed), 3)
    battery, hours = problem.battery, problem.step_hours
    costs = []
    for path in itertools.product([*np.linspace(0.1, 0.9, 11), battery.initial_soc], repeat=3):
        power = problem.power_for(np.diff([battery.initial_soc, *path]))
        if abs(power).max() <= battery.power_kw:
            costs.append(problem.settle(power).total_cost)
    ours = schedule_battery(problem.deviation_kw, battery, problem.fine, step_hours=hours)
    assert ours.lower_bound <= ours.total_cost + 1e-9
    assert ours.total_cost <= min(costs) * 1.005 + 1e-9


def test_the_bound_holds_for_any_multipliers_and_is_tight_for_ours():
    rng, gaps = np.random.default_rng(0), []
    for _ in range(25):
        problem = random_problem(rng, 60)
        ours = schedule_battery(
            problem.deviation_kw, problem.battery, problem.fine, step_hours=problem.step_hours
        )
        relaxation = Relaxation(problem)
        multipliers = relaxation.solve(Window.whole(problem)).multipliers
        for noise in (0.01, 5):
            other = multipliers + rng.normal(0, noise, multipliers.shape)
            assert relaxation.bound(ours.soc, other) <= ours.total_cost
        assert problem.settle(ours.power_kw).total_cost == ours.total_cost
        gaps.append(ours.gap)
    assert min(gaps) >= -1e-9
    assert np.median(gaps) < 0.03


def test_a_free_lossless_battery_by_hand():
    """40 kWh of room are spread evenly over two hours of surplus, and 80 kWh over two of need."""
    best = schedule_battery(
        [-100, -100, 100, 100], Battery(100, 100, 0, 1, 1), Fine("quadratic", 1)
    )
    assert best.power_kw == pytest.approx([20, 20, -40, -40], abs=0.3)
    assert best.total_cost == pytest.approx(2 * 80**2 + 2 * 60**2, rel=1e-4)


def test_final_charge_and_the_step_of_a_time_index():
    deviation = pd.Series(
        np.random.default_rng(0).normal(30, 90, 96), pd.date_range("2024", periods=96, freq="15min")
    )
    battery, fine = Battery(200, 100), Fine("quadratic", 0.002)
    best = schedule_battery(deviation, battery, fine, final_soc=0.8)
    assert best.soc[-1] == pytest.approx(0.8)
    assert best.fine_cost == pytest.approx(0.002 * ((deviation + best.power_kw) ** 2).sum() / 4)
    with pytest.raises(InputError, match="cannot be reached"):
        schedule_battery(deviation[:2], battery, fine, final_soc=0.9)
    with pytest.raises(InputError, match="equal steps"):
        schedule_battery(deviation.drop(deviation.index[5]), battery, fine)
    with pytest.raises(InputError, match="overflows"):
        schedule_battery(deviation, battery, Fine("exponential", 1, scale_kw=0.1))


def test_the_genetic_search_lands_just_above_the_bound():
    deviation, battery = 150 * np.sin(np.arange(24) / 2), Battery(300, 300)
    fine = Fine.averaging("quadratic", 150, deviation)
    found = Mpopf(deviation, fine, [battery]).solve(np.random.default_rng(0), PATIENT)
    settled = BatteryProblem(deviation, battery, fine).settle(found.battery_kw[0])
    assert found.total_cost == pytest.approx(settled.total_cost)
    assert 1 <= found.total_cost / schedule_battery(deviation, battery, fine).lower_bound < 1.05
    assert np.all(np.diff(found.history) <= 0)


@pytest.mark.parametrize("seed", range(3))
def test_the_genetic_search_equals_its_statement_in_pymoo(seed, monkeypatch):
    deviation = 150 * np.sin(np.arange(24) / 2)
    problem = Mpopf(deviation, Fine.averaging("quadratic", 150, deviation), [Battery(300, 300)])
    settings = GeneticSettings(population=20, generations=25)
    ours = problem.solve(np.random.default_rng(seed), settings)
    monkeypatch.setattr("storagelab.studies.dispatch.mpopf.genetic_search", pymoo_search)
    theirs = problem.solve(np.random.default_rng(seed), settings)
    assert len(ours.history) > 10
    assert np.array_equal(ours.history, theirs.history)
    assert np.array_equal(ours.battery_kw, theirs.battery_kw)


def test_the_search_stops_when_it_gains_too_little():
    problem = Mpopf([50.0, -50], Fine("linear", 1), [Battery(300, 300)])
    history = problem.solve(np.random.default_rng(0), GeneticSettings(patience=5)).history
    gains = 1 - history[5:] / history[:-5]
    assert gains[-1] < 0.01 <= gains[:-1].min(initial=1)


def test_every_candidate_keeps_the_generators_limits():
    generator, rng = Generator(30, 120, 40, 25, 0.1), np.random.default_rng(0)
    problem = Mpopf(np.zeros(24), Fine("linear", 1), generators=[generator])
    output = -problem.repair(rng.uniform(-200, 150, (200, 24)))
    change, stops = np.diff(output, prepend=0), output == 0
    assert np.all(stops | ((output >= 30) & (output <= 120)))
    assert change.max() == pytest.approx(40)
    assert change[~stops].min() == pytest.approx(-25)
    assert change[stops].min() == pytest.approx(-30)
    assert generator.cost(np.array([0, 30, 50, 30.0])) == pytest.approx(11)


@pytest.mark.parametrize(
    ("switch_cost", "output", "cost"), [(3, [0, 50, 0], 11), (30, [0, 0, 0], 50)]
)
def test_switching_cost_decides_whether_a_generator_runs(switch_cost, output, cost):
    generator = Generator(50, 50, 50, 50, 0.1, switch_cost)
    found = Mpopf([0, 50, 0], Fine("linear", 1), generators=[generator]).solve(
        np.random.default_rng(0)
    )
    assert (list(found.generator_kw[0]), found.total_cost) == (output, pytest.approx(cost))


@pytest.mark.parametrize(
    ("limits", "reached"),
    [
        (NetworkLimits(0.97), lambda flow: (1 - flow.voltage_pu.min()) / 0.03),
        (NetworkLimits(0, 2, -1.5), lambda flow: flow.angle_deg.min() / -1.5),
        (NetworkLimits(0, 2, rating_kva=[1000, 120]), lambda flow: flow.flow_kva[:, 1].max() / 120),
    ],
)
def test_each_network_limit_binds_and_changes_the_schedule(limits, reached):
    plant, deviation = metered_plant(LINE, [150] * 4), np.array([-200.0, -200, 200, 200])
    costs, used = [], []
    for rule in (NetworkLimits(0, 2), limits):
        problem = Mpopf(
            deviation,
            Fine("quadratic", 0.01),
            [Battery(900, 300, 50)],
            (),
            Network(plant, [3], rule),
        )
        found = problem.solve(np.random.default_rng(0), PATIENT)
        flow = power_flow(LINE, LINE.p_kw + np.outer(found.battery_kw, [0, 0, 1]), plant.load_kvar)
        assert found.deviation_kw == pytest.approx(
            deviation + flow.substation_kw - plant.flow.substation_kw
        )
        costs.append(found.total_cost)
        used.append(reached(flow))
    assert 0.97 < used[1] <= 1 + 1e-9 < 1.2 < used[0]
    assert costs[1] > 1.5 * costs[0]


def test_impossible_limits_are_an_error():
    network = Network(metered_plant(LINE, [150]), [3], NetworkLimits(0.9999))
    with pytest.raises(SolveError, match="still breaks the limits"):
        Mpopf([0], Fine("linear", 1), [Battery(10, 1)], (), network).solve(np.random.default_rng(0))


def test_a_plant_is_built_scaled_and_shuffled():
    rng = np.random.default_rng(0)
    plant = build_plant(LINE, rng.random((336, 3)), [(3, 40 * rng.random(336))], 5, rng)
    assert plant.load_kw.sum(axis=1).max() == pytest.approx(150)
    assert plant.deviation_kw.reshape(-1, 24).sum(axis=1) == pytest.approx(0, abs=1e-9)
    assert abs(plant.scaled(calibration(9, plant)).deviation_kw).sum() == pytest.approx(9000)
    shuffles = [plant.shuffled(rng) for _ in range(20)]
    assert len({tuple(other.net_kw[0]) for other in shuffles}) == 4
    for other in shuffles:
        assert other.net_kw.sum(axis=1) == pytest.approx(plant.net_kw.sum(axis=1))
        assert not other.net_kw[:, 0].any()
