"""The bill, against hand calculations and SAM's utility-rate module."""

import json

import numpy as np
import pandas as pd
import pytest
from PySAM import Utilityrate5, UtilityRateTools

from storagelab import (
    Battery,
    InputError,
    Period,
    Tariff,
    TimeOfUse,
    read_tariff,
    schedule_on_tariff,
    size_battery,
)

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]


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


def rate(**more):
    summer, winter = [0] * 12 + [2] * 6 + [1] * 6, [0] * 7 + [1] * 17
    return {
        "energyratestructure": [
            [{"rate": 0.08, "adj": 0.01, "sell": 0.02, "unit": "kWh"}],
            [{"rate": 0.14, "sell": 0.03, "unit": "kWh"}],
            [{"rate": 0.31, "sell": 0.05, "unit": "kWh"}],
        ],
        "energyweekdayschedule": [winter] * 5 + [summer] * 4 + [winter] * 3,
        "energyweekendschedule": [[0] * 24] * 12,
        "flatdemandstructure": [[{"rate": 9, "adj": 0.5}], [{"rate": 17}]],
        "flatdemandmonths": [0] * 5 + [1] * 4 + [0] * 3,
        "fixedchargefirstmeter": 40,
        "fixedchargeunits": "$/month",
    } | more


@pytest.mark.parametrize("per_hour", [1, 4])
def test_a_rate_of_the_database_gives_the_bills_of_sam(per_hour, tmp_path):
    """SAM's year has no clock change and begins on a Monday, as 2018 does."""
    net = np.random.default_rng(0).normal(30, 50, 8760 * per_hour)
    apart = json.loads(json.dumps(rate()))  # SAM's converter changes each row in place
    sam = Utilityrate5.default("PVWattsCommercial")
    sam.ElectricityRates.assign(UtilityRateTools.URDBv8_to_ElectricityRates(apart))
    inputs = {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0}
    inputs |= {"ur_metering_option": 2, "ur_monthly_min_charge": 0, "degradation": [0]}
    for name, value in (inputs | {"load": net.clip(0), "gen": (-net).clip(0)}).items():
        sam.value(name, value.tolist() if isinstance(value, np.ndarray) else value)
    sam.execute()
    (path := tmp_path / "rate.json").write_text(json.dumps({"items": [rate()]}))
    ours = read_tariff(path).bill(series(net, "2018-01-01", f"{60 // per_hour}min"))
    assert ours.total.tolist() == pytest.approx(sam.Outputs.year1_monthly_utility_bill_w_sys)


TIMED = {"demandratestructure": [[{"rate": 0}], [{"rate": 5}]]}
TIMED |= dict.fromkeys(
    ("demandweekdayschedule", "demandweekendschedule"), [[0] * 12 + [1] * 12] * 12
)
TIERS = [[{"rate": 0.1, "max": 500}, {"rate": 0.2}]] * 3


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"energyratestructure": TIERS}, r"tiers \(energyratestructure\)"),
        ({"flatdemandstructure": TIERS}, r"tiers \(flatdemandstructure\)"),
        ({"lookbackPercent": 0.8, "mincharge": 10}, "ratchet.*minimum charge"),
        ({"demandratchetpercentage": [0] * 11 + [0.5]}, "ratchet"),
        ({"coincidentratestructure": [[{"rate": 3}]]}, "coincident"),
        (TIMED, "demand charges by time of use"),
        ({"flatdemandunit": "kVA"}, "demand in kVA"),
        ({"dgrules": "Net Metering"}, "Net Metering; give sell_per_kwh"),
        ({"dgrules": "Net Billing Hourly"}, "only for a load in hours"),
        ({"energyweekendschedule": [[3] * 24] * 12}, "periods, 0 to 2"),
        ({"energyratestructure": [["x"]]}, "list of tiers"),
        ({"energyratestructure": [[{"rate": None}]] * 3}, "period 0 of energyrate.* no `rate`"),
        ({"energyratestructure": [[{"adj": 0.1}]] * 3}, "no `rate`"),
        ({"flatdemandstructure": [[{"rate": 9}], [{"Rate": 17}]]}, 'period 1 .*"Rate": 17'),
        ({"flatdemandstructure": [[{"rate": 9, "rider": 2}]] * 2}, r"unknown charge.*\(rider\)"),
        ({"demandstructure": [[{"rate": 9}]]}, r"unknown charge \(demandstructure\)"),
        ({"customercharge": "$12.50"}, r"unknown charge \(customercharge\)"),
        ({"items": [1, 2]}, "holds 2 rates"),
    ],
)
def test_a_part_of_a_rate_that_is_not_modelled_is_refused_by_name(more, words):
    with pytest.raises(InputError, match=words):
        read_tariff(rate(**more))


def test_parts_that_change_nothing_or_are_left_out_on_purpose_are_read():
    idle = {"lookbackpercent": 0, "demandratchetpercentage": [0] * 12, "mincharge": 9}
    seasonal = TIMED | {name: [[1] * 24] + [[0] * 24] * 11 for name in TIMED if "sched" in name}
    fields = rate(**idle, **seasonal, dgrules="Net Metering", fueladjustmentsmonthly=[0.02] * 12)
    tariff = read_tariff(fields, sell_per_kwh=0.04, ignore=["mincharge"])
    assert total(tariff, series([10, -10])) == pytest.approx(1.1 - 0.4 + 10 * 14.5 + 40)


def test_fields_that_describe_a_rate_are_no_charges():
    about = {"label": "5390", "eiaid": 14328, "startdate": 1546300800, "revisions": [1551716562]}
    about |= {"peakkwcapacitymin": 500, "voltageminimum": 2400, "approved": True, "utility": "A 1"}
    assert repr(read_tariff(rate(**about))) == repr(read_tariff(rate()))


def test_a_charge_that_is_left_out_is_named_in_every_result():
    fields = rate(mincharge=9, energyattrs=[{"Rider": "0.002"}])
    tariff, load = read_tariff(fields, ignore=["MinCharge", "lookbackpercent"]), series([10, 30])
    assert tariff.left_out == ("mincharge", "energyattrs")
    plan = schedule_on_tariff(Battery(10, 10), tariff, load)
    sizing = size_battery(tariff, load, energy_kwh=10, power_kw=5)
    results = tariff, tariff.bill(load), plan, plan.bills, sizing, sizing.at(fixed_cost=1)
    for result in (*results, sizing.schedule_of(10, 5)):
        assert "mincharge" in repr(result)


def test_a_period_that_never_holds_is_refused():
    with pytest.raises(InputError, match=r"period 1, at 0\.34 a kWh, never holds"):
        TimeOfUse([Period(0.34, (6, 22)), Period(0.14)])
    with pytest.raises(InputError, match="period 2"):
        TimeOfUse([Period(0.1), Period(0.3, (8, 16)), Period(0.2, (6, 12)), Period(0.4, (12, 18))])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        *(
            ({"rider": x}, "rider")
            for x in ("0.02 per kWh", "$5 per month", "2 cents/kWh", "$5/kW-month")
        ),
        (
            {"flatdemandstructure": [[{"rate": 10, "unit": "kVA"}]], "flatdemandmonths": [0] * 12},
            "kVA",
        ),
    ],
)
def test_a_charge_in_words_or_in_kva_is_refused(more, message):
    hours = [[0] * 24] * 12
    rate = {"energyratestructure": [[{"rate": 0.1}]], "utility": "4 County Electric"}
    rate |= {"energyweekdayschedule": hours, "energyweekendschedule": hours}
    assert not read_tariff(rate).left_out
    with pytest.raises(InputError, match=message):
        read_tariff(rate | more)
