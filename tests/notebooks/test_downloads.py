"""The public data of the sources profile."""

import os
import re
import shutil
from functools import partial
from hashlib import sha256
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pandas as pd
import pytest

from island_series.years import el_hierro
from placement.downloads import iberian_prices_2008
from placement.params import IBERIAN_PRICES
from plant.inputs import ieso_2016, read_plant
from plant.params import IESO
from storagelab import InputError, read_feeder
from storagelab.cli import main
from storagelab.core.files import write_file
from storagelab.core.workspace import template
from storagelab.inputs.params import load_params
from storagelab.pipeline.download import REGISTRY
from storagelab.pipeline.init import lay_out


@pytest.fixture
def folder(tmp_path, monkeypatch):
    lay_out(tmp_path, "sources")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "data/sources"


@pytest.mark.parametrize("command", [["check"], ["fingerprint"], ["run", "00_data"]])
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


@pytest.fixture
def server(folder, tmp_path_factory):
    """Three files on a local server, in the place of the real ones."""
    served = tmp_path_factory.mktemp("served")
    handler = partial(SimpleHTTPRequestHandler, directory=served)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        server.address, server.folder, lines = f"http://127.0.0.1:{server.server_port}", served, []
        for name in ("a.csv", "b.csv", "c.csv"):
            (served / name).write_text(name)
            lines.append(f"sub/{name} {sha256(name.encode()).hexdigest()} {server.address}/{name}")
        Path(REGISTRY).write_text("\n".join(lines))
        yield server
        server.shutdown()


def test_a_download_fetches_what_is_missing_and_keeps_the_users_file(folder, server, capsys):
    write_file(folder / "sub/b.csv", b"mine")
    main(["download"])
    assert [path.read_text() for path in sorted(folder.glob("sub/*"))] == ["a.csv", "mine", "c.csv"]
    printed = capsys.readouterr()
    assert "2 were downloaded" in printed.out and "b.csv is not the recorded" in printed.err


def test_a_changed_or_missing_file_is_named_and_not_kept(folder, server):
    (server.folder / "a.csv").write_text("changed")
    (server.folder / "b.csv").unlink()
    with pytest.raises(SystemExit, match=r"a.csv \(.*another checksum.*\n.*b.csv \(404"):
        main(["download"])
    assert [path.name for path in folder.glob("sub/*")] == ["c.csv"]


def test_without_a_network_each_file_is_named_with_its_address(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(SystemExit) as stop:
        main(["download"])
    assert str(stop.value).splitlines()[1:] == [
        f"  data/sources/sub/{x}.csv from {server.address}/{x}.csv (no connection)" for x in "abc"
    ]


def shipped_downloads():
    rows = (line.split() for line in Path(REGISTRY).read_text().splitlines() if line[0] != "#")
    return {name: (checksum, address) for name, checksum, address in rows}


def test_the_list_pins_every_file_that_the_sources_profile_reads(folder):
    needed = {name for _, x in load_params() for name in getattr(x, "downloads", ())}
    assert set(shipped_downloads()) == needed and len(needed) == 14
    assert all(re.search("/[0-9a-f]{40}/", x) for _, x in shipped_downloads().values())


def test_a_part_of_the_year_is_refused(folder):
    days = pd.date_range("2016-01-01", "2016-01-31").strftime("%d/%m/%Y")
    rows = [f"{day},{hour},5,1" for day in days for hour in range(1, 25)]
    (folder / IESO).write_text("\n".join(["date,hour,WIND,SOLAR", *rows]))
    with pytest.raises(InputError, match=f"lacks {8784 - 31 * 24} of the hours of 2016"):
        ieso_2016()


def test_another_file_under_the_name_of_the_prices_is_refused(folder):
    pytest.importorskip("rdata")
    (folder / IBERIAN_PRICES).write_text("<html>Not found</html>")
    with pytest.raises(InputError, match="is not OMEL's prices"):
        iberian_prices_2008()


@pytest.mark.skipif("STORAGELAB_EXTERNAL_DATA" not in os.environ, reason="needs the downloads")
def test_the_real_files_give_their_known_means(folder):
    pytest.importorskip("rdata")
    external = Path(os.environ["STORAGELAB_EXTERNAL_DATA"])
    shutil.copytree(external / "el-hierro", folder / "el-hierro")
    for name in (IESO, IBERIAN_PRICES):
        shutil.copy(external / "exports" / name, folder)
    for name, (checksum, _) in shipped_downloads().items():
        assert sha256((folder / name).read_bytes()).hexdigest() == checksum
    assert ieso_2016().wind.mean() == pytest.approx(1053.5354)
    assert iberian_prices_2008().mean() == pytest.approx(64.43, abs=0.005)
    for year, means in {2016: [3.29, 5.19], 2017: [3.52, 5.16], 2018: [3.99, 4.98]}.items():
        assert el_hierro(year).mean().tolist() == pytest.approx(means, abs=0.02)


@pytest.fixture
def plant_with(monkeypatch):
    time = pd.date_range("2016-01-01", periods=48, freq="h")
    hourly = pd.DataFrame(1.0, time, ["household_a", "wind_1", "wind_2", "pv_1", "pv_2"])
    ontario = pd.DataFrame({"wind": [10.0, 40.0] * 24, "solar": [0.0, 5.0] * 24}, time)
    monkeypatch.setattr("plant.inputs.derived_series", lambda name: hourly.copy())
    monkeypatch.setattr("plant.inputs.ieso_2016", lambda: ontario)
    path = template() / "params.yaml"
    return lambda **changes: read_plant(load_params({"plant": changes}, path).plant, 1, 2)


def test_the_plant_takes_ontarios_output_as_shares_of_its_peak(plant_with):
    generation_kw = plant_with(source="ieso").generation_kw
    assert generation_kw[:2, [60, 10]].tolist() == [[200, 0], [800, 400]]  # buses 61 and 11


def test_only_a_shipped_feeder_loses_its_industrial_loads(plant_with, monkeypatch):
    industrial_kw = 1244 + 227 + 2 * 384.7
    whole_kw = plant_with(industrial_above_kw=None).load_kw[0].sum()
    assert whole_kw - plant_with().load_kw[0].sum() == pytest.approx(industrial_kw)
    monkeypatch.setattr("plant.inputs.named_feeder", lambda *_: read_feeder("case69"))
    assert plant_with(feeder="mine").load_kw[0].sum() == pytest.approx(whole_kw)
