"""Reading made-up rates in the forms of OpenEI's Utility Rate Database."""

import json

import pytest

from storagelab import Battery, InputError, read_tariff, schedule_on_tariff, size_battery
from tests.studies.planning.test_tariff import series, total

ALWAYS = [[0] * 24] * 12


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


def plain(*tiers, **more):
    """One period of energy, at 0.1 unless its tiers are given."""
    fields = {"energyratestructure": [list(tiers) or [{"rate": 0.1}]]}
    return fields | {"energyweekdayschedule": ALWAYS, "energyweekendschedule": ALWAYS} | more


def flat(*tiers, **more):
    return plain({"rate": 0}, flatdemandstructure=[list(tiers)], flatdemandmonths=[0] * 12, **more)


TIMED = {"demandratestructure": [[{"rate": 0}], [{"rate": 5}]], "demandweekendschedule": ALWAYS}
TIMED |= {"demandweekdayschedule": [[0] * 12 + [1] * 6 + [0] * 6] * 12}


def test_the_terms_merge_months_and_hours():
    fields = rate(**TIMED, lookbackpercent=0.8, lookbackmonths=[0] * 5 + [1] * 3 + [0] * 4)
    assert read_tariff(fields).terms[:5] == [
        "Buy, a kWh: 0.09 (other times); 0.14 (7–24 h Mon–Fri Jan–May, Oct–Dec and 18–24 h Mon–Fri "
        "Jun–Sep); 0.31 (12–18 h Mon–Fri Jun–Sep)",
        "Sell, a kWh: 0.02 (other times); 0.03 (7–24 h Mon–Fri Jan–May, Oct–Dec and 18–24 h "
        "Mon–Fri Jun–Sep); 0.05 (12–18 h Mon–Fri Jun–Sep)",
        "Demand: 9.5 a kW and month, Jan–May, Oct–Dec; 17 a kW and month, Jun–Sep; 5 a kW and "
        "month, 12–18 h Mon–Fri",
        "Ratchet: 80% of the highest peak in Jun–Aug of the last 11 months",
        "Fixed: 40 a month",
    ]


def test_a_night_is_one_period():
    night = [[1] * 6 + [0] * 16 + [1] * 2] * 12
    fields = {"energyratestructure": [[{"rate": 0.24653}], [{"rate": 0.1}]]}
    tariff = read_tariff(fields | {"energyweekdayschedule": night, "energyweekendschedule": night})
    assert tariff.terms[0] == "Buy, a kWh: 0.24653 (other times); 0.1 (22–6 h)"


@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: [x], lambda x: json.dumps({"items": [x]})])
def test_the_forms_of_a_file(wrap, tmp_path):
    (path := tmp_path / "rate.json").write_text(json.dumps(wrap(rate())))
    assert read_tariff(path).terms == read_tariff(rate()).terms


@pytest.mark.parametrize(
    ("fields", "due"),
    [
        (plain({"rate": "0.1", "adj": "0.02"}), 12),
        (plain({"adj": 0.1}), 10),
        (plain({"rate": 0.1, "max": 30}, {"rate": 0.2, "max": 50}), 3 + 14),
        (plain({"rate": 0.1, "max": 1e38}, {"rate": 9}), 10),
        (plain({"rate": 9, "max": 0}, {"rate": 0.1}), 10),
        (plain({"rate": 0.1, "max": 1, "unit": "kWh/kW"}, {"rate": 0.2, "unit": "kWh"}), 6 + 8),
        (plain(energyratestructure=[[{"rate": 0.1}], [{"unit": "kWh"}]]), 10),
        (plain(fueladjustmentsmonthly=[0.02, None] + [0] * 10), 12),
        (plain(fixedchargefirstmeter=3, fixedchargeunits="$/day", fixedmonthlycharge=90), 10 + 6),
        (plain(mincharge=8, minchargeunits="$/day", minmonthlycharge=240), 16),
        (plain(mincharge=360, minchargeunits="$/year", minmonthlycharge=20), 30),
        (plain(mincharge=40), 40),
        (flat({"rate": 2}, flatdemandunit="kW daily"), 2 * 60 * 2),
        (flat({"rate": 2, "unit": "hp"}), 2 * 60 / 0.7457),
        (flat({"rate": 0, "max": 50}, {"rate": 3}, demandunits="kVA"), 30),
        ({"flatdemandstructure": [[{"rate": 2}]]}, 120),
    ],
)
def test_two_hours_round_midnight_by_hand(fields, due):
    assert total(read_tariff(fields), series([40, 60], "2024-01-15 23:00")) == pytest.approx(due)


def test_two_demand_periods_at_one_price_have_a_peak_each():
    fields = plain({"rate": 0}, **TIMED) | {"demandratestructure": [[{"rate": 5}]] * 2}
    assert total(read_tariff(fields), series([10, 20], "2024-01-15 11:00")) == 150


