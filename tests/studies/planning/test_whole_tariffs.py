"""Schedules on every kind of term, against a programme that is written apart."""

import numpy as np
import pandas as pd
import pytest

from storagelab import (
    Battery,
    DemandCharge,
    InputError,
    Period,
    Ratchet,
    Tariff,
    TimeOfUse,
    Times,
    schedule_on_tariff,
    size_battery,
)
from tests.studies.planning.reference_programme import least_bill

FREE = Battery(120, 40, cost_per_kwh=0)
IDEAL = Battery(100, 50, 0, 1, 1, initial_soc=0, min_soc=0, max_soc=1)
DEAR_HOURS = 16, 21


def site(seed, step="h", days=36):
    """From the end of January into March, with less load and more sun month by month."""
    start = pd.Timestamp("2024-01-29")
    time = pd.date_range(start, start + pd.Timedelta(days=days), freq=step, inclusive="left")
    rng, hour, month = np.random.default_rng(seed), time.hour.to_numpy(), time.month.to_numpy()
    load = (90 - 15 * month) * (1 + 0.5 * np.sin((hour - 11) / 24 * 2 * np.pi)) + rng.normal(
        0, 9, len(time)
    )
    return pd.Series(load - 45 * month * np.sin((hour - 6) / 12 * np.pi).clip(0), time)


def between(time, start, end):
    return np.asarray((start <= time.hour) & (time.hour < end))


def prices(surcharges=()):
    return TimeOfUse(
        [
            Period(price, hours, tiers=[(kwh, price + more) for kwh, more in surcharges])
            for price, hours in ((0.12, (0, 24)), (0.27, DEAR_HOURS))
        ]
    )


def cases(time):
    """The same terms for `Tariff` and for the reference."""
    evening, morning = between(time, 17, 22), between(time, 7, 12)
    timed = [DemandCharge(9, Times((17, 22))), DemandCharge(4, Times((7, 12)))]
    rising, falling = [(2000, 0.05), (15_000, 0.12)], [(2000, -0.03), (19_000, -0.06)]
    return {
        "a yearly peak": ({"demand_per_kw_year": 120}, {"per_kw_year": 120}),
        "peaks by time of use": (
            {"demand_per_kw_month": 5, "demand_charges": timed},
            {"per_kw": 5, "timed": [(9, evening), (4, morning)]},
        ),
        "a ratchet": (
            {"demand_per_kw_month": 10, "ratchet": Ratchet(0.9, months=2)},
            {"per_kw": 10, "ratchet": (0.9, 2)},
        ),
        "rising tiers of demand": (
            {"demand_charges": [DemandCharge(0.1, tiers=[(95, 12)])]},
            {"per_kw": 0.1, "kw_tiers": [(95, 12)]},
        ),
        "falling tiers of demand": (
            {"demand_charges": [DemandCharge(12, tiers=[(95, 3)])]},
            {"per_kw": 12, "kw_tiers": [(95, 3)]},
        ),
        "rising tiers of energy": ({"buy_per_kwh": prices(rising)}, {"energy_surcharges": rising}),
        "falling tiers of energy": (
            {"buy_per_kwh": prices(falling)},
            {"energy_surcharges": falling},
        ),
        "a minimum": ({"minimum_per_month": 560}, {"minimum": 560}),
        "monthly netting": ({"netting": "month"}, {"netting": "month"}),
        "carried credit": (
            {"netting": "month", "carry_credit": True, "buy_per_kwh": prices(rising)},
            {"netting": "month", "carry_credit": True, "energy_surcharges": rising},
        ),
        "an import limit": ({"import_limit_kw": 108}, {"import_limit_kw": 108}),
        "no charging from the grid": ({"grid_charging": False}, {"grid_charging": False}),
        "no export from the battery": ({"battery_export": False}, {"battery_export": False}),
        "all at once": (
            {"buy_per_kwh": prices(rising), "demand_per_kw_month": 5, "demand_charges": timed}
            | {"ratchet": Ratchet(0.9, 2), "minimum_per_month": 900, "import_limit_kw": 112},
            {"energy_surcharges": rising, "per_kw": 5, "timed": [(9, evening), (4, morning)]}
            | {"ratchet": (0.9, 2), "minimum": 900, "import_limit_kw": 112},
        ),
    }


