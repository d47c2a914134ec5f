"""What is written is valid, exact, and within what Excel takes."""

import math
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from kragten import load, save
from kragten.model.parser import parse_expression
from kragten.model.spelling import formula
from kragten.model.symbolic import ONE, differentiate
from kragten.shipped import catalogue
from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.calculator import Calculator
from kragten.spreadsheet.syntax import Address
from kragten.workbook.layout import labels
from kragten.workbook.layout.excel_limits import formula_fits
from kragten.workbook.layout.fitting import fit_page
from kragten.workbook.layout.pages import ChartSpec, Layout
from kragten.workbook.layout.printing import page_ends
from support import budget, example


@pytest.mark.parametrize("name", catalogue.names("examples"))
def test_every_example_is_valid_and_stores_its_values(name, tmp_path):
    save(replace(example(name), monte_carlo=None), path := tmp_path / "b.xlsx")
    assert [str(error) for error in OpenXmlValidator().validate(path).errors] == []
    archive = zipfile.ZipFile(path)
    for part in archive.namelist():
        xml = archive.read(part).decode()
        assert "</f></c>" not in xml and ' t="e"' not in xml
        assert not part.startswith("xl/charts/") or xml.count("<c:f>") == xml.count("<c:ptCount ") > 0


@pytest.mark.parametrize(
    "text", ["_x0041_", "a_x0041_x0042_ x005F_", "=1+1", "<r>a & b</r>", "a  b", "{=1}", "http://a"]
)
def test_text_stays_text(text, tmp_path):
    record = budget("y = 2 * x", x=(0.1 + 0.2, 0.1))
    record = replace(record, title=text, inputs=[replace(record.inputs[0], description=text)])
    save(record, tmp_path / "b.xlsx")
    assert load(tmp_path / "b.xlsx") == record
    strings = zipfile.ZipFile(tmp_path / "b.xlsx").read("xl/sharedStrings.xml").decode()
    assert not re.search("_x004[12]_", re.sub("_x005F_", "-", strings))
    assert openpyxl.load_workbook(tmp_path / "b.xlsx")["Kragten"]["C2"].value == 0.30000000000000004


def computed(text, *column):
    sheet = Sheet("S", {(row, 1): float(x) for row, x in enumerate(column, 1)}, {(1, 2): "=" + text})
    return Calculator(Book({"S": sheet})).value(Address("S", 1, 2))


@pytest.mark.parametrize(("function", "expected"), [("sum", 45150), ("average", 150.5), ("min", 1), ("max", 300)])
def test_no_function_has_more_than_255_arguments(function, expected):
    cells = {f"x{n}": f"A{n}" for n in range(1, 301)}
    text = formula(parse_expression(f"1 / {function}({'; '.join(cells)})"), cells)
    assert max(call.count(",") for call in re.findall(r"\([^()]*\)", text)) == 254
    assert computed(text, *range(1, 301)) == pytest.approx(1 / expected)


def test_a_derivative_never_asks_for_zero_to_the_zero():
    def slope(name):
        return formula(differentiate(parse_expression("x^n"), {name: ONE}), {"x": "A1", "n": "A2"})

    assert slope("x") == "A2*IF(A2-1=0,1,A1^(A2-1))"
    assert [computed(slope(name), 0, 1) for name in "xn"] == [1, 0]
    assert [computed(slope(name), 2, 3) for name in "xn"] == [12, pytest.approx(8 * math.log(2))]


@pytest.mark.parametrize(
    ("spell", "most"),
    [
        (lambda n: "=SUM(" + ",".join(['MAX(1,",")'] * n) + ")", 255),
        (lambda n: '="' + "(" * (n - 1) + '"""', 255),
        (lambda n: "=" + "ABS((" * n + "1" + "))" * n, 64),
        (lambda n: "=" + "1" * (n - 1), 8192),
    ],
)
def test_excels_limits(spell, most):
    assert formula_fits(spell(most)) and not formula_fits(spell(most + 1))


def test_cells_grow_to_their_computed_contents():
    page = Layout().page(labels.FRONT, 5)
    page.formula(2, 1, "X", format="0.000")
    page.formula(3, 1, "X", "line")
    fit = fit_page(page, {(2, 1): 1234567890.0, (3, 1): "one\ntwo\nthree"})
    assert fit.widths[1] > 13 * 7  # a digit of Calibri 11 is 7 pixels wide
    assert fit.heights[3] >= 3 * 15


def test_pages_end_between_blocks_and_never_in_a_chart():
    page = Layout().page(labels.FRONT, 50)
    page.cells.clear()
    page.put(50, 1, "end", "words")
    page.blocks, page.repeated = [1, 15, 25], (0, 0, 0)
    page.charts.append(ChartSpec("bars", "", (30, 1), (1, 1), (1, 1), height=12))
    assert page_ends(page, fit_page(page, {}), room=20 * 15) == [14, 29, 49]
