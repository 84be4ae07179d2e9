"""Made-up rates of the database, billed here and by SAM's utility-rate module.

SAM's year has no clock change and begins on a Monday, as 2018 does. Its converter skips fuel
adjustments, daily demand prices, kVA, hp and `demandratchetpercentage`, so `for_sam` spells them
out. Two things are tested by hand instead: fixed and minimum charges for each day, as SAM gives
every month 365/12 days; and a monthly with a yearly minimum, as SAM adds both shortfalls in full.
"""

import copy

import numpy as np
import pandas as pd
import pytest

from storagelab import read_tariff

Utilityrate5 = pytest.importorskip("PySAM.Utilityrate5")
UtilityRateTools = pytest.importorskip("PySAM.UtilityRateTools")

DAYS = pd.period_range("2018-01", periods=12, freq="M").days_in_month.to_numpy()
KW = {"kW": 1, "kVA": 0.9, "hp": 0.7457}
# Where the first tier ends, in each unit, so that most months pass it.
TIER_ENDS = {"kWh": 9000, "kWh daily": 300, "kWh/kW": 60, "kWh/kW daily": 2}
TIER_ENDS |= {"kWh/kVA": 55, "kWh/hp": 45}
DEMAND_UNITS = [*KW, *(f"{unit} daily" for unit in KW)]
NET_METERING_IN_MONEY, NET_BILLING, TWO_METERS = 1, 2, 4


def net_load(rng, per_hour, exports):
    """With exports, the summer months have more surplus than load."""
    time = pd.date_range("2018", periods=8760 * per_hour, freq=f"{60 // per_hour}min")
    load = rng.uniform(25, 90, 12)[time.month - 1] * rng.gamma(8, 1 / 8, len(time))
    sun = np.sin((time.hour - 6) * np.pi / 12).to_numpy().clip(0)
    season = np.sin(time.day_of_year * np.pi / 365).to_numpy() ** 4
    return pd.Series(load - exports * 330 * sun * season, time)


def tiers(rng, low, high, end, count, **more):
    listed = [
        {"rate": rng.uniform(low, high), "adj": rng.uniform(-low, low) / 2, "max": end * n, **more}
        for n in range(1, count + 1)
    ]
    del listed[-1]["max"]
    return listed


def schedule(rng, by_hour=True):
    hours = [[7, 5, 6, 6], [8, 6, 7, 3], [2, 9, 9, 4]] if by_hour else [[24]] * 3
    seasons = [np.repeat(rng.integers(0, 3, len(runs)), runs) for runs in hours]
    return [seasons[n].tolist() for n in (0, 0, 1, 1, 1, 2, 2, 2, 2, 1, 0, 0)]