def both(load, ours, theirs):
    buy = pd.Series(np.where(between(load.index, *DEAR_HOURS), 0.27, 0.12), load.index)
    sell = TimeOfUse([Period(0.03), Period(0.2, DEAR_HOURS)])
    tariff = Tariff(**{"buy_per_kwh": prices(), "sell_per_kwh": sell} | ours)
    best = least_bill(FREE, load, buy, buy.map({0.12: 0.03, 0.27: 0.2}), **theirs)
    return schedule_on_tariff(FREE, tariff, load), best


@pytest.mark.parametrize(("seed", "name"), list(enumerate(cases(site(0).index))))
def test_a_schedule_meets_the_reference_and_its_bound_is_true(seed, name):
    load = site(seed)
    plan, best = both(load, *cases(load.index)[name])
    saving, convex = plan.bill_without - best, "falling" not in name
    assert saving > 100
    assert plan.lower_bound <= best + 1e-3 <= plan.bill + 2e-3
    assert plan.bill - best <= (0.003 if convex else 0.05) * saving
    assert not convex or best - plan.lower_bound <= 0.01 * saving


def test_hourly_netting_has_its_exact_bill_and_a_true_bound():
    plan, best = both(site(0, "15min", 5), {"netting": "hour"}, {"netting": "hour"})
    saving = plan.bill_without - best
    assert best - 0.05 * saving <= plan.lower_bound <= best + 1e-3 <= plan.bill + 2e-3
    assert plan.bill - best <= 0.02 * saving


@pytest.mark.parametrize("control", ["foresight", "forecast"])
def test_no_control_draws_more_than_the_connection_gives(control):
    price = np.tile([0.05] * 6 + [0.4] * 18, 4)
    tariff = Tariff(price, price, import_limit_kw=1000)
    plan = schedule_on_tariff(Battery(4000, 1000, 0), tariff, np.full(96, 929), control=control)
    assert plan.steps.meter_kw.max() == pytest.approx(1000)


@pytest.mark.parametrize("control", ["foresight", "forecast"])
def test_a_load_that_breaks_the_limit_even_with_the_battery_is_an_error_with_its_time(control):
    load = pd.Series([50, 50, 140, 140, 140, 50], pd.date_range("2024-05-06", periods=6, freq="h"))
    full = Battery(100, 50, 0, 1, 1, initial_soc=1, min_soc=0, max_soc=1)
    with pytest.raises(InputError, match=r"at 2024-05-06 04:00 the load of 140 kW .* 100 kW"):
        schedule_on_tariff(full, Tariff(0.1, 0, import_limit_kw=100), load, control=control)


@pytest.mark.parametrize("control", ["foresight", "forecast"])
def test_a_site_that_needs_a_battery_gets_the_cheapest_that_keeps_its_limit(control):
    load, tariff = np.tile([60] * 18 + [130] * 2 + [60] * 4, 6), Tariff(0.2, 0, import_limit_kw=100)
    load[:48] = load[:48].clip(0, 100)  # two days to learn from
    sizing = size_battery(tariff, load, control=control, cost_per_kw=100)
    assert sizing.best.net_present_value < 0 and "to keep the import limit" in sizing.verdict
    # 60 kWh and 30 kW are needed, of 80% usable, when worn by a fifth and after the loss.
    assert 60 / 0.8 / 0.8 / 0.9**0.5 <= sizing.best.energy_kwh <= 150
    assert 30 <= sizing.best.power_kw <= 45
    assert sizing.schedule.steps.meter_kw.max() <= 100 + 1e-6
    with pytest.raises(InputError, match=r"step 66 .* 40 kWh and 20 kW, the largest tried"):
        size_battery(tariff, load, control=control, energy_kwh=[20, 40], power_kw=20)


@pytest.mark.parametrize(("curtail", "bill", "fate"), [(False, 5, "sold"), (True, 0, "curtailed")])
def test_surplus_at_a_negative_price_is_sold_or_curtailed_as_the_result_says(curtail, bill, fate):
    tariff = Tariff(0.3, -0.1, curtail_at_negative_prices=curtail)
    plan = schedule_on_tariff(IDEAL, tariff, [-100, 50], final_soc=0)
    assert plan.bill == pytest.approx(bill, abs=1e-6)
    assert plan.bill_without == pytest.approx(15 + 2 * bill)
    assert plan.steps.meter_kw.min() >= 0 or not curtail
    assert f"surplus is {fate}" in repr(plan)
