"""Community storage against hand calculations, plain loops, brute force and Costa's tables."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from benchmarks.peers import GridModel
from scipy.optimize import brentq

from community.inputs import read_inputs
from community.street import Street, household_loads, on_calendar, pv_energy_kwh
from storagelab import InputError, read_feeder
from storagelab.inputs.params import load_params
from storagelab.studies.community.economics import appraise, commercial_size, imbalance_benefit
from storagelab.studies.community.sizing import size_community_storage, size_from_forecast
from storagelab.studies.community.step_times import best_step_hours, size_with_step_hours
from tests import ROOT

PUBLISHED = ROOT / "data" / "published" / "08_community_storage"
TWO_LEVELS = np.repeat([1.0, 3.0], 48) / 4


def noisy_days(count, seed=0):
    rng = np.random.default_rng(seed)
    sun = np.maximum(np.sin(np.linspace(-np.pi / 2, 3 * np.pi / 2, 96)), 0)
    return rng.gamma(2, 0.5, (count, 96)) - rng.uniform(0, 5, (count, 1)) * sun


def timed(values, start="2021-03-01", freq="15min", tz=None):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq, tz=tz))


@pytest.mark.parametrize(("steps", "swing"), [(1, 12), (2, 0), (3, 4), (96, 0)])
def test_two_levels_by_hand(steps, swing):
    battery = size_community_storage(timed(TWO_LEVELS), steps)
    assert battery.swing_kwh == pytest.approx(swing)
    assert battery.capacity_kwh == pytest.approx(1.2 * swing)


def test_swing_spans_the_extremes_of_different_days():
    battery = size_community_storage(np.r_[TWO_LEVELS, TWO_LEVELS[::-1]], 1)
    assert (battery.swing_kwh, battery.power_kw, battery.cycled_kwh) == pytest.approx((24, 1, 48))


@pytest.mark.parametrize("steps", [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48])
def test_swing_equals_a_pandas_calculation(steps):
    net = timed(noisy_days(9).ravel())
    stored = (net.resample(f"{1440 // steps}min").transform("mean") - net).cumsum()
    swing = size_community_storage(net, steps).swing_kwh
    assert swing == pytest.approx(stored.max() - stored.min())


@pytest.mark.parametrize("steps", [0, -2, 5, 7, 192, 2.5, True, "3", None])
def test_a_step_count_must_divide_the_day(steps):
    with pytest.raises(InputError, match="divides the day"):
        size_community_storage(TWO_LEVELS, steps)


@pytest.mark.parametrize(
    ("net", "cause"),
    [
        (np.ones(100), "whole days"),
        ([], "whole days"),
        (np.ones((96, 2)), "one series"),
        (np.r_[np.ones(95), np.nan], "finite"),
        (timed(np.ones(96), freq="2h"), "an hour or less"),
        (timed(np.ones(96), "2021-03-01 06:00"), "starts at"),
        (timed(np.ones(192), "2021-03-27", tz="Europe/Rome"), "summer time"),
    ],
)
def test_bad_series_are_refused(net, cause):
    with pytest.raises(InputError, match=cause):
        size_community_storage(net, 3)


@pytest.mark.parametrize("efficiency", [0.3, 0.85, 0.999])
def test_levels_with_losses_equal_a_root_finder(efficiency):
    days, one_way = noisy_days(4), np.sqrt(efficiency)
    battery = size_community_storage(days, 3, round_trip_efficiency=efficiency)

    def gain(level, block):
        return np.sum(np.where(level > block, one_way, 1 / one_way) * (level - block))

    levels = [brentq(gain, -10, 10, (block,)) for block in days.reshape(-1, 32)]
    assert battery.promise_kwh[:, ::32].ravel() == pytest.approx(levels)
    assert battery.stored_kwh[:, ::32] == pytest.approx(0, abs=1e-9)
    charge = battery.charge_kwh
    assert -charge[charge < 0].sum() == pytest.approx(efficiency * charge[charge > 0].sum())


def test_a_forecast_equals_a_day_by_day_simulation():
    days, forecast = noisy_days(6), noisy_days(6, seed=1)
    stored = [0.0]
    for day, guess in zip(days, forecast, strict=True):
        promise = np.repeat(guess.reshape(4, 24).mean(axis=1), 24) - stored[-1] / 96
        for promised, used in zip(promise, day, strict=True):
            stored.append(stored[-1] + promised - used)
    assert size_from_forecast(days, forecast, 4).stored_kwh[:, 1:].ravel() == pytest.approx(
        stored[1:]
    )
    assert size_from_forecast(days, days, 4).swing_kwh == size_community_storage(days, 4).swing_kwh
    with pytest.raises(InputError, match="has 5"):
        size_from_forecast(days, forecast[1:], 4)


@pytest.mark.parametrize(("steps", "seasons"), [(1, "aaaa"), (3, "aaaa"), (2, "abab")])
@pytest.mark.parametrize("seed", range(3))
def test_step_hours_equal_brute_force(steps, seasons, seed):
    days, labels, names = noisy_days(4, seed), list(seasons), sorted(set(seasons))
    options = [[0, *inner, 24] for inner in combinations(range(1, 24), steps - 1)]
    plans = (dict(zip(names, plan, strict=True)) for plan in product(options, repeat=len(names)))
    least = min(size_with_step_hours(days, plan, labels).swing_kwh for plan in plans)
    best = best_step_hours(days, steps, labels)
    assert size_with_step_hours(days, best, labels).swing_kwh == pytest.approx(least)


def test_equal_step_hours_give_the_thesis_sizing():
    days = noisy_days(3)
    battery = size_with_step_hours(days, {0: [0, 8, 16, 24]}, [0, 0, 0])
    assert battery.stored_kwh == pytest.approx(size_community_storage(days, 3).stored_kwh)
    for hours in ([0, 16, 8, 24], [0, 8], [0, 7.5, 24], []):
        with pytest.raises(InputError, match="rising from 0 to 24"):
            size_with_step_hours(days, {0: hours}, [0, 0, 0])


def test_classes_of_the_printed_sizes_but_for_two_slips():
    cases, classes = (pd.read_csv(PUBLISHED / f"{name}.csv") for name in ("cases", "classes"))
    slips = []
    for setting, printed in cases.groupby("setting"):
        prices = classes[classes[setting] == 1].set_index("size_class").li_ion_eur
        size_class, _ = commercial_size(printed["size"], prices)
        slips += printed["size"][size_class != printed.size_class].tolist()
    assert slips == [56.91, 40.2]


def test_sizes_on_and_beyond_the_list():
    size_class, price = commercial_size([0, 25, 25.1, 100, 101, 200], pd.Series({100: 7, 25: 2}))
    assert size_class.tolist() == [25, 25, 100, 100, 125, 200]
    assert price.tolist() == [2, 2, 7, 7, 9, 14]


def test_benefit_and_levelised_values_by_hand():
    battery = size_community_storage(TWO_LEVELS, 1)  # stores 12 kWh, then releases them
    up, down = np.repeat([999, 100], 48), np.repeat([50, 999], 48)
    assert imbalance_benefit(battery, up, down) == pytest.approx(1.8)
    row = appraise(1000, 121, 500, 2, 0.1).iloc[0]
    assert row.tolist() == pytest.approx([121 + 110 + 100, 0.331, 1, -0.669])


def test_households_are_whole_week_shifts_of_equal_energy():
    profiles = pd.DataFrame(np.random.default_rng(0).random((365 * 96, 2)))
    loads = household_loads(profiles, 5, 3000)
    assert loads.sum().tolist() == pytest.approx([3000] * 5)
    assert loads[2][672] == loads[0][0] == loads[4].iloc[-672]


def test_years_are_joined_by_date():
    year = timed(np.arange(8760.0), "2021-01-01", "h")
    time = pd.DatetimeIndex(["2023-12-31 23:45", "2024-02-29 01:15", "2024-03-01 00:00"])
    assert on_calendar(year, time).tolist() == [8759, 58 * 24 + 1, 59 * 24]
    with pytest.raises(InputError, match="whole calendar year"):
        on_calendar(year[:100], time)


def test_street_voltages_equal_power_grid_model():
    pytest.importorskip("power_grid_model")
    feeder, pv = read_feeder("community19"), pv_energy_kwh([1000, 0], 20, 0.17, 1.13)
    street = Street(feeder, np.full((2, 18), 0.1), pv, np.arange(18)[::-1])
    p_kw = np.tile(feeder.p_kw, (2, 1))
    p_kw[0, -3:] -= 3.842
    assert street.net_kwh(3) == pytest.approx(p_kw.sum(axis=1) / 4)
    p_kw[:, 4] += [8, -8]
    q_kvar = np.tile(feeder.q_kvar, (2, 1))
    peer = GridModel(feeder).solve(p_kw, q_kvar, "newton_raphson", {"node": ["u_pu"]})
    assert street.flow(3, 5, [2, -2]).voltage_pu == pytest.approx(peer["node"]["u_pu"], abs=1e-7)
    with pytest.raises(InputError, match="19 PV systems"):
        street.net_kwh(19)


def test_the_lecture_lays_a_typical_year_of_sun_beside_a_real_load(tmp_path, monkeypatch):
    (own := tmp_path / "data" / "own").mkdir(parents=True)
    monkeypatch.setattr("storagelab.inputs.own.own_path", lambda name, key: own / name)
    typical, real = (pd.date_range(year, periods=8760, freq="h") for year in ("2001", "2023"))
    sun = {"Month": typical.month, "Day": typical.day, "Hour": typical.hour}
    watts = 50 * typical.month * (typical.hour == 12)
    pd.DataFrame(sun | {"ghi": watts}).to_csv(own / "sun.csv", index=False)
    pd.Series(8, real, name="load").to_csv(own / "load.csv")
    changes = {
        "community.own.irradiance": {"files": "sun.csv", "unit": "W/m2"},
        "community.own.load": {"files": "load.csv", "unit": "kW"},
        "community.every_nth_day": 1,
    }
    case = read_inputs(load_params(changes).community)
    assert case.dates.equals(real[::24])
    assert case.data["load"].sum() == pytest.approx(8 * 8760)
    daily_wh = case.data["irradiance"].reshape(-1, 96).sum(axis=1) / 4
    assert daily_wh == pytest.approx(50 * case.dates.month.to_numpy())
