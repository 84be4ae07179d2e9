"""The rolling controller against exhaustive search, and its seams."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest

from storagelab import Battery, Fine, InputError, aging_cost, schedule_battery
from storagelab.core.workspace import template
from storagelab.inputs.params import load_params
from storagelab.models.forecast import windows
from storagelab.solve.genetic import GeneticSettings
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.realtime.control import Controller, dead_band_rule
from storagelab.studies.realtime.window import open_window, score

BATTERY, FINE = Battery(400, 400, 800), Fine("quadratic", 0.0008)
SEARCH = load_params(path=template() / "params.yaml").realtime.search
CONTROL = Controller(BATTERY, FINE, GeneticSettings(**dict(SEARCH)))
DEVIATION = 180 * np.sin(np.arange(150) / 3.8) + np.random.default_rng(0).normal(0, 70, 150)
OUTLOOK = windows(DEVIATION, 6)


@pytest.fixture(scope="module")
def rolled():
    plans, costs = CONTROL.plans(OUTLOOK, np.random.default_rng(0))
    return plans, costs, BATTERY.soc(plans[:, 0])


def test_charge_carries_over_and_a_window_costs_its_fines_plus_the_aging_of_24_hours(rolled):
    plans, costs, soc = rolled
    assert soc.min() == pytest.approx(BATTERY.min_soc) and soc.max() > 0.75  # it works hard
    for hour, plan in enumerate(plans):
        ahead = replace(BATTERY, initial_soc=soc[hour].clip(0.1, 0.9)).soc(plan)
        path = np.append(soc[max(hour - 18, 0) : hour], ahead).round(12)
        expected = FINE(OUTLOOK[hour] + plan).sum() + aging_cost(path, BATTERY).total
        assert costs[hour] == pytest.approx(expected, rel=1e-5)


@cache
def grid(reach):
    return np.array(list(product(range(-reach, reach + 1), repeat=6)), dtype=float)


def exhaustive(window):
    """Every plan on a grid of nine powers an hour, then on ever finer grids around the best."""
    best = np.zeros(6)
    for offsets in (grid(4) * 75, *(grid(2) * step for step in (37, 18, 9, 4, 2, 1))):
        plans, costs = best + offsets, np.empty(len(offsets))
        score(plans, costs, window, CONTROL.terms)
        best = plans[costs.argmin()]
    return costs.min()


def test_windows_come_within_half_a_percent_of_an_exhaustive_search(rolled):
    _, costs, soc = rolled
    for hour in range(20, 140, 11):
        window = open_window(soc[hour - 18 : hour + 1], OUTLOOK[hour], CONTROL.terms.prices)
        assert costs[hour] == pytest.approx(exhaustive(window), rel=0.005)


def test_a_later_outlook_changes_no_earlier_decision(rolled):
    other = np.vstack([OUTLOOK[:70], -OUTLOOK[70:]])
    power = CONTROL.run(other, np.random.default_rng(0))
    assert np.array_equal(power[:70], rolled[0][:70, 0])
    assert not np.allclose(power[70:], rolled[0][70:, 0])


def test_control_lies_between_the_proven_bound_and_idling(rolled):
    problem = BatteryProblem(DEVIATION, BATTERY, FINE)
    cost, idle = (problem.settle(share * rolled[0][:, 0]).total_cost for share in (1, 0))
    assert schedule_battery(DEVIATION, BATTERY, FINE).lower_bound <= cost < idle


def test_the_dead_band_rule_by_hand():
    battery = Battery(100, 30, charge_efficiency=1, discharge_efficiency=1)
    assert dead_band_rule([10, 100, 100, -45], battery, 20) == pytest.approx([0, -30, -10, 25])


def test_an_outlook_with_a_gap_is_refused():
    with pytest.raises(InputError, match="outlook_kw"):
        CONTROL.run([[1, np.nan]], np.random.default_rng(0))
