from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sardinia.experiments import make_grid, make_rules, spread, typical_days
from sardinia.inputs import read_grid_tables
from sardinia.reconstruction import implied_line_prices, line_error, published_designs
from storagelab import InputError, size_grid
from storagelab.inputs.params import load_params
from storagelab.pipeline.stage import run_stage
from storagelab.report.results import Report
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.programme import grid_programme
from tests import ROOT
from tests.scratch import smoke_copy

TABLES = {
    "nodes": "node,latitude,longitude,load_mw,wind_mw\nNA,0,10,5.5,0\nSão Tomé,1,10,0,2\n",
    "lines": "from_node,to_node\nNA,São Tomé\n",
    "plants": "node,kind,max_mw\nNA,coal,10\n",
}


@pytest.fixture
def settings():
    return load_params(path=ROOT / "params.yaml").sardinia


@pytest.fixture
def kinds(settings):
    return settings.plants


@pytest.fixture
def report():
    return Report("06_sardinia_grid", ROOT, "paper", load_params(path=ROOT / "params.yaml"))


def read(folder, encoding="utf-8", **changes):
    for name, text in (TABLES | changes).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding=encoding)
    return read_grid_tables(folder)


def test_sardinia_has_the_totals_of_the_thesis(kinds):
    nodes, lines, plants = read_grid_tables()
    grid = make_grid(nodes, lines, plants, kinds)
    assert (len(grid.nodes), len(grid.lines), len(grid.plants)) == (13, 17, 5)
    assert nodes.load_mw.sum() == pytest.approx(1015, abs=0.02)
    multipliers = nodes.wind_mw[nodes.wind_mw > 0] / 3.6
    assert multipliers.round(2).tolist() == [13.89, 43.61, 13.74, 12.50]
    assert (grid.plants[0].start_cost, grid.plants[0].ramp) == (64_000, 640)


def test_a_degree_of_latitude_is_69_miles_unless_the_table_says_otherwise(tmp_path):
    tables = read(tmp_path, lines="from_node,to_node,miles\nNA,São Tomé,\nSão Tomé,NA,80\n")
    assert tables.lines.miles.tolist() == pytest.approx([69.09, 80], abs=0.01)


def test_tables_as_a_european_spreadsheet_saves_them(tmp_path):
    saved = {name: text.replace(",", ";").replace(".", ",") for name, text in TABLES.items()}
    tables = read(tmp_path, "cp1252", **saved)
    assert tables.nodes.load_mw.to_dict() == {"NA": 5.5, "São Tomé": 0}
    assert tables.lines.to_node.tolist() == ["São Tomé"]


def test_a_grid_may_have_no_line_and_no_plant(tmp_path, kinds):
    tables = read(tmp_path, lines="from_node,to_node\n", plants="node,kind,max_mw\n")
    grid = make_grid(*tables, kinds)
    assert (grid.lines, grid.plants) == ((), ())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"plants": None}, "there is no .*plants.csv"),
        ({"plants": "node,max_mw\nNA,10\n"}, "needs one column kind"),
        ({"plants": "---,---,---\n" + TABLES["plants"]}, "needs one column node. It has '---'"),
        ({"plants": "node,kind,max_mw\nNA,coal,-1\n"}, "line 2: max_mw must be 0 or more"),
        ({"plants": "node,kind,max_mw\nNA,gas,1\n"}, "kind 'gas'; add that to sardinia.plants"),
        ({"lines": "from_node,to_node\nNA,Rome\n"}, "lines.csv names 'Rome', not in nodes.csv"),
        ({"nodes": TABLES["nodes"] + "NA,2,2,1,1\n"}, "lists 'NA' twice"),
        ({"nodes": TABLES["nodes"] + "x,95,2,1,1\n"}, "line 4: latitude must be from -90 to 90"),
    ],
)
def test_bad_tables_name_the_cause(tmp_path, kinds, changes, cause):
    with pytest.raises(InputError, match=cause):
        make_grid(*read(tmp_path, **changes), kinds)


def test_typical_days_have_both_the_calm_and_the_gale():
    month = pd.DataFrame({"wind": np.repeat([0, 0, 0, 9, 9, 9], 24)})
    assert typical_days(month, 2).index[[0, -1]].tolist() == [48, 95]
    assert len(typical_days(month, 31)) == len(month)


def test_the_published_designs_have_the_counts_of_the_thesis_s_text(report):
    first, second = published_designs(report).values()
    assert np.count_nonzero(first.energy_mwh, axis=1).tolist() == [0, 11]  # batteries, then hydro
    assert np.count_nonzero(second.energy_mwh) == 9
    assert [np.count_nonzero(design.line_mw) for design in (first, second)] == [15, 12]


def test_errors_of_lines_do_not_cancel(report):
    published = published_designs(report)[2]
    moved = replace(published, line_mw=published.line_mw + np.r_[-50, 50, np.zeros(15)])
    assert line_error(moved, published) == pytest.approx(100 / 926)


def test_the_implied_line_prices_are_those_worked_by_hand(report, settings):
    nodes, lines, plants = read_grid_tables()
    grid = make_grid(nodes, lines.assign(miles=10.0), plants, settings.plants)
    first = (5149 * 3.06 + 2958 * 49) * 47 / 30 / (4814 * 10)
    second = (1870 * 24.35 + 331 * 97.3) * 17 / 29 / (926 * 10)
    assert implied_line_prices(report, settings, grid) == pytest.approx([first, second])


def test_a_day_of_the_calibrated_reconstruction_costs_what_the_pyomo_programme_finds(settings):
    nodes, lines, plants = read_grid_tables()
    grid = make_grid(nodes, lines, plants.assign(max_mw=plants.max_mw / 2), settings.plants)
    rules = replace(make_rules(settings, "plants always on", 2), line_per_kw_mile_year=24)
    wave = np.sin(np.arange(24) * np.pi / 12)
    day = spread(pd.DataFrame({"wind": 1 - wave, "load": 1 + wave / 3}), nodes)
    plan = size_grid(grid, [day], rules)
    assert plan.design.energy_mwh.sum() > 100
    assert plan.total_cost == pytest.approx(solve_model(grid_programme(grid, *day, rules)), 1e-4)


@pytest.mark.slow
def test_the_notebook_runs_on_an_own_grid(tmp_path):
    copy = smoke_copy(tmp_path, workers=1)
    (folder := copy / "data/own/mine").mkdir()
    read(folder)
    run_stage("06_sardinia_grid", copy, {"sardinia.grid": "mine", "sardinia.synthetic": False})
    results = copy / "figures/06_sardinia_grid"
    stores = pd.read_csv(results / "table_3.6_stores.csv", keep_default_na=False)
    assert stores.node.tolist() == ["NA", "São Tomé", "all nodes"] * 2
    assert not stores.columns.str.contains("published|reconstruction").any()
    assert (results / "verdicts.json").read_text().strip() == "[]"