@pytest.mark.parametrize(
    ("more", "own", "dues"),
    [
        ({}, {}, [1, 3]),
        ({"dgrules": "Net Billing Instantaneous"}, {"sell_per_kwh": 0.05}, [1 - 1.5, 3 - 0.5]),
        ({"dgrules": "Net Billing Hourly"}, {"sell_per_kwh": 0.05}, [-1, 3 - 0.5]),
        ({"dgrules": "Net Metering"}, {}, [0, 0]),
        ({"usenetmetering": True}, {}, [0, 0]),
        ({"dgrules": "Net Metering"}, {"sell_per_kwh": 0.05}, [-1, 2]),
        (plain({"rate": 0.1, "sell": 0.05}, dgrules="Net Metering"), {}, [-1, 2]),
        ({"dgrules": "Net Metering"}, {"carry_credit": False, "buy_per_kwh": 1}, [-20, 20]),
        ({"dgrules": "Net Metering"}, {"sell_per_kwh": [0.05] * 6}, [1 - 1.5, 3 - 0.5]),
    ],
)
def test_the_rules_for_exports(more, own, dues):
    load = series([20, -60, 60, 0, -20, 0], "2024-01-31 23:00", "30min")
    assert read_tariff(plain() | more, **own).bill(load).total.tolist() == pytest.approx(dues)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (plain(demandreactivepowercharge=0.4), "charge for reactive power"),
        (plain(coincidentratestructure=[[{"rate": 3}]]), "coincident demand charge"),
        (flat({"rate": 1}, flatdemandunit="kVA"), "1 kVA is taken as 1 kW"),
        (flat({"rate": 1}, flatdemandunit="hp daily"), "1 hp is taken as 0.7457 kW"),
        (plain(dgrules="Buy All Sell All"), "separate meter for generation"),
        (plain(**TIMED, lookbackpercent=0.8), "ratchet on demand by time of use"),
        (plain({"rate": 1, "max": 9, "sell": 1}, {"rate": 2}), "sell beyond the first tier"),
        (flat({"rate": 1}, lookbackpercent=0.5, demandratchetpercentage=[0.6] * 12), "its place"),
    ],
)
def test_what_a_battery_cannot_be_judged_on_is_named(fields, words):
    (left_out,) = read_tariff(fields).left_out
    assert words in left_out


@pytest.mark.parametrize("more", [{"lookbackpercent": 80}, {"demandratchetpercentage": [0.8] * 12}])
def test_a_ratchet_as_a_share_or_in_percent(more):
    assert str(read_tariff(rate(**more)).ratchet) == "80% of the highest peak of the last 11 months"


def test_the_users_terms_lie_over_the_rate():
    own = {"holidays": ["2024-01-15"], "import_limit_kw": 50, "grid_charging": False}
    own |= {"demand_per_kw_month": 1, "fixed_per_month": 0, "left_out": "tax"}
    tiered = [[{"rate": 9, "max": 5}, {"rate": 7}]] * 2
    tariff = read_tariff(rate(flatdemandstructure=tiered, demandreactivepowercharge=1), **own)
    assert total(tariff, series([10], "2024-01-15 12:00")) == pytest.approx(0.9 + 10)
    assert (tariff.import_limit_kw, tariff.grid_charging) == (50, False)
    assert tariff.left_out == ("charge for reactive power", "tax")
    with pytest.raises(InputError, match="no import_limit, but"):
        read_tariff(rate(), import_limit=50)
    with pytest.raises(InputError, match="power_factor must be at most 1"):
        read_tariff(rate(), power_factor=90)


def test_a_load_in_steps_shorter_than_the_demand_window_is_refused():
    with pytest.raises(InputError, match="means of 30 min"):
        read_tariff(rate(demandwindow=30)).bill(series([1, 2], step="15min"))


MIXED = {"rate": 1, "max": 200, "unit": "kWh/kW"}, {"rate": 2, "max": 900, "unit": "kWh"}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (rate(energyweekendschedule=[[3] * 24] * 12), "periods, 0 to 2"),
        (rate(energyweekendschedule=None), "energyweekendschedule must hold 12 by 24"),
        (rate(flatdemandmonths=[0] * 11), "flatdemandmonths must hold 12"),
        (plain("x"), "list of tiers"),
        (plain({"rate": None}), "period 0 of energyrate.* no `rate`"),
        (plain({"rate": "cheap"}), "rate must be a number"),
        (plain({"rate": 1}, {"rate": 2}), "`max` of each tier but the last"),
        (plain({"rate": 1, "max": 9}, {"rate": 2, "max": 5}, {"rate": 3}), "must rise"),
        (plain({"rate": 1, "max": 9, "unit": "therms"}, {"rate": 2}), "unit 'therms'"),
        (plain(*MIXED, {"rate": 3}), "mix kWh/kW and kWh"),
        (flat({"Rate": 17}), r"in flatdemandstructure \(Rate\)"),
        (flat({"rate": 9, "rider": 2}), r"unknown charge.*\(rider\)"),
        (flat({"rate": 1, "adj": -2}), "period 0 of flatdemandstructure.* at least 0"),
        (flat({"rate": 1}, flatdemandunit="MW"), "unit 'MW'"),
        (rate(demandstructure=[[{"rate": 9}]]), r"unknown charge \(demandstructure\)"),
        *(
            (rate(rider=x), "rider")
            for x in ("$12.50", "0.02 per kWh", "2 cents/kWh", "$5/kW-month")
        ),
        (rate(dgrules="Feed-in"), "dgrules must be one of"),
        (rate(mincharge=5, minchargeunits="$/week"), "minchargeunits must be"),
        (rate(mincharge=-5), "mincharge must be at least 0"),
        (rate(lookbackpercent=800), "lookbackpercent must be at most 100"),
        (rate(lookbackpercent=0.8, lookbackmonths=[1]), "lookbackmonths must hold"),
        (rate(fueladjustmentsmonthly=0.1), "each of the 12 months"),
        ({"items": [1, 2]}, "holds 2 rates"),
        ({"name": "A"}, "detail=full"),
    ],
)
def test_what_is_unknown_or_malformed_is_refused_by_name(fields, words):
    with pytest.raises(InputError, match=words):
        read_tariff(fields)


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
