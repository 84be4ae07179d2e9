"""A battery on a tariff, against hand cases, an integer programme and the segment LP."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from benchmarks.nonconvex import KINDS, seeded_problem, share_of_the_saving
from benchmarks.tariff_peers import segment_programme

from storagelab import Battery, InputError, Tariff, aging_cost, count_cycles, schedule_on_tariff
from storagelab.inputs.shipped import shipped_series
from storagelab.solve.banded_barrier import Chain, ChainSolver
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.dispatch.relaxation import Relaxation, Window
from storagelab.studies.planning.schedule import NO_FINE
from tests.milp import least_bill

IDEAL = Battery(100, 50, 0, 1, 1, initial_soc=0, min_soc=0, max_soc=1)


@pytest.fixture(scope="module")
def site():
    """Three weeks over the turn of a month."""
    prices = shipped_series("prices_netherlands").loc["2021-09-20":"2021-10-10"].iloc[:, 0] / 1000
    load = shipped_series("substations").mv_comm.resample("h").mean().to_numpy()[: len(prices)]
    return Tariff(prices + 0.05, prices, 12), pd.Series(2000 * load, prices.index)


def test_peak_shaving_by_hand():
    plan = schedule_on_tariff(IDEAL, Tariff(0.1, 0, 10), [20, 20, 100, 20])
    assert plan.steps.meter_kw.max() == pytest.approx(50)
    assert (plan.bill, plan.bill_without) == pytest.approx((516, 1016))


def test_surplus_beyond_the_export_limit_is_stored_and_the_rest_curtailed():
    plan = schedule_on_tariff(IDEAL, Tariff(0.3, 0.1, export_limit_kw=20), [-100, 0, 10])
    assert plan.steps.curtailed_kw.tolist() == pytest.approx([30, 0, 0])
    assert plan.steps.meter_kw.tolist() == pytest.approx([-20] * 3)
    assert (plan.bill, plan.bill_without) == pytest.approx((-6, 1))


def test_a_full_battery_burns_nothing_at_a_negative_price_and_rests_when_nothing_is_won():
    full = Battery(100, 50, 0, 0.9, 0.9, initial_soc=0.9)
    assert schedule_on_tariff(full, Tariff([-1.0], [-1.0])).power_kw.tolist() == [0]
    plan = schedule_on_tariff(IDEAL, Tariff([0.1, 0.3] + [0.2] * 8, 0), [50] * 10)
    assert plan.power_kw.tolist() == pytest.approx([50, -50] + [0] * 8, abs=1e-9)


@pytest.mark.parametrize("prices", ["plain", "negative", "selling dearer"])
@pytest.mark.parametrize("seed", range(6))
def test_a_free_battery_meets_the_integer_programme(prices, seed):
    rng = np.random.default_rng(seed)
    battery = Battery(*rng.uniform(20, 150, 2), 0, *rng.uniform(0.8, 1, 2), rng.uniform(0.1, 0.9))
    buy, load = rng.uniform(0.05, 0.4, 12) - 0.2 * (prices == "negative"), rng.normal(10, 40, 12)
    sell = np.full(12, 0.15) if prices == "selling dearer" else buy - rng.uniform(0, 0.05, 12)
    demand, limit = float(seed > 2), [None, 20, 0][seed % 3]
    final, hours = [None, battery.initial_soc][seed % 2], [1, 0.25][seed % 2]
    tariff = Tariff(buy, sell, demand, limit)
    plan = schedule_on_tariff(battery, tariff, load, final_soc=final, step_hours=hours)
    best = least_bill(battery, buy, sell, load, hours, demand, limit, final)
    assert plan.lower_bound <= best + 1e-6 <= plan.bill + 2e-6
    assert (
        plan.bill - best
        <= (1e-5 if prices == "plain" else 0.02) * (plan.bill_without - best) + 1e-6
    )


def test_a_day_of_selling_above_buying_meets_the_integer_programme():
    battery, buy = Battery(13, 10, 0), np.where(np.arange(24) < 5, 0.07, 0.28)
    best = least_bill(battery, buy, np.full(24, 0.15), np.ones(24), final_soc=0.5)
    plan = schedule_on_tariff(battery, Tariff(buy, 0.15), np.ones(24))
    assert (plan.bill, best) == pytest.approx((3.5225, 3.5225), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "seed", "wear", "demand"),
    [(KINDS[0], 2, 0, 0.5), (KINDS[1], 0, 0, 0), (KINDS[2], 1, 300, 0), (KINDS[2], 2, 300, 3)],
)
def test_a_week_that_is_not_convex_meets_the_integer_programme(kind, seed, wear, demand):
    assert share_of_the_saving(seeded_problem(kind, seed, 7, wear, demand)) > 0.98


def test_an_operator_buys_to_sell_as_well_as_one_who_knows_all():
    tariff = Tariff(np.tile(np.where(np.arange(24) < 5, 0.07, 0.28), 3), 0.15, 0.5)
    plan = schedule_on_tariff(Battery(13, 10, 0), tariff, np.ones(72), lookahead_hours=48)
    assert plan.foresight_worth < 0.1 * plan.saving


def test_by_default_the_initial_charge_is_not_sold():
    battery, tariff = Battery(10, 10, 0, 1, 1), Tariff([0.1, 0.3], [0.1, 0.3])
    plan = schedule_on_tariff(battery, tariff)
    assert (plan.soc[-1], plan.saving) == pytest.approx((0.5, 4 * 0.2))
    assert schedule_on_tariff(battery, tariff, final_soc=None).saving == pytest.approx(2.4 - 0.4)


@pytest.mark.parametrize("hours", [1, 6, 24])
def test_at_a_flat_price_an_operator_rests(hours):
    plan = schedule_on_tariff(Battery(10, 3, 0), Tariff(1, 1), [2] * 96, lookahead_hours=hours)
    assert not plan.power_kw.any()


def test_a_schedule_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match="may have 250,000 steps, but this has 1,051,200"):
        schedule_on_tariff(IDEAL, Tariff(0.3, 0), np.ones(10 * 365 * 288), step_hours=1 / 12)


@pytest.mark.parametrize("price", [0, 300])
def test_with_a_demand_charge_it_is_no_dearer_than_the_segment_programme(site, price):
    battery, (tariff, load) = Battery(800, 300, price), site
    plan, metered = schedule_on_tariff(battery, tariff, load), tariff.on(load)
    problem = BatteryProblem(metered.net_load_kw, battery, NO_FINE, 1, 0.5, rates=metered.rates)
    peer = problem.settle(segment_programme(problem, 8)).total_cost
    assert plan.lower_bound <= plan.total_cost <= peer + 1e-4 * (plan.bill_without - peer)
    assert plan.total_cost - plan.lower_bound < 0.01 * plan.saving
    assert plan.bill == pytest.approx(tariff.bill(load + plan.power_kw).total.sum())
    assert plan.total_cost == pytest.approx(plan.bill + aging_cost(plan.soc, battery).total)


@pytest.mark.parametrize("seed", range(5))
def test_the_segments_cost_what_rainflow_counts(seed):
    """The bound rests on this: with the path given, the programme's wear is that of the hinges."""
    rng = np.random.default_rng(seed)
    soc = np.append(0.5, rng.uniform(0.1, 0.9, 30))
    relaxation = Relaxation(BatteryProblem(np.zeros(30), Battery(1, 1, 1e4), NO_FINE))
    chain, hinges = relaxation.programme(Window.whole(relaxation.problem)), relaxation.hinges
    chain.upper[relaxation.at["piece"], 1:-1], chain.target[0, 1:-1] = 0, np.diff(soc)
    solver = ChainSolver(Chain(*chain))
    cycles = count_cycles(soc)
    beyond = (cycles.depth.to_numpy()[:, None] - hinges.depths).clip(0) @ hinges.weights
    assert (chain.cost * solver.advance(1e-11)).sum() == pytest.approx(
        beyond @ cycles["count"], 1e-5
    )


