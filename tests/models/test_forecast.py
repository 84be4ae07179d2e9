"""The forecaster against hand calculations and statsmodels, and its blindness to the future."""

import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from storagelab import InputError
from storagelab.models.forecast import (
    WEEK,
    arma_ahead,
    baseline,
    fit_arma,
    fit_beta,
    rolling_forecast,
)


def weekly_load(weeks, seed=0):
    noise = lfilter([1], [1, -0.9], np.random.default_rng(seed).normal(0, 10, weeks * WEEK))
    return 300 + 100 * np.sin(np.arange(weeks * WEEK) * 2 * np.pi / 24) + noise


def test_the_baseline_is_the_printed_recursion():
    load = weekly_load(4)[:-30]
    line = list(load[:WEEK])
    for k in range(WEEK, len(load) + WEEK):
        line.append(0.3 * load[k - WEEK] + 0.7 * line[k - WEEK])
    assert baseline(load, 0.3, len(line)) == pytest.approx(line)


def test_beta_is_high_for_a_drifting_pattern_and_low_for_a_noisy_one():
    noise = np.random.default_rng(0).normal(size=(60, WEEK))
    assert fit_beta(noise.cumsum(axis=0).ravel()) > 0.95
    assert fit_beta(noise.ravel()) < 0.25


def test_arma_forecasts_equal_statsmodels():
    series, ar, ma = weekly_load(2) - 300, [0.7, 0.1], [0.3, -0.2]
    theirs = ARIMA(series[:300], order=(2, 0, 2), trend="n").filter([*ar, *ma, 1]).forecast(6)
    assert arma_ahead(series, np.array(ar), np.array(ma), 6)[300] == pytest.approx(theirs)


def test_the_fit_finds_a_known_process():
    series = lfilter([1, 0.4], [1, -0.8], np.random.default_rng(1).normal(size=4000))
    assert np.ravel(fit_arma(series, (1, 1))) == pytest.approx([0.8, 0.4], abs=0.04)


@pytest.mark.parametrize("hour", [200, 3 * WEEK, 3 * WEEK + 1, 4 * WEEK + 23])
def test_the_future_changes_no_earlier_forecast_or_fit(hour):
    load = weekly_load(6)
    other = np.append(load[:hour], 5 * weekly_load(6, seed=1)[hour:])
    a, b = (rolling_forecast(x, refit_days=14) for x in (load, other))
    made = hour - WEEK + 1
    assert np.array_equal(a.outlook_kw[:made], b.outlook_kw[:made])
    assert a.fits.loc[:hour].equals(b.fits.loc[:hour])
    assert not np.allclose(a.outlook_kw[made], b.outlook_kw[made])
    assert not a.fits.equals(b.fits)


def test_the_promise_is_each_days_mean_baseline():
    forecast = rolling_forecast(weekly_load(4), refit_days=14)
    daily = forecast.baseline_kw.reshape(-1, 24).mean(axis=1)
    assert forecast.target_kw == pytest.approx(daily.repeat(24))


def test_a_week_is_too_short():
    with pytest.raises(InputError, match="more than a week"):
        rolling_forecast(weekly_load(1))


@pytest.mark.parametrize("order", [(1, 1), (2, 1), (2, 0), (0, 1)])
def test_the_fit_is_that_of_statsmodels_kalman_filter(order):
    series = lfilter([1, 0.4], [1, -0.9, 0.3], np.random.default_rng(2).normal(size=600))
    theirs = ARIMA(series, order=(order[0], 0, order[1]), trend="n").fit().params[:-1]
    assert np.concatenate(fit_arma(series, order)) == pytest.approx(theirs, abs=0.002)
