"""Peaks, ratchets, tiers, netting, minimums and holidays, against hand calculations."""

import dataclasses
import datetime

import numpy as np
import pandas as pd
import pytest

from storagelab import DemandCharge, InputError, Period, Ratchet, Tariff, TimeOfUse, Times
from tests.studies.planning.test_tariff import series, total

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def monthly(values, start="2023-01-01"):
    """Whole months, in each of which the first hour alone has this power."""
    edges = pd.date_range(start, periods=len(values) + 1, freq="MS")
    time = pd.date_range(edges[0], edges[-1], freq="h", inclusive="left")
    return pd.Series(values, edges[:-1], float).reindex(time, fill_value=0)


def bills(tariff, load, prorate=False):
    return pytest.approx(tariff.on(load, prorate=prorate).bills().total.tolist())


def test_a_yearly_peak_starts_afresh_a_year_after_the_first_step():
    load = monthly([10] * 11 + [30, 20, 5], "2023-07-01")
    assert bills(Tariff(0, 0, demand_per_kw_year=120), load) == [300] * 12 + [200] * 2


@pytest.mark.parametrize("prorate", [False, True])
def test_a_year_from_the_middle_of_a_month_pays_for_its_peak_once(prorate):
    load = series([10] * 8760, "2022-01-15")
    paid = Tariff(0, 0, demand_per_kw_year=120).on(load, prorate=prorate).bills().total
    assert (len(paid), paid.sum()) == (13, pytest.approx(1200))


def test_a_yearly_peak_within_some_times_is_spread_over_all_months():
    charge = DemandCharge(120, Times(months=[1, 2]), every="year")
    assert bills(Tariff(0, 0, demand_charges=charge), monthly([10, 20, 90])) == [200] * 3


def test_each_demand_charge_has_its_own_peak_and_tiers():
    charges = [
        DemandCharge(10, [Times((8, 9)), Times((11, 11.5))], tiers=[(20, 4), (25, 1)]),
        DemandCharge(3, Times((9, 11), ["sat"])),
        DemandCharge(0.5, per_day=True),
    ]
    load = series([90, 10, 50, 60, 30, 70], "2024-01-15 07:00")
    assert total(Tariff(0, 0, 2, demand_charges=charges), load) == 180 + (200 + 20 + 5) + 45


def test_a_step_across_the_turn_of_a_month_pays_the_season_that_it_begins_in():
    load = series([100, 10], "2024-05-31 23:30")
    assert bills(Tariff(0, 0, [1] * 5 + [7] * 7), load) == [100, 70]


@pytest.mark.parametrize(("day", "peak"), [("2024-03-31", 6), ("2024-10-27", 8)])
def test_a_demand_period_follows_the_clock_through_its_changes(day, peak):
    tariff = Tariff(0, 0, demand_charges=DemandCharge(1, Times((6, 7))))
    assert total(tariff, series(range(1, 13), day, tz="Europe/Berlin")) == peak


@pytest.mark.parametrize(
    ("ratchet", "billed"),
    [
        (Ratchet(0.5, 2), [20, 20, 100, 50, 50, 10, 10, 10, 10, 10, 10, 40]),
        (Ratchet(0.5), [50, 50, 100] + [50] * 9),
        (Ratchet([0] * 11 + [0.75]), [30, 30, 100] + [30] * 8 + [40]),
    ],
)
def test_a_ratchet_takes_the_months_before_the_first_from_a_year_later(ratchet, billed):
    assert (
        bills(Tariff(0, 0, 1, ratchet=ratchet), monthly([10, 10, 100] + [10] * 8 + [40])) == billed
    )


def test_a_ratchet_raises_tiers_by_the_kw_but_no_peak_by_time_of_use():
    buy = Period(1, tiers=[(0.1, 0)], tier_unit="kWh/kW")
    tariff = Tariff(buy, 0, demand_charges=DemandCharge(2, Times((0, 6))), ratchet=Ratchet(0.5))
    assert bills(tariff, monthly([100, 10])) == [10 + 200, 5 + 20]


def test_each_period_has_its_share_of_every_tier():
    buy = [Period(1, tiers=[(50, 2)]), Period(10, (1, 2), tiers=[(50, 30)])]
    assert total(Tariff(buy, 0), series([75, 25])) == 75 * 1.5 + 25 * 20