def test_any_scale_and_any_limits_give_a_feasible_schedule_above_its_bound():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        steps, kw, money = rng.choice([1, 3, 24, 100]), *10 ** rng.uniform(-2, 3, 2)
        low, high, kwh = rng.choice([0, 0.4]), rng.choice([0.5, 1]), kw * 10 ** rng.uniform(-1, 2)
        price, start = money * rng.choice([0, 1, 400, 5000]), rng.choice([low, high, 0.45])
        battery = Battery(kwh, kwh * 10 ** rng.uniform(-2, 1), price, 0.9, 1, start, low, high)
        buy, load = (
            money * rng.normal(0.1, 0.1, steps),
            kw * rng.normal(0, 1, steps) * (seed % 4 > 0),
        )
        limit = [None, 0, kw][seed % 3]
        tariff = Tariff(buy, buy - 0.05 * money, money * rng.choice([0, 10, 1000]), limit)
        hours = rng.choice([None, 6]) if steps < 100 else None
        plan = schedule_on_tariff(battery, tariff, load, final_soc=start, lookahead_hours=hours)
        assert plan.lower_bound <= plan.total_cost + 1e-9 * abs(plan.total_cost)
        assert plan.soc[-1] == pytest.approx(start, abs=1e-5)
        assert (plan.steps.curtailed_kw[plan.power_kw < 0] <= 1e-9 * kw).all()


def test_an_operator_sees_nothing_beyond_the_lookahead_and_does_no_better(site):
    battery, (tariff, load) = Battery(800, 300, 300), site
    plan = schedule_on_tariff(battery, tariff, load, lookahead_hours=12)
    later = np.arange(len(load)) >= 200
    other = replace(tariff, buy_per_kwh=tariff.buy_per_kwh + later)
    changed = schedule_on_tariff(battery, other, load + 500 * later, lookahead_hours=12)
    assert changed.power_kw[:189] == pytest.approx(plan.power_kw[:189], abs=1e-6)
    assert changed.power_kw[189:201] != pytest.approx(plan.power_kw[189:201], abs=1)
    known = schedule_on_tariff(battery, tariff, load, lookahead_hours=len(load))
    assert known.foresight_worth == 0
    assert plan.foresight_worth == pytest.approx(plan.total_cost - known.total_cost)
    assert 0 < plan.foresight_worth < 0.5 * known.saving


def test_a_price_that_comes_into_view_too_late_is_missed():
    tariff = Tariff([0.1, 0.2, 0.2, 0.2, 1], [0.1, 0.2, 0.2, 0.2, 1])
    plan = schedule_on_tariff(replace(IDEAL, power_kw=100), tariff, lookahead_hours=1)
    assert (plan.bill, plan.foresight_worth) == pytest.approx((0, 90))


@pytest.mark.parametrize(
    ("tariff", "options", "words"),
    [
        (Tariff(0.1, 0), {"lookahead_hours": 0.5}, "less than one step"),
        (Tariff(0.1, 0), {"lookahead_hours": 1, "replan_hours": 2}, "at least as long"),
        (Tariff(0.1, 0, export_limit_kw=0), {"final_soc": 0.1}, "within the tariff's limits"),
        (0.3, {}, "must be a Tariff"),
    ],
)
def test_what_cannot_be_scheduled_is_refused(tariff, options, words):
    with pytest.raises(InputError, match=words):
        schedule_on_tariff(Battery(100, 100), tariff, [1, 1], **options)
