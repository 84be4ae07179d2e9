"""Notebooks on a planner's export and feeder, through params.yaml alone."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from storagelab.core.errors import StageError
from storagelab.pipeline.stage import run_stage
from storagelab.report.files import csv_bytes
from tests.scratch import smoke_copy

pytestmark = pytest.mark.slow
COLUMN = r"=Load $\nope$ <b>[x](y)</b>"
LOAD = {"files": "load.csv", "unit": "MWh", "tz": "Europe/Rome"}
PLANT = {"plant": {"feeder": "street", "load": LOAD, "generators": []}}
BUSES = (
    "bus,p_kw,q_kvar,base_kv\n100,0,0,11\n20,300,90,11\n35,200,60,11\n7,400,120,11\n8,100,30,11\n"
)
BRANCHES = "from_bus,to_bus,r_ohm,x_ohm\n100,20,0.5,0.4\n35,20,0.9,0.5\n20,7,1.2,0.9\n7,8,1,0.6\n"


def read_results(path):
    return pd.read_csv(path).rename(columns=lambda name: name.split(" [")[0])


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = smoke_copy(tmp_path_factory.mktemp("own"), workers=1)
    time = pd.date_range("2024-03-01", "2024-04-10", freq="30min", tz="Europe/Rome")
    noise = np.random.default_rng(0).normal(0, 40, len(time))
    mwh = (600 + 250 * np.sin(time.hour * np.pi / 12) + noise) / 2000
    export = pd.Series(mwh, time.strftime("%d/%m/%Y %H:%M").rename("Ora"), name=COLUMN)
    export.to_csv(folder / "data/own/load.csv", sep=";", decimal=",", float_format="%.5f")
    (street := folder / "data/own/street").mkdir()
    (street / "buses.csv").write_text(BUSES)
    (street / "branches.csv").write_text(BRANCHES)
    return folder


def test_from_an_export_to_a_decision(copy):
    changes = {"planning.feeder": "street", "planning.load": LOAD | {"column": COLUMN}}
    run_stage("11_your_own_data", copy, changes | {"planning.battery.cost_per_kwh": 100})
    results = copy / "figures/11_your_own_data"
    load = pd.read_csv(results / "load.csv")
    assert list(load) == ["time", "load_kw"]
    assert load.iloc[:, 1].mean() == pytest.approx(600, abs=5)
    assert r"\<b\>\[x\](y)" in (results / "README.md").read_text(encoding="utf-8")
    decision = read_results(results / "decision.csv").set_index("item").value
    assert decision["size (kWh)"] > 0
    assert decision["bus"] in (20, 35, 7, 8)
    assert pd.read_csv(results / "schedule.csv").stored_kwh.max() <= decision["size (kWh)"]


def test_the_page_says_build_none_with_its_warnings_and_names_no_bus_without_a_feeder(copy):
    changes = {"planning.load": LOAD | {"column": COLUMN}, "planning.battery.cost_per_kwh": 9000}
    run_stage("11_your_own_data", copy, changes | {"planning.sizes_kwh": [200]})
    page = (copy / "figures/11_your_own_data/README.md").read_text(encoding="utf-8")
    opening = page.split("**You will learn**")[0]
    for words in ("**Build none.**", "days scaled to a year", "No feeder is given"):
        assert words in opening
    assert "case33" not in page
    assert not (copy / "figures/11_your_own_data/sites.csv").exists()


def test_a_meter_a_price_file_and_a_feeder_give_one_page(copy):
    time = pd.date_range("2024-02-28", "2024-04-12", freq="h", tz="UTC")
    prices = pd.Series(np.where(time.hour % 12 < 6, -20, 400), time.rename("time"), name="price")
    prices.to_csv(copy / "data/own/prices.csv")
    spot = {"files": "prices.csv", "unit": "EUR/MWh"}
    tariff = {"buy": spot | {"add_per_kwh": 0.05}, "sell": spot, "demand_per_kw_month": 0}
    changes = {"load": LOAD | {"column": COLUMN}, "pv": None, "tariff": tariff, "feeder": "street"}
    run_stage("12_prices_and_tariffs", copy, {"tariffs": changes})
    results = copy / "figures/12_prices_and_tariffs"
    opening = (results / "README.md").read_text(encoding="utf-8").split("**You will learn**")[0]
    for words in ("**Build 140 kWh with 50 kW.**", "edge of the search", "The feeder then loses"):
        assert words in opening
    steps = read_results(results / "schedule.csv")
    assert set(steps.buy_per_kwh) == {0.03, 0.45}
    assert steps.battery_kw[steps.buy_per_kwh > 0.4].max() <= 0

    (prices + 10).to_csv(copy / "data/own/prices.csv")  # so the kept sizings must not be used
    run_stage("12_prices_and_tariffs", copy, {"tariffs": changes})
    assert set(read_results(results / "schedule.csv").buy_per_kwh) == {0.04, 0.46}


@pytest.mark.parametrize("name", ["02_aging_aware_dispatch", "04_centrality_siting"])
def test_a_study_on_own_data_makes_no_claims(copy, name):
    run_stage(name, copy, PLANT | {"dispatch.first_day": 2, "siting.first_day": 2})
    assert json.loads((copy / "figures" / name / "verdicts.json").read_bytes()) == []
    assert "say nothing about the paper" in (copy / "figures" / name / "README.md").read_text(
        "utf-8"
    )


def test_a_short_series_is_refused_with_what_is_needed(copy):
    with pytest.raises(StageError, match=r"plant\.load: this study needs 365 whole days"):
        run_stage("03_realtime_sizing", copy, PLANT)


def test_saved_text_is_no_formula_and_numbers_stay_numbers():
    cells = ["=1+1", "@sum", "-cmd|x", "-2+SUM(A1)", "-3.5 to 2 €", "-2%", "plain"]
    saved = pd.read_csv(io.BytesIO(csv_bytes(pd.DataFrame({"text": cells, "x": -1.5}))))
    assert list(saved.text) == [f"'{cell}" for cell in cells[:4]] + cells[4:]
    assert (saved.x == -1.5).all()