def test_a_part_of_a_month_has_its_part_of_tiers_and_minimums_if_prorated():
    load = series([1] * 72, "2024-04-01")
    tiered = Tariff(Period(1, tiers=[(500, 2)]), 0)
    assert (bills(tiered, load), bills(tiered, load, True)) == ([72], [50 + 44])
    assert bills(Tariff(Period(1, tiers=[(20, 2)], tier_unit="kWh daily"), 0), load) == [60 + 24]
    assert bills(Tariff(0, 0, minimum_per_month=50, minimum_per_day=1), load, True) == [5 + 3]
    assert bills(Tariff(0, 0, minimum_per_year=1200), load, True) == [10]
    assert bills(Tariff(0, 0, demand_per_kw_year=1200), load, True) == [10]


def test_minimums_include_the_fixed_charge_and_the_months_count_towards_the_year():
    tariff = Tariff(1, 0, fixed_per_month=5, minimum_per_month=20, minimum_per_year=360)
    assert bills(tariff, monthly([0, 25, 0, 50], "2023-11-01")) == [20, 40, 20, 55]


def test_an_hour_is_netted_on_the_clock_and_its_peak_is_not():
    load = series([40, -80, 60, -20], "2024-01-15 00:00", "30min")
    tariff = Tariff(1, 0.5, 10, netting="hour")
    assert total(tariff, load) == -10 + 20 + 600
    assert total(tariff, load.shift(freq="30min")) == 20 - 5 - 5 + 600


def test_the_repeated_hour_of_autumn_is_netted_by_itself():
    load = series([0] * 4 + [10, 10, -10, -10], "2024-10-27", "30min", "Europe/Berlin")
    assert total(Tariff(1, 0, netting="hour"), load) == 10


def test_a_month_nets_each_period_by_itself():
    tariff = Tariff([Period(1), Period(3, (2, 4))], 0.5, netting="month")
    assert total(tariff, series([30, -10, 10, -50])) == 20 - 20


def test_credit_pays_for_energy_alone_and_lapses_after_december():
    tariff = Tariff(1, 1, fixed_per_month=5, netting="month", carry_credit=True)
    table = tariff.bill(monthly([-30, 10, -5, 10, -8, 20], "2023-10-01"))
    assert table.total.tolist() == pytest.approx([5, 5, 5, 15, 5, 17])
    assert table.carried.tolist() == pytest.approx([30, -10, 5, 0, 8, -8])


@pytest.mark.parametrize(
    ("holidays", "due"),
    [(None, 130), ("DE", 130), ("de-by", 10), ([datetime.date(2025, 1, 6)], 10), ([], 130)],
)
def test_a_holiday_is_a_sunday_for_energy_and_demand(holidays, due):
    demand = DemandCharge(10, Times(weekdays=WORKDAYS))
    buy = [Period(1), Period(3, weekdays=WORKDAYS)]
    tariff = Tariff(buy, 0, demand_charges=demand, holidays=holidays)
    assert total(tariff, series([10, 0], "2025-01-06 00:00", tz="Europe/Berlin")) == due


def test_curtailing_at_negative_prices():
    prices, load = series([-2, 1, -1]), series([-10, -10, 10])
    assert total(Tariff(prices, prices), load) == 20 - 10 - 10
    assert total(Tariff(prices, prices, curtail_at_negative_prices=True), load) == -10 - 10


def test_loads_without_dates():
    assert total(Tariff(0, 0, demand_per_kw_year=120), np.full(8760, 10)) == pytest.approx(1200)
    assert total(Tariff(0, 0, demand_per_kw_year=120), [10, 5]) == pytest.approx(100)
    assert total(Tariff(1, 0, minimum_per_year=10_000), np.ones(8760)) == pytest.approx(10_000)
    assert total(Tariff(1, 0, netting="month", minimum_per_day=2), [10, -4]) == 6
    hourly = Tariff(1, 0, netting="hour")
    assert hourly.bill([10, -4, -4, 2], step_hours=0.5).total.sum() == 3


def test_terms_may_be_plain_dicts_and_lists():
    buy = [{"per_kwh": 1, "tiers": [[50, 2]]}, {"per_kwh": 3, "hours": [7, 9], "months": 2}]
    demand = [{"per_kw": 4, "during": {"hours": [0, 6], "weekdays": WORKDAYS}}]
    tariff = Tariff(buy, list(buy), 1, demand_charges=demand, ratchet={"share": 0.5, "months": 1})
    load = monthly([100, -10], "2024-01-01")
    assert bills(tariff, load) == [150 + 100 + 400, -10 + 50]
    assert bills(dataclasses.replace(tariff, sell_per_kwh={"per_kwh": 0}), load) == [650, 50]
    assert tariff.terms[:2] == [
        "Buy, a kWh: 1, 2 above 50 kWh (other times); 3 (7–9 h Feb)",
        "Sell, a kWh: the price to buy, at its first tier",
    ]


