"""The island's base year: the stand-in, the records, or the user's series."""

import numpy as np
import pandas as pd
import pytest

from island_series.params import Section
from island_series.years import island_series, island_years
from storagelab import InputError
from storagelab.inputs.island import stand_in_year
from storagelab.inputs.params.fields import Source


@pytest.fixture(scope="module")
def year():
    return stand_in_year()


def test_own_series_replace_the_stand_in_in_a_leap_year(year, tmp_path, monkeypatch):
    time = pd.date_range("2019-07-01", "2020-06-30 23:30", freq="30min", name="time")
    pd.DataFrame({"kw": np.where(time.hour, 2400, -10)}, time).to_csv(tmp_path / "wind.csv")
    monkeypatch.setattr("storagelab.inputs.own.own_path", lambda name, key: tmp_path / name)
    own = {"wind": Source(files="wind.csv", unit="kW"), "load": None}
    table = island_series(Section(**own, rescale_own=False))
    assert len(table) == 8784
    assert table[["wind", "solar"]].mean().tolist() == pytest.approx([2.3, 2.3])
    assert table.load["2020-03-01 12:00"] == year.load["2017-03-01 12:00"]
    assert island_series(Section(**own, rescale_own=True)).wind.mean() == pytest.approx(3.6)


def test_the_base_year_is_the_record_nearest_to_the_stated_means(year, monkeypatch):
    means = {2016: (3.5, 5.2), 2017: (3.6, 5.4), 2018: (4.0, 5.03)}

    def record(number):
        time = pd.date_range(str(number), str(number + 1), freq="h", inclusive="left")
        swing = np.where(time.hour < 12, 0.5, 1.5)
        return pd.DataFrame(np.outer(swing, means[number]), time, ["wind", "load"])

    monkeypatch.setattr("island_series.years.el_hierro", record)
    years = island_years("el_hierro", Section(wind=None, load=None, rescale_own=False))
    assert years.describe("wind", "solar") == "El Hierro 2016 wind with stand-in solar"
    assert list(years.others) == ["El Hierro 2017", "El Hierro 2018"]
    for table in (years.base, *years.others.values()):
        assert table.mean().tolist() == pytest.approx([3.6, 5.03, 3.6])
        assert table.wind.iloc[0] == pytest.approx(1.8)
    assert years.base.solar["2016-07-01 12:00"] == pytest.approx(
        year.solar["2017-07-01 12:00"], rel=0.01
    )


def test_without_a_source_the_base_year_is_the_stand_in(year):
    years = island_years(None, Section(wind=None, load=None, rescale_own=False))
    assert years.base.equals(year)
    assert not years.others
    assert years.describe("solar", "wind", "load") == "stand-in solar, wind and load"


def test_a_source_and_own_series_are_refused_together():
    own = Source(files="wind.csv", unit="kW")
    with pytest.raises(InputError, match=r"island\.source .* island_series\.wind for your own"):
        island_years("el_hierro", Section(wind=own, load=None, rescale_own=False))
    with pytest.raises(InputError, match=r"island_solar\.solar"):
        island_years("el_hierro", Section(wind=None, load=None, rescale_own=False), own)
