import math

import numpy as np
import pytest
from benchmarks import cells

from storagelab import AgingModel, Battery, Fine, InputError, aging_cost, count_cycles
from storagelab.models.aging import daily_aging_cost
from storagelab.models.fines import SHAPES, fine_for

BATTERY = Battery(300, 300)


def test_the_example_of_astm_e1049():
    counts = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2]).groupby("depth")["count"].sum()
    assert counts.to_dict() == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


def test_equal_to_the_rainflow_package_on_flat_and_short_series():
    rainflow = pytest.importorskip("rainflow")
    rng = np.random.default_rng(0)
    series = [rng.integers(0, rng.integers(1, 6), size) / 4 for size in [*range(12)] * 25]
    for soc in [*series, rng.random(500)]:
        assert count_cycles(soc).to_numpy().tolist() == [*map(list, rainflow.extract_cycles(soc))]


def test_end_of_life_and_an_idle_month():
    assert AgingModel().end_of_life_wear == pytest.approx(0.163924, abs=5e-7)
    cost = aging_cost(np.full(721, 0.5), BATTERY)
    assert (round(cost.calendar), cost.cycling) == (1964, 0)
    assert aging_cost(np.full(2881, 0.5), BATTERY, step_hours=0.25).total == pytest.approx(
        cost.total
    )


def test_cost_by_xus_formulas_on_the_peers_cycles():
    rainflow = pytest.importorskip("rainflow")
    soc = np.random.default_rng(1).uniform(0.1, 0.9, 49)
    wear = sum(
        count * math.exp(1.04 * (mean - 0.5)) / (1.4e5 * depth**-0.501 - 1.23e5)
        for depth, mean, count, *_ in rainflow.extract_cycles(soc)
    )
    for day in (soc[:25], soc[24:]):
        wear += 4.14e-10 * 86400 * math.exp(1.04 * (np.trapezoid(day) / 24 - 0.5))
    heat = math.exp(0.0693 * 10 * 298.15 / 308.15)
    cost = aging_cost(soc, BATTERY, model=AgingModel(cell_kelvin=308.15))
    assert cost.total == pytest.approx(300_000 * wear * heat / 0.163924, rel=1e-5)


def test_a_cycle_is_split_over_days_by_its_time():
    soc = np.interp(np.arange(49), [0, 36, 48], [0.1, 0.9, 0.1])
    daily, whole = daily_aging_cost(soc, BATTERY), aging_cost(soc, BATTERY)
    assert list(daily.cycling) == pytest.approx([whole.cycling / 3, 2 * whole.cycling / 3])
    assert daily.calendar.sum() == pytest.approx(whole.calendar)


@pytest.mark.parametrize("calendar_years", [None, 25])
@pytest.mark.parametrize(
    ("years", "a_day", "depth", "fade"), [(10, 1, 0.8, 0.3), (15, 2, 1, 0.4), (5, 3, 0.3, 0.2)]
)
def test_a_warranty_is_used_up_just_as_it_ends(years, a_day, depth, fade, calendar_years):
    cycles = 365 * a_day * years
    model = AgingModel.from_warranty(years, cycles, depth, fade, calendar_years=calendar_years)
    soc = 0.5 + depth / 2 * (-1.0) ** np.arange(2 * cycles + 1)
    used = aging_cost(soc, Battery(1, 1, cost_per_kwh=1), step_hours=12 / a_day, model=model)
    assert model.fade(used.total * model.end_of_life_wear) == pytest.approx(fade)
    xu = aging_cost(soc, BATTERY, step_hours=12 / a_day)
    share_of_time = years / calendar_years if calendar_years else xu.calendar / xu.total
    assert used.calendar == pytest.approx(share_of_time)
    assert model.calendar_life_years() == pytest.approx(years / share_of_time)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"years": 0}, "years must be above 0"),
        ({"cycles": None}, "cycles must be a finite number"),
        ({"depth": 80}, "a share of the energy"),
        ({"end_of_life_fade": 0.7}, "0.3 for a warranty of 70%"),
        ({"calendar_years": 10}, "life at rest, must be above 10"),
    ],
)
def test_a_warranty_in_the_wrong_units_is_refused(wrong, words):
    right = {"years": 10, "cycles": 6000, "depth": 0.8, "end_of_life_fade": 0.3}
    with pytest.raises(InputError, match=words):
        AgingModel.from_warranty(**right | wrong)


@pytest.mark.parametrize(
    "source", ["warranty for one cycle a day", "warranty for two, and life at rest"]
)
def test_a_daily_deep_cycle_lasts_within_a_fifth_of_the_fitted_cells(source):
    ratios = [row[3] for row in cells.lives() if (row[0], row[2]) == (source, cells.DAILY)]
    assert ratios == pytest.approx([1] * 4, abs=0.2)


def test_battery_balance_and_limits():
    battery = Battery(100, 50, charge_efficiency=0.9, discharge_efficiency=0.8)
    assert battery.soc([20, -16]) == pytest.approx([0.5, 0.68, 0.48])
    with pytest.raises(InputError, match="step 1 breaks"):
        battery.soc([40, 10])
    with pytest.raises(InputError, match="energy_kwh must be above 0"):
        Battery(0, 1)
    with pytest.raises(InputError, match=r"soc\[1\] is 50"):
        aging_cost([0.5, 50], battery)


@pytest.mark.parametrize(
    ("shape", "due"), [*zip(SHAPES, [400, 8e4, 1.6e7, 2 * math.e**2], strict=True)]
)
def test_fines_by_hand(shape, due):
    assert Fine(shape, 2)(-200) == pytest.approx(due)
    assert fine_for(-200.0, Fine(shape, 2).tariff(0.5)) == pytest.approx(due / 2)
    assert Fine.averaging(shape, 150, [300, -700])([300, -700]).sum() == pytest.approx(150)
