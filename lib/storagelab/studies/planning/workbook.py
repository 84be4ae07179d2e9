"""A sizing as a spreadsheet, to hand to a client."""

import datetime
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook

if TYPE_CHECKING:
    from storagelab.studies.planning.decision import BatterySizing

IN_WORDS = {
    "energy_kwh": "energy (kWh)",
    "power_kw": "power (kW)",
    "saving_per_year": "saving a year, when new",
    "saving_when_worn": "saving a year, when worn",
    "life_years": "life (years)",
    "net_present_value": "net present value",
    "profit_per_year": "profit a year",
    "payback_years": "payback (years)",
    "discounted_payback_years": "discounted payback (years)",
    "break_even_per_kwh": "break-even price of a kWh",
    "break_even_price": "break-even price",
    "internal_rate_of_return": "internal rate of return",
    "keeps_import_limit": "keeps the import limit",
    "after_years": "paid after (years)",
    "capacity_kwh": "mean capacity (kWh)",
    "cash_flow": "cash flow",
    "present_value": "present value",
    "peak_kw": "peak (kW)",
}
PERCENT = ("internal_rate_of_return", "interest")
FLOWS, INTEREST = "Cash flows", "Answer!$B$3"
CREATED = datetime.datetime(2000, 1, 1)  # so that the same answer gives the same bytes


def _words(name: str) -> str:
    return IN_WORDS.get(name, name)


class _Book:
    """Writes text as text, whatever it begins with. Only `write_formula` makes a formula."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        self.head = book.add_format({"bold": True, "text_wrap": True, "align": "right"})
        self.text = book.add_format({"text_wrap": True, "valign": "top"})
        self.right = book.add_format({"align": "right"})
        self.number = book.add_format({"num_format": "#,##0.00"})
        self.percent = book.add_format({"num_format": "0.0%"})

    def sheet(self, name: str, first_width: int, other_width: int) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_column(0, 0, first_width)
        sheet.set_column(1, 30, other_width)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def value(self, sheet: Any, row: int, column: int, name: str, value: Any) -> None:
        if isinstance(value, str):
            sheet.write_string(row, column, value)
        elif isinstance(value, bool):
            sheet.write_string(row, column, "yes" if value else "no", self.right)
        elif np.isfinite(value):
            sheet.write_number(row, column, value, self.percent if name in PERCENT else self.number)
        elif "payback" in name and value > 0:
            sheet.write_string(row, column, "never", self.right)

    def table(self, name: str, table: pd.DataFrame, first_width: int = 14) -> Any:
        sheet = self.sheet(name, first_width, 16)
        sheet.write_row(0, 0, map(_words, table.columns), self.head)
        sheet.set_row(0, 45)
        sheet.freeze_panes(1, 1)
        for row, values in enumerate(table.itertuples(index=False), 1):
            for column, (label, value) in enumerate(zip(table.columns, values, strict=True)):
                self.value(sheet, row, column, label, value)
        return sheet

    def paragraph(self, sheet: Any, row: int, text: str, look: Any) -> None:
        sheet.merge_range(row, 0, row, 4, "", look)
        sheet.write_string(row, 0, text, look)
        sheet.set_row(row, 15 * (1 + len(text) // 90))


def _answer(book: _Book, sizing: "BatterySizing", notes: Sequence[str]) -> None:
    sheet, size = book.sheet("Answer", 30, 16), sizing.nearest
    book.paragraph(sheet, 0, sizing.verdict, book.bold)
    figures = {"interest": sizing.investment.discount_rate, **size.to_dict()}
    for row, (name, value) in enumerate(figures.items(), 2):
        sheet.write_string(row, 0, _words(name))
        if name == "net_present_value":
            formula = f"=SUM('{FLOWS}'!I2:I{1 + len(sizing.cash_flows)})"
            sheet.write_formula(row, 1, formula, book.number, value)
        else:
            book.value(sheet, row, 1, name, value)
    live = (
        "The net present value follows the interest above and the cash flows, if you change them. "
        "The words and the other figures stay as they were computed."
    )
    lines = filter(None, [sizing.foresight, *sizing.warnings, *notes, live])
    for row, line in enumerate(lines, len(figures) + 3):
        book.paragraph(sheet, row, line, book.text)


def _assumptions(book: _Book, lines: Sequence[str]) -> None:
    sheet = book.sheet("Assumptions", 26, 90)
    for row, line in enumerate(lines):
        name, _, words = line.partition(": ")
        sheet.write_string(row, 0, name, book.bold)
        sheet.write_string(row, 1, words, book.text)
        sheet.set_row(row, 15 * (1 + len(words) // 85))


def _bills(book: _Book, bills: pd.DataFrame) -> None:
    table = pd.DataFrame({f"{_words(part)}, {side}": bills[side, part] for side, part in bills})
    table["saving"] = bills["without", "total"] - bills["with", "total"]
    book.table("Monthly bills", table.rename(index=str).reset_index())


def _cash_flows(book: _Book, flows: pd.DataFrame) -> None:
    sheet = book.table(FLOWS, flows.reset_index(), 6)
    for row, year in enumerate(flows.itertuples(), 2):
        sheet.write_number(f"A{row}", year.Index)
        sheet.write_formula(f"H{row}", f"=SUM(D{row}:G{row})", book.number, year.cash_flow)
        today = f"=H{row}/(1+{INTEREST})^B{row}"
        sheet.write_formula(f"I{row}", today, book.number, year.present_value)


def workbook(
    sizing: "BatterySizing",
    quotes: pd.DataFrame | None = None,
    notes: Sequence[str] = (),
    assumptions: Sequence[str] = (),
) -> bytes:
    """An .xlsx file of the `nearest` size, with any further `notes` and `assumptions`."""
    with Workbook(content := io.BytesIO(), {"in_memory": True}) as file:
        file.set_properties({"created": CREATED})
        book = _Book(file)
        _answer(book, sizing, notes)
        _assumptions(book, [*assumptions, *sizing.assumptions])
        book.table("Sizes", sizing.table)
        if sizing.schedules:
            _bills(book, sizing.schedule_of(*sizing.nearest.iloc[:2]).bills)
        _cash_flows(book, sizing.cash_flows)
        if quotes is not None:
            book.table("Quotes", quotes.rename(index=str).reset_index(), 30)
    return content.getvalue()