def test_tiers_alone_can_make_a_price_depend_on_the_weekday():
    assert TimeOfUse([Period(1), Period(1, weekdays="sun", tiers=[(5, 2)])]).by_weekday


PER_KW = Period(1, tiers=[(5, 2)], tier_unit="kWh/kW")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"buy_per_kwh": {"price": 1}}, "buy_per_kwh: period 1: a Period has no price"),
        ({"buy_per_kwh": [{"hours": [1, 2]}]}, "needs its per_kwh"),
        ({"buy_per_kwh": [{"per_kwh": 1}, 2]}, "period 2: each Period must be"),
        ({"buy_per_kwh": {"per_kwh": 1, "hours": [[1, 2], 3]}}, "an hour must be"),
        ({"buy_per_kwh": {"per_kwh": 1, "months": datetime.date(2024, 1, 1)}}, "months must list"),
        ({"buy_per_kwh": {"per_kwh": 1, "tiers": [500, 2]}}, "tiers must list pairs"),
        ({"buy_per_kwh": {"per_kwh": 1, "tiers": [[5, 2], [5, 3]]}}, "must be above 5"),
        ({"buy_per_kwh": {"per_kwh": 1, "tier_unit": "MWh"}}, "tier_unit must be"),
        ({"buy_per_kwh": [PER_KW, Period(1)]}, "period 1, at 1 a kWh, never holds"),
        ({"sell_per_kwh": PER_KW}, "sell_per_kwh can have no tiers"),
        ({"demand_charges": [5]}, "must be a DemandCharge"),
        ({"demand_charges": {"per_kw": -1}}, "per_kw must be at least 0"),
        ({"demand_charges": {"per_kw": 1, "every": "week"}}, "every must be"),
        ({"demand_charges": {"per_kw": 1, "per_day": "no"}}, "per_day must be a bool"),
        ({"demand_charges": {"per_kw": 1, "during": [16, 21]}}, "must be a Times"),
        ({"demand_per_kw_year": -1}, "demand_per_kw_year must be at least 0"),
        ({"ratchet": {"share": 0.8}}, "needs a charge on each month's peak"),
        ({"ratchet": {"share": 80}}, "0.8 for 80%"),
        ({"ratchet": {"share": [0.5, [0.5]]}}, "one number or 12"),
        ({"ratchet": {"share": 0.8, "months": 1.5}}, "whole number"),
        ({"ratchet": 0.8}, "must be a Ratchet"),
        ({"minimum_per_day": -1}, "minimum_per_day must be at least 0"),
        ({"netting": "year"}, "netting must be one of"),
        ({"netting": "month", "sell_per_kwh": [1, 2]}, "only at flat prices"),
        ({"holidays": "Atlantis"}, "no holidays are known"),
        ({"holidays": "DE-XX"}, "no holidays are known"),
        ({"holidays": ["25.12.2025"]}, "dates such as"),
        ({"grid_charging": "no"}, "grid_charging must be a bool"),
        ({"import_limit_kw": -1}, "import_limit_kw must be at least 0"),
        ({"published_hour": 25}, "published_hour must be at most 24"),
    ],
)
def test_a_bad_term_is_refused_with_its_cause(terms, words):
    with pytest.raises(InputError, match=words):
        Tariff(**{"buy_per_kwh": 1, "sell_per_kwh": 0} | terms)


@pytest.mark.parametrize(
    ("tariff", "load", "words"),
    [
        (Tariff(1, 0, demand_charges=DemandCharge(1, Times((6, 7)))), [1, 2], "time index"),
        (Tariff(1, 0, netting="month"), np.ones(8760), "time index"),
        (Tariff(1, 0, netting="hour"), series([1, 2], step="45min"), "steps of 45 min"),
        (Tariff(PER_KW, 0, demand_minutes=30), series([1, 2], step="15min"), "means of 30"),
    ],
)
def test_a_load_that_a_term_cannot_be_laid_on_is_refused(tariff, load, words):
    with pytest.raises(InputError, match=words):
        tariff.bill(load)