def made_up(seed, rules, sells, energy_tiers=3, by_hour=True):
    """Every field is there; the seed goes through their units and forms."""
    rng = np.random.default_rng(seed)
    unit, end = list(TIER_ENDS.items())[seed % 6]
    flat, timed = DEMAND_UNITS[seed % 6], DEMAND_UNITS[(seed + seed // 6 + 1) % 6]

    def demand(unit):
        scale = 1 / 30 if "daily" in unit else 1
        return [tiers(rng, 3 * scale, 15 * scale, 60, 3) for _ in range(3)]

    energy = [
        tiers(rng, 0.05, 0.3, end, energy_tiers, unit=unit, sell=sells * rng.uniform(0.01, 0.05))
        for _ in range(3)
    ]
    weekdays = schedule(rng, by_hour)
    ratchets = [
        {"lookbackpercent": 0.8, "lookbackrange": int(rng.integers(11, 13))},
        {"lookbackPercent": 0.9, "lookbackMonths": (rng.random(12) < 0.5).tolist()},
        {"demandratchetpercentage": rng.uniform(0.5, 1, 12).tolist()},
        {},
    ]
    minimums = [
        {"mincharge": 9000, "minchargeunits": "$/month"},
        {"mincharge": 200_000, "minchargeunits": "$/year"},
        {"minmonthlycharge": 8000} if seed % 2 else {"annualmincharge": 170_000},
        {},
        {},
    ]
    fixed = [
        {"fixedchargefirstmeter": 70, "fixedchargeunits": "$/month", "fixedchargeeaaddl": 9},
        {"fixedchargefirstmeter": 900, "fixedchargeunits": "$/year"},
        {"fixedmonthlycharge": 55},
    ]
    return {
        "energyratestructure": energy,
        "energyweekdayschedule": weekdays,
        "energyweekendschedule": schedule(rng) if by_hour else weekdays,
        "fueladjustmentsmonthly": rng.uniform(-0.01, 0.02, 12).tolist(),
        "flatdemandstructure": demand(flat),
        "flatdemandmonths": rng.integers(0, 3, 12).tolist(),
        "flatdemandunit": flat,
        "demandratestructure": demand(timed),
        "demandweekdayschedule": schedule(rng),
        "demandweekendschedule": schedule(rng),
        "demandrateunit": timed,
        "demandwindow": 15,
        "demandreactivepowercharge": 0.4,
        "coincidentratestructure": [[{"rate": 2}]],
        "coincidentrateschedule": [[0] * 24] * 12,
        "dgrules": rules,
        **ratchets[seed % 4],
        **minimums[seed % 5],
        **fixed[seed % 3],
    }


def for_sam(rate):
    """The same rate in kW and plain prices, with a period of its own for each month."""
    rate = {key.lower(): value for key, value in copy.deepcopy(rate).items()}

    def energy(period, month):
        power = period[0]["unit"].removeprefix("kWh/")
        for tier in period:
            tier["adj"] += rate["fueladjustmentsmonthly"][month]
            if power in KW:
                tier |= {"unit": "kWh/kW", "max": tier.get("max", 1e38) / KW[power]}
        first = period[0]
        return [x | {"sell": first["sell"] or first["rate"] + first["adj"]} for x in period]

    def demand(period, month, unit):
        kw, days = KW[unit.split()[0]], DAYS[month] if "daily" in unit else 1
        return [
            {"rate": (x["rate"] + x["adj"]) * days / kw, "max": x.get("max", 1e38) * kw}
            for x in period
        ]

    for name, convert, unit in [
        ("energyratestructure", energy, ()),
        ("demandratestructure", demand, [rate["demandrateunit"]]),
        ("flatdemandstructure", demand, [rate["flatdemandunit"]]),
    ]:
        rate[name] = [convert(copy.deepcopy(x), m, *unit) for m in range(12) for x in rate[name]]
    for name in (name for name in rate if "week" in name or name == "flatdemandmonths"):
        rate[name] = (np.transpose(rate[name]) + 3 * np.arange(12)).T.tolist()
    return rate


def run_sam(inputs):
    sam = Utilityrate5.new()
    for name, value in inputs.items():
        sam.value(name, value)
    sam.execute()
    return {name: np.array(x) for name, x in sam.Outputs.export().items() if "monthly" in name}


def with_ratchet(inputs, shares, months, load):
    """Last year's peaks were this year's.

    With a ratchet, SAM bills every time-of-use period for the ratcheted peak of the whole month.
    Ours keep their own peaks. So SAM first gives those charges without the ratchet, and they then
    go on the first watt of the flat charge.
    """
    timed = run_sam(inputs)["year1_monthly_dc_tou_with_system"]
    flat = [[month, 1, 0.001, 1000 * charge] for month, charge in enumerate(timed)]
    flat += [[month, tier + 1, *rest] for month, tier, *rest in inputs["ur_dc_flat_mat"]]
    return inputs | {
        "ur_dc_flat_mat": sorted(flat),
        "ur_dc_tou_mat": [[*row[:3], 0] for row in inputs["ur_dc_tou_mat"]],
        "ur_enable_billing_demand": 1,
        "ur_billing_demand_minimum": 0,
        "ur_billing_demand_lookback_period": months,
        "ur_billing_demand_lookback_percentages": [[100 * share, 1] for share in shares],
        "ur_dc_billing_demand_periods": [[period, 1] for period in range(1, 37)],
        "ur_yearzero_usage_peaks": load.groupby(load.index.month).max().clip(0).tolist(),
    }


def sams_bills(rate, load, option):
    """The monthly bills, and their parts for demand."""
    rate = for_sam(rate)
    shares = rate.pop("lookbackpercent", 0) * np.array(rate.pop("lookbackmonths", [1] * 12))
    shares, months = rate.get("demandratchetpercentage", shares), rate.pop("lookbackrange", 11)
    inputs = {
        "ur_monthly_fixed_charge": rate.get("fixedmonthlycharge", 0),
        "ur_monthly_min_charge": rate.get("minmonthlycharge", 0),
        "ur_annual_min_charge": rate.get("annualmincharge", 0),
        **UtilityRateTools.URDBv8_to_ElectricityRates(rate),
        "ur_metering_option": option,
        "analysis_period": 1,
        "inflation_rate": 0,
        "system_use_lifetime_output": 0,
        "degradation": [0],
        "load": load.clip(0).tolist(),
        "gen": (-load).clip(0).tolist(),
    }
    out = run_sam(with_ratchet(inputs, shares, months, load) if any(shares) else inputs)
    demand = sum(out[f"year1_monthly_dc_{kind}_with_system"] for kind in ("fixed", "tou"))
    return out["year1_monthly_utility_bill_w_sys"], demand


def compare(rate, load, option):
    ours = read_tariff(rate, power_factor=KW["kVA"]).bill(load)
    total, demand = sams_bills(rate, load, option)
    assert ours.demand.to_numpy() == pytest.approx(demand, rel=1e-3)
    if "carried" in ours:
        total[-1] += ours.carried.sum()  # SAM pays out in December the credit that here lapses
    assert ours.total.to_numpy() == pytest.approx(total, rel=1e-3)
    return ours


def load_of(seed, exports):
    return net_load(np.random.default_rng([seed, 1]), (1, 4)[seed // 2 % 2], exports)


@pytest.mark.parametrize("seed", range(12))
def test_a_load_without_exports(seed):
    """SAM gives each period its share of every tier when it nets by the month."""
    rules = ["Net Metering", "Net Billing Hourly", "Net Billing Instantaneous"][seed // 4]
    compare(made_up(seed, rules, sells=True), load_of(seed, False), NET_METERING_IN_MONEY)


@pytest.mark.parametrize("seed", range(12, 24))
def test_net_metering_with_credit_in_money(seed):
    rate = made_up(seed, "Net Metering", sells=False)
    assert compare(rate, load_of(seed, True), NET_METERING_IN_MONEY).carried.any()


@pytest.mark.parametrize("seed", range(24, 36))
def test_net_billing(seed):
    """SAM then fills the tiers in the order of time, as we do if a month has one period."""
    form = {"energy_tiers": 1} if seed < 30 else {"by_hour": False}
    rate = made_up(seed, "Net Billing Instantaneous", sells=True, **form)
    for first, *others in rate["energyratestructure"]:
        for tier in others:
            tier["sell"] = first["sell"]
    assert compare(rate, load_of(seed, True), NET_BILLING).sales.any()


@pytest.mark.parametrize("seed", [3, 14, 18, 19])
def test_hourly_net_billing_takes_energy_from_hours_and_peaks_from_quarters(seed):
    rate, load = made_up(seed, "Net Billing Hourly", True, energy_tiers=1), load_of(seed, True)
    ours = read_tariff(rate, power_factor=KW["kVA"]).bill(load)
    total, demand = sams_bills(rate, load.resample("h").mean(), NET_BILLING)
    expected = total - demand + sams_bills(rate, load, NET_BILLING)[1]
    assert ours.total.to_numpy() == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("seed", [3, 15])
def test_the_load_meter_of_buy_all_sell_all(seed):
    """Without a ratchet, whose charge SAM doubles when there are two meters."""
    rate = made_up(seed, "Buy All Sell All", sells=True, energy_tiers=1)
    compare(rate, load_of(seed, False), TWO_METERS)


@pytest.mark.parametrize("months", [1, 4])
def test_a_short_ratchet_once_it_no_longer_reaches_last_year(months):
    """Into last year SAM looks one month further back than it does within this one."""
    rate = made_up(4, "Net Metering", sells=False) | {"lookbackrange": months}
    ours = read_tariff(rate, power_factor=KW["kVA"]).bill(load := load_of(4, False))
    total, _ = sams_bills(rate, load, NET_METERING_IN_MONEY)
    assert ours.total.to_numpy()[months + 1 :] == pytest.approx(total[months + 1 :], rel=1e-3)
