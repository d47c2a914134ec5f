"""A figure typed in, under, above or beside a list counts, or else the statement gives way and Kragten says so."""

import shutil
from dataclasses import replace

import openpyxl
import pytest
from workbook.test_inserted import inserted

from kragten import Budget, Input, Line, Result, Verification, save
from kragten.spreadsheet.book import open_book
from kragten.workbook.preserve.changes import compared
from support import ROOT, edit_workbook, libreoffice, named, recalculated, result, with_source

X = [1, 2, 3, 4, 5]
Y = [2.1, 3.9, 6.2, 7.9, 10.3]


def on_line(responses=(5.0, 5.2), **fields):
    return with_source("line", lines=[Line("L", **{"x": X, "y": Y} | fields)], line="L", responses=responses)


def pooled(sds, counts):
    return with_source("pooled", 10, sds=sds, counts=counts)


def verified(*columns):
    return Budget("y = x", [Input("x", 10, 0.5)], [Result("y", verification=Verification(*columns))])


PAIRS = [[10, 11], [12, 11.5], [9, 9.8]]
GROUPS = [[10, 11], [12, 11.5], [9, 9.8]]
# The budget, its sheet, the new row, and the budget with that row at the end of its list.
GROWING = {
    "readings": (with_source("readings", values=[5, 5, 6]), "Data", [9], with_source("readings", values=[5, 5, 6, 9])),
    "precision": (
        with_source("repeatability", 6, reported="mean", values=[5, 5, 6]),
        "Data",
        [9],
        with_source("repeatability", 6, reported="mean", values=[5, 5, 6, 9]),
    ),
    "responses": (on_line(), "Data", [7], on_line([5.0, 5.2, 7])),
    "pairs": (
        with_source("duplicates", 10, pairs=PAIRS),
        "Data",
        [8, 12],
        with_source("duplicates", 10, pairs=[*PAIRS, [8, 12]]),
    ),
    "standards": (on_line(), "Lines", [6, 13], on_line(x=[*X, 6], y=[*Y, 13])),
    "curve": (
        on_line(degree=2, weights="1/x"),
        "Lines",
        [6, 13],
        on_line(x=[*X, 6], y=[*Y, 13], degree=2, weights="1/x"),
    ),
    "weights": (on_line(weights=X), "Lines", [6, 13, 2], on_line(x=[*X, 6], y=[*Y, 13], weights=[*X, 2])),
}
FIXED = {
    "groups": (
        with_source("groups", values=GROUPS),
        "Data",
        [14, 15],
        with_source("groups", values=[*GROUPS, [14, 15]]),
    ),
    "pooled": (pooled([0.2, 0.3], [4, 5]), "Data", [0.9, 6], pooled([0.2, 0.3, 0.9], [4, 5, 6])),
    "rounds": (
        verified([9, 11], [0.1, 0.1], [9.2, 11.1]),
        "Verification",
        [10, 0.1, 14],
        verified([9, 11, 10], [0.1, 0.1, 0.1], [9.2, 11.1, 14]),
    ),
}
CASES = GROWING | FIXED
FIRST_ROW = 5
FIRST_COLUMN = 6


def row_under(sheet):
    return next(row for row in range(FIRST_ROW, 99) if (row, FIRST_COLUMN) not in sheet.values)


def cells_of(row, figures, column=FIRST_COLUMN):
    return {(row, column): float(figure) for column, figure in enumerate(figures, column)}


def typed(book, name, cells):
    return replace(
        book, sheets=book.sheets | {name: replace(book.sheets[name], values=book.sheets[name].values | cells)}
    )


def acts(book, name, figures):
    end = row_under(book.sheets[name])
    return {
        "under": typed(book, name, cells_of(end, figures)),
        "far under": typed(book, name, cells_of(end + 4, figures)),
        "beside": typed(book, name, cells_of(FIRST_ROW, figures[:1], 18 if name != "Data" else 14)),
        "above": inserted(book, name, 0, FIRST_ROW, cells_of(FIRST_ROW, figures)),
        "among": inserted(book, name, 0, FIRST_ROW + 1, cells_of(FIRST_ROW + 1, figures)),
    }


def opened(case, tmp_path):
    record, name, figures, _grown = CASES[case]
    save(record, path := tmp_path / f"{case}.xlsx")
    return acts(open_book(path), name, figures)


