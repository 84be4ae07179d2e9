"""Finance formulas against interest tables and year-by-year accounts."""

import numpy as np
import pytest

from storagelab.core.errors import InputError
from storagelab.models.finance import (
    capital_recovery_factor,
    levelised_cost_of_storage,
    present_value,
    service_life_years,
)


@pytest.mark.parametrize(
    ("rate", "years", "factor"), [(0.10, 10, 0.16275), (0.05, 20, 0.08024), (0.08, 50, 0.08174)]
)
def test_recovery_factor_matches_compound_interest_tables(rate, years, factor):
    assert capital_recovery_factor(rate, years) == pytest.approx(factor, abs=5e-6)


@pytest.mark.parametrize("rate", [-0.02, 0.0, 0.07])
def test_recovery_payments_clear_a_loan(rate):
    debt = 1.0
    for _ in range(15):
        debt = debt * (1 + rate) - capital_recovery_factor(rate, 15)
    assert debt == pytest.approx(0, abs=1e-12)


def test_recovery_factor_is_continuous_at_zero_and_broadcasts():
    factors = capital_recovery_factor([[0.0], [1e-15]], [20, 50])
    np.testing.assert_allclose(factors, [[0.05, 0.02], [0.05, 0.02]], rtol=1e-12)


def test_a_bond_discounted_at_its_coupon_is_worth_its_price():
    np.testing.assert_allclose(present_value([-100, 6, 6, 106], [0.06, 0]), [0, 18], atol=1e-12)


def test_life_ends_by_age_or_by_use():
    """Korjani (2019), section 1.1.1: a battery rated for 10 years or 6,000 cycles."""
    np.testing.assert_allclose(service_life_years(10, 6000, [0, 300, 600, 1500]), [10, 10, 10, 4])


def test_selling_at_the_levelised_cost_breaks_even():
    price = levelised_cost_of_storage(
        5000,
        3000,
        12,
        0.07,
        cost_per_year=80,
        charging_price_per_kwh=0.04,
        round_trip_efficiency=0.75,
    )
    balance = -5000.0
    for _ in range(12):
        balance = balance * 1.07 + 3000 * price - 80 - 4000 * 0.04
    assert balance == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("discount_rate", 7),
        ("discount_rate", "high"),
        ("life_years", [10, 0]),
        ("investment", -1),
        ("discharged_kwh_per_year", 0),
        ("cost_per_year", np.nan),
        ("round_trip_efficiency", 90),
    ],
)
def test_bad_input_is_named(name, value):
    good = {"investment": 1, "discharged_kwh_per_year": 1, "life_years": 1, "discount_rate": 0}
    with pytest.raises(InputError, match=name):
        levelised_cost_of_storage(**good | {name: value})
