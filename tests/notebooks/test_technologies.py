"""The technology data set against its own arithmetic, and the functions that read it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from storagelab.core.errors import InputError
from technologies.survey import (
    Technology,
    as_printed,
    centre,
    cost_of_duty,
    ranges,
    select,
)
from tests import ROOT

FILE = ROOT / "data/published/01_storage_technologies/technologies.csv"
STORE = Technology(
    cost_per_kwh=200,
    cost_per_kw=300,
    om_per_kw_year=10,
    cycle_life=1000,
    calendar_life_years=10,
    depth_of_discharge=0.8,
    round_trip_efficiency=0.8,
)


@pytest.fixture(scope="module")
def data():
    return pd.read_csv(FILE)


def test_rows_are_unique_ordered_and_explained(data):
    assert not data.duplicated(["work", "table", "subject", "case", "quantity", "year"]).any()
    assert not (data.low > data.high).any()
    numeric = data.low.notna() | data.high.notna()
    assert data.unit[numeric].notna().all()
    assert data.printed[~numeric].notna().all()
    assert select(data, reading="restored").note.notna().all()


def test_2030_scales_both_ends_of_each_2016_range_alike(data):
    """Korjani's Tables 1.1-1.3 and 1.6-1.13: a mistyped end would break the common factor."""
    low, high = ranges(data, work="Korjani 2019", year=2016)
    later_low, later_high = ranges(data, work="Korjani 2019", year=2030)
    assert low.shape == (11, 6)
    expected = low * later_high / high
    assert ((later_low - expected).abs() <= np.maximum(1, 0.01 * expected)).all(axis=None)


@pytest.mark.parametrize("table", ["Table B-25", "Table B-26", "Table B-30", "Table B-31"])
def test_vendor_offers_add_up_with_their_restored_cells(data, table):
    offer, _ = ranges(data, by="case", table=table)
    parts = offer.filter(regex="equipment|installation|contractor|engineering|contingency")
    total = offer["plant cost"]
    np.testing.assert_allclose(parts.sum(axis=1), total, atol=1.5)
    np.testing.assert_allclose(total / offer["power rating"], offer["plant cost per kW"], atol=0.6)
    energy = offer["power rating"] * offer["discharge time"]
    np.testing.assert_allclose(energy, offer["usable energy"], atol=0.5)
    np.testing.assert_allclose(total / energy, offer["plant cost per kWh"], atol=0.6)


def test_a_table_is_rebuilt_as_korjani_prints_it(data):
    table = as_printed(select(data, work="Korjani 2019", table="Table 1.2"), "quantity", "year")
    assert table.index[0] == "energy density (Wh/L)"
    assert table.loc["cycle life (cycles)", "2016"] == "10,000 – 100,000"
    assert table.loc["round-trip efficiency (%)"].to_dict() == {"2016": "60", "2030": "~ 70"}


def test_centre_is_geometric_and_takes_the_end_of_an_open_range():
    low, high = pd.DataFrame([4, 8000, np.nan]), pd.DataFrame([100, np.nan, 50])
    assert centre(low, high)[0].tolist() == [20, 8000, 50]


def test_failed_look_ups_say_what_to_do(data):
    with pytest.raises(InputError, match="choices are Korjani 2019"):
        select(data, work="Korjani")
    with pytest.raises(InputError, match="no column 'author'"):
        select(data, author="Korjani")
    with pytest.raises(InputError, match="name a table, year or case"):
        ranges(data, work="Korjani 2019")


def test_cost_of_duty_matches_ten_years_of_bills():
    """Four hours need 5 kWh per kW; 250 cycles a year wear out two stores, 100 cycles one."""
    busy = (2 * 5 * 200 + 300 + 10 * 10 + 12_500 * 0.04) / 10_000
    quiet = (5 * 200 + 300 + 10 * 10 + 5_000 * 0.04) / 4_000
    np.testing.assert_allclose(cost_of_duty(STORE, 4, [250, 100], 0, 0.04), [busy, quiet])


def test_cost_of_duty_discounts_the_replacement():
    annuity = sum(1.1**-year for year in range(1, 11))
    bills = 1000 + 1000 / 1.1**5 + 300 + (10 + 1250 * 0.04) * annuity
    assert cost_of_duty(STORE, 4, 250, 0.1, 0.04) == pytest.approx(bills / (1000 * annuity))


def test_depth_in_per_cent_is_refused():
    with pytest.raises(InputError, match="depth_of_discharge"):
        cost_of_duty(replace(STORE, depth_of_discharge=80), 4, 250, 0.07, 0.05)
