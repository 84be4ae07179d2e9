"""The scenario generators, and the island's stand-in year."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from benchmarks.island import HYDRO_ONLY, el_hierro, scenarios
from scipy import stats
from statsmodels.tsa.stattools import acf

from storagelab import InputError
from storagelab.inputs import island
from storagelab.inputs.shipped import shipped_series
from storagelab.inputs.tilted_panel import on_tilted_panel
from storagelab.models.scenarios import (
    MarkovChain,
    ProfileModel,
    autocorrelation,
    calendar,
    month_hour_means,
    resample_blocks,
    with_mean,
    with_normal_errors,
)
from storagelab.studies.island.sizing import size_island

YEAR = calendar()


@pytest.fixture(scope="module")
def year():
    return island.stand_in_year()


def rng():
    return np.random.default_rng(0)


def test_autocorrelation_against_statsmodels(year):
    assert autocorrelation(year.wind.to_numpy(), 50) == pytest.approx(acf(year.wind, nlags=50))


def test_a_profile_and_its_error_are_recovered():
    truth = 5 + YEAR.month / 4 + np.sin(YEAR.hour)
    model = ProfileModel.fit(pd.Series(truth + rng().normal(0, 0.3, 8760), YEAR))
    sample = model.sample(20, YEAR, np.random.default_rng(1))
    assert model.sigma == pytest.approx(0.3, rel=0.05)
    assert np.abs(model.means[YEAR.month - 1, YEAR.hour] - truth).max() < 0.25
    assert sample.std(axis=0, ddof=1).mean() == pytest.approx(0.3, rel=0.05)


def test_solar_is_dark_at_night_and_keeps_its_energy(year):
    sample = ProfileModel.fit(year.solar).sample(30, YEAR, rng())
    assert sample.min() == 0
    assert not sample[:, (YEAR.hour < 4) | (YEAR.hour > 22)].any()
    assert sample.mean() == pytest.approx(year.solar.mean(), rel=0.003)


def test_transitions_by_hand():
    chain = MarkovChain.fit(pd.Series(np.resize([0.2, 0.2, 0.2, 0.7], 8760), YEAR))
    assert chain.probabilities == pytest.approx(np.tile([[2 / 3, 1 / 3], [1, 0]], (12, 1, 1)))


def test_second_order_remembers_two_hours():
    pattern = pd.Series(np.resize([0.2, 0.2, 0.7, 0.7], 8760), YEAR)
    states = MarkovChain.fit(pattern, order=2, monthly=False).sample(3, YEAR, rng()) // 0.5
    assert (states[:, 2:] != states[:, :-2]).all()


@pytest.mark.parametrize("last_hours", [1, 3])
def test_a_state_seen_only_at_the_end_of_a_month_is_no_trap(last_hours):
    wind = pd.Series(0.2, YEAR)
    wind.iloc[744 - last_hours : 744] = 5.0
    january = MarkovChain.fit(wind).sample(200, YEAR[:744], rng())
    assert (january > 1).mean() == pytest.approx(last_hours / 744, rel=0.3)


def test_chains_keep_each_months_distribution(year):
    chain = MarkovChain.fit(year.wind)
    shares = chain.counts.sum(axis=2)
    assert np.einsum("mi,mij->mj", shares, chain.probabilities) == pytest.approx(shares)
    synthetic = pd.Series(chain.sample(150, YEAR, rng()).mean(axis=0), YEAR)
    banded = year.wind // 0.5 * 0.5 + 0.25
    apart = (synthetic - banded).groupby(YEAR.month).mean()
    assert apart.abs().max() < 0.15


@pytest.mark.parametrize("model", [MarkovChain, ProfileModel])
def test_a_longer_sample_starts_with_the_shorter(model, year):
    fitted = model.fit(year.wind)
    assert (fitted.sample(5, YEAR, rng())[:2] == fitted.sample(2, YEAR, rng())).all()


def test_blocks_keep_the_values_and_lose_the_memory(year):
    hours, weeks = (resample_blocks(year.wind, n, 2, YEAR, rng()) for n in (1, 168))
    assert (np.sort(hours[0, :744]) == np.sort(year.wind.iloc[:744])).all()
    assert autocorrelation(hours, 1)[1] < 0.3 < 0.9 < autocorrelation(weeks, 1)[1]


def test_bad_series_are_refused(year):
    with pytest.raises(InputError, match="twelve months"):
        MarkovChain.fit(year.wind.iloc[:4000])
    with pytest.raises(InputError, match="negative"):
        ProfileModel.fit(year.load - 4)
    with pytest.raises(InputError, match="too many"):
        MarkovChain.fit(1000 * year.wind)


def test_the_stand_in_meets_its_summary_figures(year):
    wind = year.wind * np.mean(island.WIND_BY_MONTH) / 3.6
    assert year.mean().tolist() == pytest.approx([3.6, 5.03, 3.6])
    assert wind.groupby(YEAR.month).mean().tolist() == pytest.approx(island.WIND_BY_MONTH, rel=0.02)
    for lag, wanted in island.WIND_AUTOCORRELATION.items():
        assert wind.autocorr(lag) == pytest.approx(wanted, abs=0.01)


def test_literal_errors_light_the_night_as_a_cut_normal_does(year):
    sample = with_normal_errors(year.solar, 20, YEAR, np.random.default_rng(0))
    cells = year.solar.groupby([YEAR.month, YEAR.hour]).transform("mean")
    night = sample[:, cells == 0]
    assert (night == 0).mean() == pytest.approx(0.5, abs=0.01)
    half_normal = stats.halfnorm(scale=(year.solar - cells).std())
    assert night.mean() == pytest.approx(half_normal.mean() / 2, rel=0.02)
    assert sample.mean() > 1.05 * year.solar.mean()


def test_one_factor_scales_all_scenarios():
    assert with_mean(np.array([[0.0, 2], [2, 4]]), 3).tolist() == [[0, 3], [3, 6]]
    with pytest.raises(InputError, match="cannot be scaled"):
        with_mean(np.zeros((1, 2)), 3)


@pytest.mark.skipif("STORAGELAB_EXTERNAL_DATA" not in os.environ, reason="needs El Hierro's files")
def test_the_stand_in_against_el_hierro(year):
    folder = Path(os.environ["STORAGELAB_EXTERNAL_DATA"], "el-hierro")
    real = [el_hierro(folder, number) for number in (2016, 2017)]
    both = pd.concat(real)
    by_month = both.groupby(both.index.month).mean()
    assert by_month.wind.tolist() == pytest.approx(island.WIND_BY_MONTH, abs=0.01)
    assert by_month.load.tolist() == pytest.approx(island.LOAD_BY_MONTH, abs=0.01)
    quantiles = both.wind.quantile(list(island.WIND_QUANTILES))
    assert quantiles.to_dict() == pytest.approx(island.WIND_QUANTILES, abs=0.01)
    shape = month_hour_means(both.load).mean() / both.load.mean()
    assert np.allclose(month_hour_means(year.load).mean() / year.load.mean(), shape, atol=0.02)
    for lag in (2, 3, 12, 24):  # none of these is fitted
        assert year.wind.autocorr(lag) == pytest.approx(both.wind.autocorr(lag), abs=0.03)
    ours, *theirs = (size_island(*scenarios(y, 5), HYDRO_ONLY).total_cost for y in [year, *real])
    assert 0.9 * min(theirs) < ours < 1.1 * max(theirs)


def test_a_level_panel_gets_the_grounds_light_and_a_tilted_one_more_in_winter():
    ghi = shipped_series("weather_rome").ghi_w_per_m2
    assert on_tilted_panel(ghi, 41.89, 12.5, 0) == pytest.approx(ghi.to_numpy())
    tilted = pd.Series(on_tilted_panel(ghi, 41.89, 12.5, 30), ghi.index)
    gain = tilted.resample("MS").sum() / ghi.resample("MS").sum()
    assert gain.iloc[5] < 1 < tilted.sum() / ghi.sum() < 1.2 < gain.iloc[11]


def test_a_clear_equinox_noon_by_hand():
    # At 60° N the sun stands 30° high, so a panel at 60° gets twice the beam of the ground.
    noon = pd.Series([600.0], pd.to_datetime(["2019-03-22 12:00"]))
    by_hand = 600 * (0.835 * 2 + 0.165 * 0.75 + 0.2 * 0.25)
    assert on_tilted_panel(noon, 60, 0, 60) == pytest.approx([by_hand], rel=1e-3)
