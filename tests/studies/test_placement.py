"""Pareto placement against hand calculations, power-grid-model and enumeration."""

from dataclasses import replace

import numpy as np
import pytest
from benchmarks.peers import GridModel
from benchmarks.placement import peer_objectives, whole_days
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from storagelab import InputError, SolveError, read_feeder
from storagelab.studies.placement.front import Front
from storagelab.studies.placement.problem import SENSE, PlacementProblem, StorageUnit
from storagelab.studies.placement.reference import enumerated_front, reference_front
from storagelab.studies.placement.schemes import Scenario, build_scenarios, cycle_schedule
from storagelab.studies.placement.search import (
    SearchSettings,
    _survivors,
    diversity,
    search_placements,
)
from tests.models.test_powerflow import with_shunts

FEEDER = read_feeder("case69")
ANGLE = 2 * np.pi * (np.arange(96) + 0.5) / 96
LOAD = 0.6 - 0.3 * np.cos(ANGLE)
DAY = Scenario("B", "test", LOAD, 50 - 20 * np.cos(ANGLE), LOAD)
MASK = [8, 12, 17, 21, 27, 35, 46, 50, 59, 61, 65, 69]


def test_best_hour_of_each_period_across_midnight():
    schedule = cycle_schedule(-np.cos(2 * ANGLE))
    assert np.flatnonzero(schedule == 1).tolist() == [0, 1, 46, 47, 48, 49, 94, 95]
    assert np.flatnonzero(schedule == -1).tolist() == [22, 23, 24, 25, 70, 71, 72, 73]


def test_flat_signals_and_short_periods_make_no_cycle():
    assert not cycle_schedule(np.full(96, 0.1)).any()
    assert not cycle_schedule(np.arange(96) == 40).any()


@pytest.mark.parametrize("seed", range(30))
def test_a_unit_never_overfills_and_ends_where_it_began(seed):
    rng = np.random.default_rng(seed)
    stored = cycle_schedule(np.cos(ANGLE * rng.integers(1, 5)) + rng.normal(0, 0.5, 96)).cumsum()
    assert (stored[-1], np.ptp(stored)) == (0, 4)


def test_money_by_hand_and_as_printed():
    price = np.repeat([40, 80], 48)
    unit = StorageUnit()
    assert unit.cost_per_year == pytest.approx(2986.37, abs=0.005)  # section 4.5
    benefit = unit.benefit_per_day(Scenario("A", "", LOAD, price, price))
    assert benefit == pytest.approx(20.85 * 0.1013 - 23.17 * 0.04)


def test_scenarios_are_numbered_as_table_8_implies():
    days = LOAD * np.linspace(1, 0.8, 5)[:, np.newaxis]
    scenarios = build_scenarios(FEEDER, 50 * days, days, days[:, ::-1] / 2, np.full(96, 7))
    assert "".join(s.scheme for s in scenarios.values()) == 25 * "A" + 25 * "B" + 25 * "C"
    # The table's least losses are in 24, 40 and 71, and its greatest in 12, 43 and 64.
    loads = [scenarios[n].prototypes[:3] for n in (24, 40, 71, 12, 43, 64)]
    assert loads == 3 * ["LD5"] + 3 * ["LD3"]
    assert set(scenarios[60].price_per_mwh) == {7}


def test_objectives_equal_all_96_steps_in_power_grid_model():
    pytest.importorskip("power_grid_model")
    problem = PlacementProblem(FEEDER, DAY)
    placements = np.random.default_rng(0).random((35, 48)) < np.linspace(0, 1, 35)[:, np.newaxis]
    peer = peer_objectives(GridModel(FEEDER), *whole_days(problem, placements), "newton_raphson")
    ours = problem.score(placements)
    assert ours[:, :2] - ours[0, :2] == pytest.approx(peer - peer[0], rel=1e-4)
    assert ours[:, :2] == pytest.approx(peer, rel=1e-7)
    assert ours[-1, 2] == pytest.approx(48 * 2986.37, abs=0.25)


def test_objectives_count_the_shunts():
    problem = PlacementProblem(with_shunts(FEEDER), DAY)
    placement = np.random.default_rng(0).random(48) < 0.5
    flow = problem.flow(placement)
    expected = flow.loss_kw.sum(), np.linalg.norm(1 - flow.voltage_pu) / 24
    assert problem.score([placement])[0, :2] == pytest.approx(expected, rel=1e-6)


def test_a_bit_stands_for_its_bus_in_the_mask():
    masked, full = PlacementProblem(FEEDER, DAY, available=[65, 7]), PlacementProblem(FEEDER, DAY)
    assert masked.score([1, 0]) == pytest.approx(full.score(full.buses == 65))
    added = masked.loads([1, 0])[0] - masked.loads([0, 0])[0]
    assert (added[:, 64].max(), added[:, 64].min()) == pytest.approx((23.17, -20.85))


