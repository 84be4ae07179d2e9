"""The controller on forecasts: it cannot see the future, and it is good."""

import numpy as np
import pandas as pd
import pytest
from benchmarks.control import CASES, fast_chargers, shares, threshold_rule

from storagelab import (
    Battery,
    DemandCharge,
    InputError,
    Period,
    Ratchet,
    Tariff,
    Times,
    schedule_on_tariff,
    size_battery,
)
from storagelab.models.aging import XU
from storagelab.studies.planning.schedule import Scheduler

TIME = pd.date_range("2024-02-20", "2024-05-10 23:00", freq="h", tz="Europe/Berlin")
BATTERY = Battery(120, 40, cost_per_kwh=100)


def noisy(seed, mean, swing):
    daily = np.sin(2 * np.pi * (TIME.hour.to_numpy() - 10) / 24)
    return pd.Series(
        mean + swing * (daily + np.random.default_rng(seed).normal(0, 0.4, len(TIME))), TIME
    )


def actions(tariff, load):
    scheduler = Scheduler(tariff.on(load), XU, "forecast")
    return scheduler.run(BATTERY, 0.5, bound=False)[0].power_kw


TARIFFS = {
    "a demand charge": Tariff(0.2, 0.05, 12, holidays="DE"),
    "all else": Tariff(
        Period(0.1, tiers=[(300, 0.3)], tier_unit="kWh/kW"),
        0.05,
        demand_per_kw_year=50,
        demand_charges=[DemandCharge(3, tiers=[(80, 9)]), DemandCharge(6, Times((16, 21)))],
        ratchet=Ratchet(0.8),
        netting="month",
        carry_credit=True,
        minimum_per_month=100,
        import_limit_kw=500,
    ),
}


@pytest.mark.parametrize("name", TARIFFS)
@pytest.mark.parametrize("now", ["2024-02-20 05:00", "2024-03-31 12:00", "2024-04-30 23:00"])
def test_another_future_leaves_the_past_actions_as_they_were(name, now):
    load, past = noisy(0, 50, 50), now >= TIME
    first, second = (actions(TARIFFS[name], x) for x in (load, load.where(past, noisy(1, 120, 90))))
    assert np.array_equal(first[past], second[past])
    assert not np.allclose(first[~past], second[~past])


@pytest.mark.parametrize(("hour", "published"), [(13, "2024-03-11"), (None, "2024-03-11 13:00")])
def test_a_market_price_counts_only_once_it_is_published(hour, published):
    price, changed = noisy(2, 0.1, 0.1), TIME >= "2024-03-11 13:00"
    known = pd.Timestamp(published, tz=TIME.tz) - pd.Timedelta(hours=0 if hour is None else 11)
    first, second = (
        actions(Tariff(x, x, published_hour=hour), None) for x in (price, price.mask(changed, -1.0))
    )
    assert np.array_equal(first[known > TIME], second[known > TIME])
    # What is published ahead is acted on ahead.
    assert np.array_equal(first[~changed], second[~changed]) == (hour is None)


def test_days_that_repeat_are_run_nearly_as_well_as_with_foresight():
    load = pd.Series(np.where(TIME.hour.isin([18, 19]), 100.0, 50.0), TIME)
    tariff = Tariff(0.2, 0, 10)
    best, real = (
        schedule_on_tariff(BATTERY, tariff, load, control=x) for x in ("foresight", "forecast")
    )
    assert real.bills["with"].peak_kw.iloc[1:].tolist() == pytest.approx([60] * 3, abs=1.5)
    assert real.foresight_worth == pytest.approx(real.total_cost - best.total_cost)
    assert real.lower_bound == best.lower_bound and real.soc[-1] == pytest.approx(0.5)


def test_the_contracts_switches_hold_in_every_step():
    load, price = noisy(3, 10, 60), noisy(4, 0.2, 0.2)
    power = actions(Tariff(price, price, grid_charging=False, battery_export=False), load)
    assert power.max() > 10 and power.min() < -10
    assert (power <= (-load).clip(0) + 1e-9).all() and (power >= -load.clip(0) - 1e-9).all()


def test_it_beats_the_best_threshold_rule_on_the_example():
    case = CASES["the example"]()
    assert shares(case)["forecast"] > max(0.71, threshold_rule(case) + 0.05)


def spiky(days, first_day=0):
    """100 kW, and 400 kW more for one quarter-hour at a random time of every third day."""
    time = pd.date_range("2021-01-01", periods=96 * days, freq="15min")
    rng = np.random.default_rng(0)
    load, starts = rng.normal(100, 5, len(time)), 96 * np.arange(first_day, days, 3)
    load[starts + rng.integers(8, 96, len(starts))] += 400
    return pd.Series(load, time)


def test_a_reserve_is_kept_for_spikes_far_above_the_usual_errors():
    # Each spike can be cut by the battery's whole power, so each month's peak can.
    plan = schedule_on_tariff(BATTERY, Tariff(0.2, 0, 20), spiky(90), control="forecast")
    cut_kw = plan.bills["without"].peak_kw - plan.bills["with"].peak_kw
    assert cut_kw.tolist() == pytest.approx([BATTERY.power_kw] * 3, abs=0.5)


def test_a_small_battery_has_most_of_its_worth_at_fast_chargers():
    load = fast_chargers(days=90)
    plan = schedule_on_tariff(BATTERY, Tariff(0.2, 0, 18), load, control="forecast")
    assert plan.saving > 0.85 * 3 * 18 * BATTERY.power_kw


def test_the_import_limit_is_kept_from_the_first_spike_on():
    tariff, battery = Tariff(0.2, 0, import_limit_kw=300), Battery(400, 300, cost_per_kwh=150)
    plan = schedule_on_tariff(battery, tariff, spiky(40, first_day=2), control="forecast")
    assert plan.steps.meter_kw.max() == pytest.approx(300)


def test_a_spike_like_none_before_it_is_an_error_that_names_the_forecast():
    tariff, battery = Tariff(0.2, 0, import_limit_kw=300), Battery(400, 300, cost_per_kwh=150)
    with pytest.raises(
        InputError, match="foresight would avoid this, but on forecasts, at 2021-01-31"
    ):
        schedule_on_tariff(battery, tariff, spiky(40, first_day=30), control="forecast")


@pytest.mark.slow
def test_the_search_finds_the_battery_that_takes_whole_spikes():
    # Each kW off the 400 of a spike saves 240 a year, and costs about as much, but only once.
    best = size_battery(Tariff(0.2, 0, 20), spiky(31), cost_per_kwh=280, cost_per_kw=150).best
    assert 280 < best.power_kw < 570


def test_a_size_is_chosen_by_the_forecast_and_has_its_ceiling_beside_it():
    terms = {"energy_kwh": 120, "power_kw": 40}
    tariff, load = TARIFFS["a demand charge"], noisy(0, 100, 50)
    real, best = (
        size_battery(tariff, load, **terms),
        size_battery(tariff, load, control="foresight", **terms),
    )
    assert real.ceiling.to_dict() == best.nearest.to_dict()
    assert 0 < real.nearest.saving_per_year < 0.95 * best.nearest.saving_per_year
    assert "If all were known" in repr(real) and "If all were known" not in repr(best)
    assert real.schedule_of(120, 40).foresight_worth > 0


def test_a_control_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="control must be"):
        size_battery(Tariff(0.2, 0), [1, 2], control="oracle")
    with pytest.raises(InputError, match="window of perfect foresight"):
        schedule_on_tariff(BATTERY, Tariff(0.2, 0), [1, 2], control="forecast", lookahead_hours=2)
