"""A pair that a reviewer types under the correlations ends the statement, and Kragten then reads it."""

import warnings
from dataclasses import replace

import openpyxl
import pytest

from kragten import Correlation, load, save
from kragten.spreadsheet.book import open_book
from support import budget, recalculated, result


def test_a_pair_typed_under_the_others(tmp_path):
    record = budget("y = a + b + c", a=(1, 0.1), b=(2, 0.1), c=(3, 0.1))
    save(replace(record, correlations=[Correlation(("a", "b"), 0.5)]), path := tmp_path / "b.xlsx")
    assert recalculated(open_book(path), "result_statement") == "6.00 ± 0.40"
    book = openpyxl.load_workbook(path)
    sheet = book["Correlations"]
    row = next(cell.row for cell in sheet["C"] if cell.value == 0.5) + 1
    for column, content in enumerate(("b", "c", 0.5), 1):
        sheet.cell(row, column).value = content
    book.save(path)
    assert recalculated(open_book(path), "result_statement").startswith("No result")
    with warnings.catch_warnings(action="ignore"):
        assert result(load(path)).u == pytest.approx(0.05**0.5)
