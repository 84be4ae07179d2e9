"""Datasheets, money, sizes and sites."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from benchmarks import cells

import storagelab as lab
from storagelab import AgingModel, Battery, Feeder, InputError, Investment, Service, Tariff
from storagelab.core.workspace import template
from storagelab.inputs.params import load_params
from storagelab.studies.planning.investment import appraise
from tariffs.inputs import read_site

with_foresight = partial(lab.size_battery, control="foresight")
CELL = AgingModel.from_datasheet(6000, 0.8, 15)
DAYS = pd.date_range("2023-04-01", periods=7 * 24, freq="h")
EVENING = Tariff(pd.Series(np.where(DAYS.hour // 4 == 4, 0.5, 0.1), DAYS), 0)
FLAT = pd.Series(10.0, DAYS)
LINE = Feeder([1, 2, 3], [0, 100, 100], [0, 0, 0], [1, 2], [2, 3], [1, 1], [0, 0], 10)


@pytest.mark.parametrize(
    "sheet", [(6000, 0.8, 15, 0.2), (3000, 1, 10, 0.3), (20_000, 0.3, 25, 0.4)]
)
def test_a_datasheet_gives_back_its_two_lives(sheet):
    cycles, depth, years, fade = sheet
    model, battery = AgingModel.from_datasheet(*sheet), Battery(1, 1, cost_per_kwh=1)
    path = 0.5 + depth / 2 * (-1.0) ** np.arange(2 * cycles + 1)
    assert lab.aging_cost(path, battery, model=model).cycling == pytest.approx(1)
    rest = np.full(365 * years + 1, 0.5)
    assert lab.aging_cost(rest, battery, step_hours=24, model=model).total == pytest.approx(1)
    assert model.fade(model.end_of_life_wear) == pytest.approx(fade)


@pytest.mark.parametrize(
    "sheet", [(6000, 80, 15), (0, 0.8, 15), (6000, 0.8, 0), (6000, 0.8, 15, 0.8)]
)
def test_a_datasheet_in_the_wrong_units_is_refused(sheet):
    with pytest.raises(InputError):
        AgingModel.from_datasheet(*sheet)


def test_the_manual_gives_the_errors_against_fitted_cells():
    page = (template() / "docs/sizing.md").read_text(encoding="utf-8")
    ratios = np.array([row.measured for row in cells.run()]).reshape(-1, 5)
    for row in ratios:
        assert " | ".join(f"{ratio:.2f}" for ratio in row) in page


def test_money_by_hand():
    row = appraise(Service(10, 5, 500, 500, 2.5), Investment(60, 20, 100, 5, 0.1), CELL)
    worth = 450 / 1.1 + 450 / 1.1**2 + 225 / 1.1**2.5
    assert row["net_present_value"] == pytest.approx(worth - 800)
    assert row["payback_years"] == pytest.approx(800 / 450)
    assert 2 < row["discounted_payback_years"] < 2.5
    assert row["break_even_per_kwh"] == pytest.approx((worth - 200) / 10)
    assert appraise(Service(10, 5, 500, 500, 2.5), Investment(200), CELL)["payback_years"] == np.inf


def test_savings_fade_with_the_capacity():
    row = appraise(Service(1, 1, 100, 80, 10), Investment(0, discount_rate=0), CELL)
    capacity = 1 - CELL.fade(CELL.end_of_life_wear * np.linspace(0, 1, 1001)).mean()
    assert row["net_present_value"] == pytest.approx(1000 * capacity, rel=2e-3)


@pytest.fixture(scope="module")
def evening():
    return lab.size_battery(EVENING, FLAT, cost_per_kwh=300, cost_per_kw=100, aging=CELL)


def test_the_search_finds_the_size_that_carries_the_dear_hours(evening):
    """Four hours of 10 kW need 53 kWh when new. More gives shallower cycles, and a longer life."""
    grid = {"energy_kwh": [40, 55, 70, 85, 100, 130], "power_kw": [7, 10, 14]}
    listed = lab.size_battery(EVENING, FLAT, cost_per_kwh=300, cost_per_kw=100, aging=CELL, **grid)
    assert evening.best.net_present_value > 0.99 * listed.best.net_present_value
    assert evening.best.energy_kwh > 53
    assert evening.best.power_kw == listed.best.power_kw == 10
    assert not evening.at_edge
    assert evening.best.saving_per_year == pytest.approx(365 * 40 * (0.5 - 0.1 / 0.9), rel=0.01)
    assert evening.schedule.soc[-1] == pytest.approx(evening.schedule.soc[0])
    assert "7 days scaled to a year" in repr(evening)


def test_aging_is_not_charged_twice(evening):
    row = evening.at(discount_rate=0).table.loc[evening.best.name]
    least, most = row.life_years * row[["saving_when_worn", "saving_per_year"]] - row.investment
    assert least - 1e-6 <= row.net_present_value <= most + 1e-6


def test_none_is_built_above_the_break_even_price_and_one_below(evening):
    price = evening.break_even_per_kwh
    assert evening.at(cost_per_kwh=0.99 * price).best is not None
    dear = lab.size_battery(EVENING, FLAT, cost_per_kwh=1.02 * price, cost_per_kw=100, aging=CELL)
    assert dear.best is dear.schedule is None
    assert dear.verdict.startswith("Build none. The first to pay")
    again = lab.size_battery(
        EVENING, FLAT, cost_per_kwh=0.99 * dear.break_even_per_kwh, cost_per_kw=100, aging=CELL
    )
    assert again.best is not None


def test_a_flat_price_never_pays_and_a_small_list_is_at_its_edge():
    assert "even if its cells were free" in lab.size_battery(Tariff(0.3, 0.1), FLAT).verdict
    small = lab.size_battery(
        EVENING, FLAT, cost_per_kwh=100, energy_kwh=[5, 10], power_kw=[1, 5, 9]
    )
    assert small.at_edge
    assert "largest energy" in small.warnings[0]


def test_the_search_reaches_small_peaks_of_a_large_load_and_tall_ones_of_a_small():
    terms = {"cost_per_kwh": 280, "cost_per_kw": 150, "fixed_cost": 10_000, "aging": CELL}
    large = 50_000 + 100 * np.isin(np.arange(168), [40, 64])
    small = pd.Series(
        5 + 600 * (np.arange(192) % 96 == 50), pd.date_range("2024", periods=192, freq="15min")
    )
    for load, by_hand in ((large, (140, 100)), (small, (250, 590))):
        found = with_foresight(Tariff(0.2, 0, 10), load, **terms).best
        size = dict(zip(("energy_kwh", "power_kw"), by_hand, strict=True))
        listed = with_foresight(Tariff(0.2, 0, 10), load, **terms, **size).best
        assert found.net_present_value > 0.8 * listed.net_present_value > 0
        assert found.life_years <= 15 + 1e-9


def test_build_none_names_a_real_size_and_other_prices_get_theirs():
    home = pd.Series(0.5 - 4 * np.sin((DAYS.hour - 6) * np.pi / 12).to_numpy().clip(0), DAYS)
    dear = lab.size_battery(Tariff(0.3, 0.08), home, cost_per_kwh=2000, also_per_kwh=[250])
    cheap = lab.size_battery(Tariff(0.3, 0.08), home, cost_per_kwh=250)
    assert dear.best is None and dear.nearest.energy_kwh > 0.9
    assert dear.at(cost_per_kwh=250).best.net_present_value > 0.85 * cheap.best.net_present_value


def test_trading_alone_takes_the_power_of_its_connection():
    prices = EVENING.buy_per_kwh
    sizing = lab.size_battery(Tariff(prices, prices, export_limit_kw=300), cost_per_kwh=200)
    assert sizing.best.power_kw == 300
    assert "connection sets the power" in repr(sizing)


def test_a_week_with_a_demand_charge_counts_twelve_months():
    load = FLAT + 20 * (DAYS.hour == 12)
    sizing = with_foresight(
        Tariff(0, 0, 10), load, energy_kwh=100, power_kw=5, cost_per_kwh=1, aging=CELL
    )
    assert sizing.best.saving_per_year == pytest.approx(5 * 10 * 12)


def test_the_price_of_wear_that_is_found_does_as_well_as_any_of_a_scan():
    rng = np.random.default_rng(0)
    prices = pd.Series(0.15 + 0.1 * np.sin(DAYS.hour / 2) + rng.normal(0, 0.04, len(DAYS)), DAYS)
    tariff, values = Tariff(prices, prices), []
    found = lab.size_battery(tariff, energy_kwh=100, power_kw=50, aging=CELL).schedule_of(100, 50)
    for price in (found.battery.cost_per_kwh, 0, 100, 200, 400, 800, 1600):
        battery = replace(found.battery, cost_per_kwh=price)
        plan = lab.schedule_on_tariff(battery, tariff, final_soc=0.5, aging=CELL)
        used = lab.aging_cost(plan.soc, Battery(1, 1, 1), model=CELL).total * 365 / 7
        service = Service(100, 50, *[plan.saving * 365 / 7] * 2, min(1 / used, 15))
        values.append(appraise(service, Investment(0), CELL)["net_present_value"])
    assert values[0] > 0.99 * max(values) > 1.1 * values[1]


@pytest.fixture(scope="module")
def may():
    """A fortnight of the example, and its tariff with all money times a factor."""
    load = read_site(load_params().tariffs).net_load_kw["2016-05-02":"2016-05-15"]
    buy = np.where((load.index.hour >= 7) & (load.index.hour < 21), 0.26, 0.16)

    def size(factor=1, **options):
        tariff = Tariff(factor * buy, factor * 0.06, factor * 12)
        return with_foresight(tariff, load, cost_per_kwh=factor * 280, aging=CELL, **options)

    return size


def value_of(sizing, size=(250, 88)):
    return sizing.table.set_index(["energy_kwh", "power_kw"]).net_present_value[size]


def test_a_sizes_value_depends_on_that_size_alone(may):
    one, close = {"energy_kwh": 250, "power_kw": 88}, 0.002 * 250 * 280
    alone = may(**one)
    assert value_of(may(energy_kwh=[60, 250], power_kw=[20, 88])) == value_of(alone)
    assert value_of(may(power_kw=88), (250, 88)) == value_of(alone)
    assert value_of(may(150, **one)) / 150 == pytest.approx(value_of(alone), abs=close)
    assert value_of(may(lookahead_hours=72, **one)) < value_of(alone) + close
    terms = {"discount_rate": 0.15, "upkeep_per_kwh_year": 20}
    assert value_of(alone.at(**terms)) == pytest.approx(value_of(may(**one, **terms)), abs=close)


def noon_peaks(first, end):
    time = pd.date_range(first, end, freq="h", inclusive="left")
    return pd.Series(np.where(time.hour == 12, 100.0, 50.0), time)


@pytest.mark.parametrize(
    "period", [("2023-02", "2023-03"), ("2023-07", "2023-08"), ("2024-02-20", "2024-03-05")]
)
def test_any_period_saves_twelve_demand_charges_a_year(period):
    size = {"energy_kwh": 100, "power_kw": 20}
    sizing = with_foresight(Tariff(0, 0, 20), noon_peaks(*period), aging=CELL, **size)
    assert sizing.table.saving_per_year[0] == pytest.approx(12 * 20 * 20)


def test_a_flat_price_saves_nothing_with_a_lookahead():
    sizing = lab.size_battery(Tariff(1, 1), FLAT, lookahead_hours=24, energy_kwh=10, power_kw=3)
    assert sizing.table.saving_per_year[0] == 0


@pytest.mark.parametrize(("name", "values"), [("power_kw", [20, 1500]), ("energy_kwh", [30, 9000])])
def test_each_listed_value_is_searched_as_if_it_stood_alone(name, values):
    tariff, load = Tariff(0.2, 0, 20), 4 * noon_peaks("2023-01-01", "2023-01-08")
    alone, both = (
        lab.size_battery(tariff, load, aging=CELL, cost_per_kw=200, **{name: listed})
        for listed in (values[:1], values)
    )
    assert set(alone.services) < set(both.services)
    assert both.best.net_present_value == alone.best.net_present_value > 0


def test_other_terms_find_a_size_beyond_those_tried():
    dear = lab.size_battery(EVENING, FLAT, cost_per_kwh=3000, energy_kwh=None, aging=CELL)
    terms = {"cost_per_kwh": 100, "fixed_cost": 30_000}
    other, fresh = dear.at(**terms), lab.size_battery(EVENING, FLAT, aging=CELL, **terms)
    tried = lab.BatterySizing(dear.services, other.investment, CELL)
    assert other.best.net_present_value > tried.table.net_present_value.max()
    assert other.best.net_present_value == pytest.approx(fresh.best.net_present_value, rel=0.01)
    sizes = ["energy_kwh", "power_kw"]
    assert other.table.loc[dear.table.index, sizes].equals(dear.table[sizes])
    assert other.schedule.battery.energy_kwh == other.best.energy_kwh


def test_workers_change_no_result():
    sizes = {"energy_kwh": [20, 40], "power_kw": [5, 10]}
    one, two = (lab.size_battery(EVENING, FLAT, workers=n, **sizes).table for n in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_sites_by_hand():
    """At 10 kV a branch of 1 ohm loses P²/10⁵ kW. The battery takes the far load off both."""
    sites = lab.rank_sites(LINE, [200], [-100], step_hours=0.5)
    assert sites.table.index.tolist() == [3, 2, 1]
    assert sites.table.loss_kwh.tolist() == pytest.approx([0.05, 0.1, 0.25], rel=0.01)
    assert sites.without.lowest_pu == pytest.approx(0.997, abs=1e-4)
    assert "hours_overloaded" not in sites.table


def test_an_overload_outranks_losses_and_a_failed_flow_is_no_number():
    load = pd.DataFrame({3: [0, 500], 1: [0, 0], 2: [0, 0]})
    assert lab.rank_sites(LINE, load, [150, -150]).best == (3,)
    rated = replace(LINE, rating_kva=[600, 100])
    sites = lab.rank_sites(rated, load, [150, -150])
    assert sites.table.hours_overloaded.to_dict() == {2: 1, 1: 1, 3: 2}
    assert sites.without.highest_loading == pytest.approx(5, rel=0.02)
    assert lab.rank_sites(LINE, [200], [20_000]).failed == (3,)
    with pytest.raises(lab.SolveError):
        lab.rank_sites(LINE, [200], [20_000], buses=[3])


def test_buses_that_the_model_cannot_tell_apart_tie():
    close = replace(LINE, r_ohm=[1, 1e-4])
    sites = lab.rank_sites(close, [200], [-100])
    assert sites.table["rank"].tolist() == [1, 1, 3]
    assert sites.verdict.startswith("Buses 2, 3 tie")
    assert lab.rank_sites(close, [200], [-100], tie=0).best == (3,)


def test_a_table_of_loads_equals_their_spread_sum_and_labels_count():
    feeder, time = lab.read_feeder("case33"), pd.date_range("2024", periods=3, freq="15min")
    share, power = np.array([0.3, 1, 0.6]), pd.Series([200, -300, 0], time)
    whole = lab.rank_sites(feeder, pd.Series(share * feeder.p_kw.sum(), time), power)
    table = pd.DataFrame(np.outer(share, feeder.p_kw), time, feeder.buses)
    for load in (table.iloc[:, ::-1], table.to_numpy()):
        pd.testing.assert_frame_equal(lab.rank_sites(feeder, load, power).table, whole.table)
    with pytest.raises(InputError, match="same period"):
        lab.rank_sites(feeder, table, power.shift(freq="1D"))
    with pytest.raises(InputError, match="same number of steps"):
        lab.rank_sites(feeder, [1, 2], [1])


@pytest.fixture
def site(tmp_path, monkeypatch):
    (own := tmp_path / "data/own").mkdir(parents=True)
    monkeypatch.setattr("storagelab.core.workspace.working_copy", lambda: tmp_path)
    time = pd.date_range("2024-03-30 06:00", periods=192, freq="15min", tz="Europe/Rome")
    pd.Series(2.0, time.tz_localize(None).rename("time"), name="x").to_csv(own / "meter.csv")
    hours = pd.date_range("2024-03-30 06:00", periods=60, freq="h", tz="UTC", name="time")
    pd.Series(10.0 * hours.hour, hours, name="x").to_csv(own / "spot.csv")
    load = {"files": "meter.csv", "unit": "kWh", "tz": "Europe/Rome", "column": None}

    def read(**tariff):
        changes = {"tariffs": {"load": load, "pv": None, "tariff": tariff}}
        return read_site(load_params(changes, template() / "params.yaml").tariffs)

    return read


def test_a_price_file_joins_the_meter_on_its_clock_and_step(site):
    found = site(buy={"files": "spot.csv", "unit": "EUR/MWh", "factor": 2, "add_per_kwh": 0.1})
    assert set(found.net_load_kw) == {8}
    assert found.tariff.buy_per_kwh["2024-03-31 12:15"] == pytest.approx(2 * 0.1 + 0.1)
    assert "leaves out 2.08% of tariffs.load" in found.notes[0]


def test_a_running_total_is_no_load(site, tmp_path):
    meter = pd.read_csv(path := tmp_path / "data/own/meter.csv", index_col=0)
    (meter.cumsum() + 35_000).to_csv(path)
    with pytest.raises(InputError, match=r"tariffs\.load.*cumulative"):
        site()


@pytest.mark.parametrize(
    ("tariff", "words"),
    [
        ({"buy": [{"per_kwh": 1, "hours": [7, 9]}]}, "tariffs.tariff.buy: no period has a price"),
        ({"urdb": "rate.json"}, "has its own prices"),
        ({"sell": None}, "give both"),
        ({"buy": {"files": "spot.csv", "unit": "kW"}}, "but price"),
    ],
)
def test_a_tariff_in_the_parameters_is_refused_by_its_key(site, tariff, words):
    with pytest.raises(InputError, match=words):
        site(**tariff)
