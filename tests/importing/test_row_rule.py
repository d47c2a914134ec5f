"""One row gives one u, whichever way it comes in. Each u is hand arithmetic."""

import math

import openpyxl
import pytest

import kragten
from kragten.budget import Budget
from kragten.importing.inputs.merging import with_inputs
from kragten.importing.inputs.table import read_inputs
from kragten.importing.proof import is_rounding_of
from kragten.importing.table.budget import import_source_rows
from kragten.tables.text import parse_clipboard

pytestmark = pytest.mark.filterwarnings("ignore::kragten.BudgetWarning")

ROWS = {
    "a distribution": ({"Half-width": 0.3, "Distribution": "triangular"}, "C2/SQRT(6)", 0.3 / math.sqrt(6)),
    "a divisor of its own": ({"Half-width": 0.3, "Distribution": "rectangular", "Divisor": 2}, "C2/E2", 0.15),
    "a coverage factor": ({"Expanded uncertainty": 0.3, "k": 3}, "C2/D2", 0.1),
    "a level of confidence": ({"Uncertainty": 0.392, "Confidence level": "95 %"}, "C2/1.96", 0.2),
    "one sigma": ({"± 1σ": 0.3}, "C2", 0.3),
    "two sigma": ({"± 2σ": 0.3}, "C2/2", 0.15),
    "a mean of four": ({"SD": 0.3, "n": 4}, "C2/SQRT(D2)", 0.15),
}


def saved(rows, folder):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path := folder / "row.xlsx")
    return path


def pasted(rows):
    return [parse_clipboard("\n".join("\t".join(map(str, row)) for row in rows))]


def budget_by(route, columns, formula, folder):
    inputs = [["Name", "Value", *columns], ["x", 10, *columns.values()]]
    sources = [["Source", *columns], ["x", *columns.values()]]
    if route == "no flag":
        return kragten.import_sheet(saved(sources, folder))
    if route == "model":
        return kragten.import_sheet(saved(inputs, folder), model="y = x")
    if route == "cell":
        return kragten.import_sheet(saved([*inputs, [], ["y", "=B2*1"]], folder), cell="B4")
    if route == "uncertainty":
        total = ["Combined uncertainty", f"=SQRT(({formula})^2+C3^2)"]
        return kragten.import_sheet(saved([*inputs, ["z", 0, 0], total], folder), uncertainty="B4")
    if route == "pasted sources":
        return import_source_rows(pasted(sources)).budget
    return with_inputs(Budget("y = x"), read_inputs(pasted(inputs), ["x"]))[0]


@pytest.mark.parametrize("route", ["no flag", "model", "cell", "uncertainty", "pasted sources", "pasted inputs"])
@pytest.mark.parametrize(("columns", "formula", "u"), ROWS.values(), ids=ROWS)
def test_every_route_gives_the_same_u(route, columns, formula, u, tmp_path):
    (result,) = kragten.evaluate(budget_by(route, columns, formula, tmp_path)).results.values()
    assert result.u == pytest.approx(u, rel=1e-4)


@pytest.mark.parametrize(("number", "fits"), [(2.09, False), (2.45, True), (3.4, True)])
def test_a_total_of_one_digit_is_no_proof_of_a_much_smaller_figure(number, fits):
    assert is_rounding_of(3.0, 1.0, number) == fits