def judge(case, act, book, statement):
    record, name, _figures, grown = CASES[case]
    workbook = compared(book)
    is_read = act in ("under", "above", "among")
    assert result(workbook.budget).u == pytest.approx(result(grown if is_read else record).u), (case, act)
    assert workbook.edited_formulas() == [], (case, act)
    if act == "under":
        assert workbook.budget == grown
    if (act == "under" and case in GROWING) or (act == "among" and case in ("readings", "precision", "responses")):
        assert (statement, workbook.warnings) == (result(grown).statement, []), (case, act)
    elif act == "among":
        assert statement.startswith("No result: "), case
    else:
        assert statement.endswith(f"See the sheet: {name}"), (case, act)
        (warning,) = workbook.warnings
        assert f"{name}!" in warning.message and ("Kragten counts" in warning.message) == is_read


@pytest.mark.parametrize("case", CASES)
def test_each_act(tmp_path, case):
    for act, book in opened(case, tmp_path).items():
        judge(case, act, book, recalculated(book, "result_statement"))


def write_plainly(book, path):
    """The cells and names of an open book, without stored values."""
    plain = openpyxl.Workbook()
    plain.remove(plain.active)
    for sheet in book.sheets.values():
        page = plain.create_sheet(sheet.name)
        for at, content in (sheet.values | sheet.formulas).items():
            page.cell(*at, content)
    for (_sheet, name), cells in book.names.items():
        if name.startswith("result"):
            plain.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=cells)
    plain.save(path)


@pytest.mark.slow
def test_each_act_in_libreoffice(tmp_path):
    paths = []
    for case in CASES:
        for act, book in opened(case, tmp_path).items():
            write_plainly(book, path := tmp_path / f"{case}-{act}.xlsx")
            paths.append(path)
    for path in libreoffice(paths, tmp_path / "out", strip=False):
        judge(*path.stem.split("-"), open_book(path), named(path, "result_statement"))


@pytest.mark.parametrize("case", ["pairs", "standards", "weights"])
def test_half_a_row_ends_the_statement(tmp_path, case):
    record, name, figures, _grown = CASES[case]
    save(record, path := tmp_path / "b.xlsx")
    assert recalculated(acts(open_book(path), name, figures[:-1])["under"], "result_statement").startswith("No result")


@pytest.mark.parametrize("case", GROWING)
def test_a_spare_row_may_be_skipped(tmp_path, case):
    record, name, figures, grown = CASES[case]
    save(record, path := tmp_path / "b.xlsx")
    book = open_book(path)
    book = typed(book, name, cells_of(row_under(book.sheets[name]) + 2, figures))
    workbook = compared(book)
    assert recalculated(book, "result_statement") == result(workbook.budget).statement == result(grown).statement
    assert workbook.warnings + workbook.edited_formulas() == []


def test_many_standards_put_in_bring_no_findings(tmp_path):
    save(on_line(), path := tmp_path / "b.xlsx")
    book = open_book(path)
    for count in range(1, 8):
        row = FIRST_ROW + 2 * count - 1
        book = inserted(book, "Lines", 0, row, cells_of(row, [count + 0.5, 2 * count + 1]))
        workbook = compared(book)
        assert (len(workbook.budget.lines[0].x), workbook.edited_formulas()) == (5 + count, [])


def test_a_mean_under_a_list_is_no_entry(tmp_path):
    save(record := pooled([0.2, 0.3], [4, 5]), path := tmp_path / "b.xlsx")
    edit_workbook(path, lambda book: book["Data"].cell(7, 6, "=AVERAGE(F5:F6)"))
    workbook = compared(open_book(path))
    assert workbook.budget == record
    assert workbook.warnings[0].message.startswith("Data!F7: a figure outside the lists is not counted")


def test_a_figure_under_a_list_of_format_2(tmp_path):
    saved = (path for path in sorted((ROOT / "tests/files/saved").rglob("*.xlsx")))
    old = next(path for path in saved if compared(book := open_book(path)).format == 2 and "Lines" in book.sheets)
    book = open_book(shutil.copy(old, tmp_path / "b.xlsx"))
    before = compared(book)
    after = compared(acts(book, "Lines", [0.6, 0.15])["under"])
    assert after.budget.lines[0].y == (*before.budget.lines[0].y, 0.15)
    assert before.warnings == [] and "Kragten counts" in after.warnings[0].message


def test_a_long_list_is_validated_as_one_range(tmp_path):
    save(with_source("readings", values=list(range(500))), path := tmp_path / "b.xlsx")
    checks = openpyxl.load_workbook(path)["Data"].data_validations.dataValidation
    assert [str(check.sqref) for check in checks] == ["F5:F507"]
