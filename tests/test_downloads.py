"""The public data of the sources profile."""

import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

from storagelab import InputError
from storagelab.cli import main
from storagelab.inputs import downloads
from storagelab.inputs.download_names import IBERIAN_PRICES, IESO
from storagelab.pipeline.layout import lay_out


@pytest.fixture
def folder(tmp_path, monkeypatch):
    lay_out(tmp_path, "sources")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "data/sources"


@pytest.mark.parametrize("command", [["check"], ["stamp"], ["run", "00_data"]])
def test_every_missing_file_is_named_before_any_work(folder, command):
    (folder / IESO).write_text("")
    with pytest.raises(SystemExit) as stop:
        main(command)
    named = str(stop.value).splitlines()[1:]
    assert len(named) == 13
    assert {"  data/sources/el-hierro/Oct_Dec_18.csv", f"  data/sources/{IBERIAN_PRICES}"} < {
        *named
    }
    assert not Path("figures").exists()


def test_a_part_of_the_year_is_refused(folder):
    days = pd.date_range("2016-01-01", "2016-01-31").strftime("%d/%m/%Y")
    rows = [f"{day},{hour},5,1" for day in days for hour in range(1, 25)]
    (folder / IESO).write_text("\n".join(["date,hour,WIND,SOLAR", *rows]))
    with pytest.raises(InputError, match=f"lacks {8784 - 31 * 24} of the hours of 2016"):
        downloads.ieso_2016()


def test_another_file_under_the_name_of_the_prices_is_refused(folder):
    (folder / IBERIAN_PRICES).write_text("<html>Not found</html>")
    with pytest.raises(InputError, match="is not OMEL's prices"):
        downloads.iberian_prices_2008()


@pytest.mark.skipif("STORAGELAB_EXTERNAL_DATA" not in os.environ, reason="needs the downloads")
def test_the_real_files_give_their_known_means(folder):
    external = Path(os.environ["STORAGELAB_EXTERNAL_DATA"])
    shutil.copytree(external / "el-hierro", folder / "el-hierro")
    for name in (IESO, IBERIAN_PRICES):
        shutil.copy(external / "exports" / name, folder)
    assert downloads.ieso_2016().wind.mean() == pytest.approx(1053.5354)
    assert downloads.iberian_prices_2008().mean() == pytest.approx(64.43, abs=0.005)
    for year, means in {2016: [3.29, 5.19], 2017: [3.52, 5.16], 2018: [3.99, 4.98]}.items():
        assert downloads.el_hierro(year).mean().tolist() == pytest.approx(means, abs=0.02)
