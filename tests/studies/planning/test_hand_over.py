"""What a client gets: cash flows, quotes, the workbook, and all that the answer rests on."""

from dataclasses import fields

import numpy as np
import openpyxl
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell

import storagelab as lab
from storagelab import AgingModel, InputError, Investment, Service, Tariff
from storagelab.core.workspace import template
from storagelab.inputs.params import load_params
from storagelab.studies.planning.investment import appraise, cash_flows
from tariffs import figures, params
from tariffs.inputs import left_from_the_example, read_site

CELL = AgingModel.from_warranty(10, 3650, 0.8, 0.3)
DAYS = pd.date_range("2023-04-01", periods=14 * 24, freq="h")
PRICE = pd.Series(np.where(DAYS.hour // 4 == 4, 0.5, 0.1), DAYS)
QUOTES = [
    {"name": "=1+1", "energy_kwh": 30, "power_kw": 8, "price": 20_000},
    {"name": "https://example.org", "energy_kwh": 50, "power_kw": 10, "price": 12_000},
]


@pytest.fixture(scope="module")
def sizing(tmp_path_factory):
    path = tmp_path_factory.mktemp("meter") / "=meter.csv"
    pd.Series(10.0, DAYS.rename("time"), name="load [kW]").to_csv(path)
    tariff = Tariff(PRICE, 0, demand_per_kw_month=1, left_out=["=SUM(A1)"])
    sizes = {"energy_kwh": [25, 50], "power_kw": 10, "cost_per_kwh": 240}
    return lab.size_battery(tariff, lab.read_load(path), aging=CELL, **sizes)


def test_escalation_and_subsidy_by_hand():
    terms = Investment(60, 20, 100, 5, 0.1, price_escalation=0.1, subsidy=50, subsidy_share=0.25)
    service = Service(10, 5, 500, 500, 2.5)
    flows, row = cash_flows(service, terms, CELL), appraise(service, terms, CELL)
    assert flows.cash_flow.tolist() == pytest.approx([-550, 450, 500, 277.5])
    assert flows.loc[0, ["price", "subsidy"]].tolist() == [-800, 250]
    worth = 450 / 1.1 + 500 / 1.1**2 + 277.5 / 1.1**2.5
    assert row["net_present_value"] == pytest.approx(worth - 550)
    assert flows.present_value.sum() == pytest.approx(worth - 550)
    even = Investment(row["break_even_per_kwh"], 20, 100, 5, 0.1, 0.1, 50, 0.25)
    assert appraise(service, even, CELL)["net_present_value"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("saving", "terms", "rate"),
    [
        (121, {"fixed_cost": 210}, 0.1),
        (81, {"fixed_cost": 190}, -0.1),
        (0, {"fixed_cost": 100}, np.nan),
        (10, {"fixed_cost": 100, "subsidy": 500}, np.inf),
    ],
)
def test_the_rate_of_return_by_hand(saving, terms, rate):
    row = appraise(Service(1, 1, saving, saving, 2), Investment(0, **terms), CELL)
    assert row["internal_rate_of_return"] == pytest.approx(rate, nan_ok=True)
    assert row["investment"] >= 0


@pytest.mark.parametrize("terms", [{"subsidy_share": 30}, {"price_escalation": 2}, {"subsidy": -1}])
def test_percent_for_a_share_is_refused(terms):
    with pytest.raises(InputError, match=next(iter(terms))):
        Investment(**terms)


def test_the_saving_falls_with_the_capacity(sizing):
    flows = sizing.cash_flows.iloc[1:-1]
    assert flows.saving.is_monotonic_decreasing and flows.capacity_kwh.is_monotonic_decreasing
    assert sizing.best.saving_when_worn < flows.saving.min() < sizing.best.saving_per_year
    assert sizing.cash_flows.present_value.sum() == pytest.approx(sizing.best.net_present_value)


def test_a_quote_is_worth_what_that_size_is_at_that_price(sizing):
    table = sizing.compare_quotes(QUOTES)
    assert list(table.index) == ["https://example.org", "=1+1"]
    same = sizing.table.set_index("energy_kwh").net_present_value[50]
    assert table.net_present_value.iloc[0] == pytest.approx(same)
    assert (table.break_even_price - table.price).tolist() == pytest.approx(table.net_present_value)
    assert sizing.compare_quotes(pd.DataFrame(QUOTES).set_index("name")).equals(table)


@pytest.mark.parametrize(
    ("quotes", "words"),
    [
        ([], "not with nothing"),
        ([{"name": "A", "kwh": 1, "power_kw": 1, "price": 1}], "not with kwh"),
        ([QUOTES[0] | {"price": "12.000"}], "quote =1.1: price"),
        ([QUOTES[0], {"name": "B", "energy_kwh": 1, "power_kw": 1}], "quote B: price"),
        ("quotes.csv", "must be a table"),
    ],
)
def test_a_bad_quote_is_named(sizing, quotes, words):
    with pytest.raises(InputError, match=words):
        sizing.compare_quotes(quotes)


def test_a_quote_that_breaks_the_import_limit_has_no_value():
    load = pd.Series(np.where(DAYS.hour == 12, 30.0, 10.0), DAYS)
    tariff = Tariff(0.2, 0, import_limit_kw=21)
    sizing = lab.size_battery(tariff, load, energy_kwh=50, power_kw=10, control="foresight")
    table = sizing.compare_quotes(QUOTES)
    assert table.keeps_import_limit.tolist() == [True, False]
    assert table.net_present_value.isna().tolist() == [False, True]


def test_the_workbook_has_a_live_value_and_keeps_text_as_text(sizing, tmp_path):
    sizing.to_excel(path := tmp_path / "answer.xlsx", QUOTES)
    book, stored = openpyxl.load_workbook(path), pd.read_excel(path, None, header=None)
    assert book.sheetnames[:5] == ["Answer", "Assumptions", "Sizes", "Monthly bills", "Cash flows"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    formulas = {(cell.parent.title, cell.column_letter) for cell in cells if cell.data_type == "f"}
    assert formulas == {("Answer", "B"), ("Cash flows", "H"), ("Cash flows", "I")}
    assert not any(cell.hyperlink for cell in cells)
    assert {"=1+1", "=SUM(A1)"} <= {cell.value for cell in cells if cell.data_type == "s"}
    answer, flows = stored["Answer"].set_index(0)[1], book["Cash flows"]
    assert answer["net present value"] == pytest.approx(sizing.best.net_present_value)
    assert (book["Answer"]["A3"].value, book["Answer"]["B3"].value) == ("interest", 0.07)
    assert book["Answer"]["B10"].value == f"=SUM('Cash flows'!I2:I{flows.max_row})"
    heads = [flows[f"{column}1"].value for column in "BDGH"]
    assert heads == ["paid after (years)", "price", "upkeep", "cash flow"]
    bills = pd.read_excel(path, "Monthly bills")
    assert bills.saving.sum() == pytest.approx(sizing.schedule.saving)


def test_a_workbook_replaces_no_file_of_another_kind(sizing, tmp_path):
    (path := tmp_path / "meter.csv").write_text("mine")
    with pytest.raises(InputError, match=r"\.xlsx"):
        sizing.to_excel(path)
    assert path.read_text() == "mine"


def test_the_answer_names_the_file_and_each_term(sizing):
    for words in ("based on: =meter.csv", "Demand: 1 a kW", "surplus is sold", "on forecasts"):
        assert words in repr(sizing)


@pytest.mark.parametrize("price", [20, 240, 5000])
def test_the_sensitivity_spans_the_break_even_price(sizing, price):
    other = sizing.at(cost_per_kwh=price)
    values = [figures.best_of(other.at(cost_per_kwh=x)) for x in figures.prices_around(other)]
    assert values[0]["net_present_value"] > 0 > values[-1]["net_present_value"]


def section(**changes):
    changes = {f"tariffs.{key}": value for key, value in changes.items()}
    return load_params(changes, template() / "params.yaml").tariffs


def test_params_can_say_all_that_a_tariff_can():
    keys = {*params.Tariff.model_fields, "buy_per_kwh", "sell_per_kwh"}
    assert {field.name for field in fields(Tariff)} <= keys
    terms = {"fixed_per_day": 2, "demand_minutes": 15, "ratchet": {"share": 0.8}}
    terms |= {"demand_charges": [{"per_kw": 9, "during": {"hours": [16, 21]}}]}
    terms |= {"grid_charging": False, "published_hour": None, "holidays": "DE-BY"}
    tariff = read_site(section(tariff=terms | {"buy": 0.2})).tariff
    assert tariff.terms == Tariff(0.2, 0.06, 12, 150, **terms).terms
    assert tariff.published_hour is None
    with pytest.raises(InputError, match=r"tariffs\.tariff: import_limit_kw"):
        read_site(section(tariff={"import_limit_kw": "1 MW"}))


def test_what_is_left_of_the_example_is_named():
    own = {"load": {"files": "mine.csv"}, "pv": None, "quotes": None}
    own["tariff"] = {"buy": 0.3, "sell": 0.08}
    assert left_from_the_example(section(), section()) == []
    (note,) = left_from_the_example(section(**own), section())
    assert note.endswith(": tariff.demand_per_kw_month, tariff.export_limit_kw.")


def test_a_notebook_shows_the_message_of_bad_input_alone():
    shell, shown = InteractiveShell(), []
    shell._showtraceback = lambda kind, error, lines: shown.extend(lines)
    shell.run_cell("import storagelab; storagelab.Battery(0, 5)")
    assert shown == ["InputError: energy_kwh must be above 0, not 0"]


def test_other_terms_give_what_a_new_sizing_on_them_does(sizing):
    terms = {"discount_rate": 0.2, "price_escalation": 0.03, "subsidy_share": 0.3}
    tariff, load = Tariff(PRICE, 0, demand_per_kw_month=1), pd.Series(10.0, DAYS)
    sizes = {"energy_kwh": [25, 50], "power_kw": 10, "cost_per_kwh": 240}
    anew = lab.size_battery(tariff, load, aging=CELL, **sizes, **terms)
    assert sizing.at(**terms).table.equals(anew.table)