def test_bad_input_and_failed_flows_are_errors():
    for available, cause in (([70], "bus 70"), ([], "at least one"), ([7, 7], "each once")):
        with pytest.raises(InputError, match=cause):
            PlacementProblem(FEEDER, DAY, available=available)
    for placement in ([1, 0], [0.5] * 48):
        with pytest.raises(InputError, match="48 available buses"):
            PlacementProblem(FEEDER, DAY).score(placement)
    with pytest.raises(InputError, match="96 quarter-hours"):
        replace(DAY, load_pu=np.ones(24))
    with pytest.raises(InputError, match="too many"):
        enumerated_front(PlacementProblem(FEEDER, DAY))
    with pytest.raises(InputError, match="mutation"):
        SearchSettings(mutation=(3, 25))
    with pytest.raises(SolveError, match=r"buses \[65\]"):
        PlacementProblem(FEEDER, DAY, StorageUnit(charge_kw=1e5), [2, 65]).score([[1, 0], [0, 1]])


def test_enumerated_front_equals_pairwise_comparison():
    problem = PlacementProblem(FEEDER, DAY, available=MASK[:7])
    every = np.array([[int(bit) for bit in f"{n:07b}"] for n in range(1, 128)])
    f = problem.score(every) * SENSE
    unbeaten = [not ((f <= row).all(axis=1) & (f < row).any(axis=1)).any() for row in f]
    assert set(map(tuple, enumerated_front(problem).placements)) == set(map(tuple, every[unbeaten]))


@pytest.mark.parametrize("tariff", [101.3, 0])  # a unit earns, or loses
@pytest.mark.parametrize("seed", range(4))
def test_reference_equals_enumeration(seed, tariff):
    rng = np.random.default_rng(seed)
    mask = rng.choice(FEEDER.buses[FEEDER.p_kw > 0], 11, replace=False)
    day = replace(DAY, signal=np.roll(LOAD, 5 * seed))
    problem = PlacementProblem(FEEDER, day, StorageUnit(tariff_per_mwh=tariff), mask)
    truth = enumerated_front(problem)
    assert set(reference_front(problem, 1e-9).table.buses) == set(truth.table.buses)
    assert reference_front(problem).share_of(truth) == pytest.approx(1, abs=1e-4)


def test_search_nears_the_true_front_and_repeats_itself():
    problem, settings = PlacementProblem(FEEDER, DAY, available=MASK), SearchSettings(40, 20)
    first, second = (search_placements(problem, np.random.default_rng(3), settings) for _ in "12")
    truth = enumerated_front(problem)
    assert 0.99 < first.front.share_of(truth) <= first.archive.share_of(truth) <= 1 + 1e-12
    assert first.front.objectives == pytest.approx(problem.score(first.front.placements))
    assert np.array_equal(first.front.placements, second.front.placements)
    assert first.history.mutation.to_numpy() == pytest.approx(0.25 - 0.22 * first.history.diversity)


@pytest.mark.parametrize("mask", [[61], [27, 50, 61]])
def test_search_ends_when_a_tiny_mask_is_exhausted(mask):
    problem = PlacementProblem(FEEDER, DAY, available=mask)
    found = search_placements(problem, np.random.default_rng(0)).front
    assert found.table.buses.tolist() == enumerated_front(problem).table.buses.tolist()


def test_rates_follow_diversity_as_in_table_3():
    assert diversity(np.ones((4, 3), dtype=bool)) == 0
    assert diversity(np.eye(2, dtype=bool)) == 1
    assert SearchSettings().rates(0) == (0.5, 0.25)
    assert SearchSettings().rates(1) == (1, 0.03)


def test_choices_and_hypervolume_by_hand():
    bits = np.tri(3, dtype=bool)
    values = np.array([[1.0, 5, 1, 1], [2, 5, 2, 2], [9, 5, 3, 3]])
    front = Front.of(np.arange(3), bits, values)
    assert front.choices() == {"operator": 0, "investor": 2, "regulator": 0}
    flat = Front.of(np.arange(3), bits, values - np.outer([0, 0.9, 0], [1, 0, 0, 0]))
    assert flat.choices()["regulator"] == 1  # its losses are 0.1 of 8 above the lowest
    ends = Front.of(np.arange(3), bits[::2], values[::2])
    boxes = 1.1 * 1.1 * 0.1, 0.1 * 0.1 * 1.1  # of the two ends; they share a cube of side 0.1
    one = Front.of(np.arange(3), bits[:1], values[:1])
    assert one.share_of(ends) == pytest.approx(boxes[0] / (sum(boxes) - 0.1**3))


@pytest.mark.parametrize("seed", range(3))
def test_the_survivors_are_those_of_pymoos_nsga2(seed):
    rng = np.random.default_rng(seed)
    objectives = rng.random((200, 4))
    everyone = Population.new(F=objectives * SENSE, X=np.arange(200))
    theirs = RankAndCrowding().do(Problem(n_obj=4), everyone, n_survive=30, random_state=rng)
    assert set(_survivors(objectives, 30, rng)) == set(theirs.get("X"))
