"""Prices, periods and plain bills, against hand calculations."""

import numpy as np
import pandas as pd
import pytest

from storagelab import InputError, Period, Tariff, TimeOfUse


def series(values, start="2024-01-15", step="h", tz=None):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=step, tz=tz), float)


def total(tariff, load):
    return tariff.bill(load).total.sum()


def test_a_bill_by_hand_over_the_turn_of_a_month():
    load = series([40, 80, -100, 20], "2024-01-31 23:00", "30min")
    bill = Tariff(0.3, 0.1, 10, export_limit_kw=60, fixed_per_month=5, fixed_per_day=1).bill(load)
    assert bill.to_numpy().tolist() == [[80, 18, 0, 800, 6, 824], [20, 3, -3, 200, 6, 206]]
    assert bill.index.astype(str).tolist() == ["2024-01", "2024-02"]


def test_months_are_those_of_the_local_clock():
    load = series([100, 50], "2024-01-31 22:00", tz="UTC")
    assert total(Tariff(0, 0, 1), load) == 100
    assert total(Tariff(0, 0, 1), load.tz_convert("Europe/Berlin")) == 150


@pytest.mark.parametrize(("day", "night_hours"), [("2024-03-31", 5), ("2024-10-27", 7)])
@pytest.mark.parametrize("step", ["5min", "15min", "h"])
def test_periods_follow_the_clock_through_its_changes(day, night_hours, step):
    time = pd.date_range(day, f"{day} 23:59", freq=step, tz="Europe/Berlin")
    tariff = Tariff(TimeOfUse([Period(0), Period(1, (0, 6)), Period(100, (6, 7))]), 0)
    assert total(tariff, pd.Series(1.0, time)) == pytest.approx(night_hours + 100)


def test_periods_wrap_round_midnight_split_a_step_and_keep_to_their_days():
    price = TimeOfUse([Period(1), Period(3, (22.5, 1), ["fri"], [1])])
    time = pd.date_range("2024-01-19 21:00", periods=4, freq="h")
    assert price.at(time, 1).tolist() == [1, 2, 3, 1]
    assert price.at(time + pd.Timedelta(days=14), 1).tolist() == [1] * 4


def test_prices_go_by_their_labels_whatever_their_zone_step_and_span():
    prices = series([1, 2, 3, 4], "2024-01-15 00:00", tz="UTC")
    load = series([4] * 4, "2024-01-15 02:30", "15min", "Europe/Rome")
    assert total(Tariff(prices, 0), load) == 2 + 2 + 3 + 3
    assert Tariff(prices, 0).on([1, 1, 1, 1]).time[0] == prices.index[0]


def test_a_part_of_a_month_pays_in_full_unless_it_is_prorated():
    load, tariff = series([10] * 24 * 3, "2024-04-01", tz="Europe/Rome"), Tariff(0, 0, 7)
    assert total(tariff, load) == 70
    assert tariff.on(load, prorate=True).bills().total.sum() == pytest.approx(7)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Tariff(np.nan, 0), "buy_per_kwh must be a finite"),
        (lambda: Tariff(0.1, None), "sell_per_kwh must be a finite"),
        (lambda: Tariff(series([1, np.nan]), 0), "every value must be finite"),
        (lambda: Tariff(1, 0, -1), "at least 0"),
        (lambda: Tariff(1, 0, [1, 2]), "12 from January"),
        (lambda: Tariff(1, 0, export_limit_kw=-5), "export_limit_kw must be at least 0"),
        (lambda: Tariff(1, 0).on(), "a price must be a series"),
        (lambda: Tariff(series([1, 2]), series([1, 2, 3])).on(), "same period"),
        (lambda: Tariff(series([1, 2]), series([1, 2], "2024-02")).bill([0, 0]), "same period"),
        (lambda: Tariff([1, 2], 0).bill([1, 2, 3]), "has 2 steps"),
        (lambda: Tariff(series([1, 2]), 0).bill(series([1, 2, 3])), "needs prices from"),
        (lambda: Tariff(series([1, 2], tz="UTC"), 0).bill(series([1, 2])), "time zone"),
        (lambda: Tariff(series([1] * 8, step="15min"), 0).bill(series([1, 2])), "whole steps"),
        (lambda: Tariff(series([1] * 8), 0).bill(series([1, 2], "2024-01-15 00:30")), "within"),
        (lambda: Tariff(1, 0).bill(series([1, 2], step="D")), "5 to 60"),
        (lambda: Tariff(1, 0, 1).bill(np.ones(8760)), "go by month"),
        (lambda: Tariff(1, 0, 1, demand_minutes=15).bill(series([1, 2], step="5min")), "means"),
        (lambda: Tariff(TimeOfUse([Period(1)]), 0).bill([1]), "needs a time index"),
        (lambda: TimeOfUse([Period(1, (0, 7))]), "7:00 on a Monday in January"),
        (lambda: Period(1, (7.3, 9)), "7:30 as 7.5"),
        (lambda: Period(1, weekdays=[1]), "mon, tue"),
        (lambda: Period(1, months=[0]), "months must list"),
    ],
)
def test_what_cannot_be_billed_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_period_that_never_holds_is_refused():
    with pytest.raises(InputError, match=r"period 1, at 0\.34 a kWh, never holds"):
        TimeOfUse([Period(0.34, (6, 22)), Period(0.14)])
    with pytest.raises(InputError, match="period 2"):
        TimeOfUse([Period(0.1), Period(0.3, (8, 16)), Period(0.2, (6, 12)), Period(0.4, (12, 18))])
