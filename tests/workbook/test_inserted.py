"""A workbook survives a reviewer who puts in rows and columns, and renames sheets."""

import re
from dataclasses import replace

import pytest
from files.every_kind import EVERYTHING
from openpyxl.utils import column_index_from_string, get_column_letter

from kragten import save
from kragten.spreadsheet.book import open_book
from kragten.spreadsheet.syntax import with_references
from kragten.workbook.preserve.changes import compared
from support import example, recalculated, result


def inserted(book, name, axis, line, note=None):
    """As a spreadsheet does it: cells move on, and references follow. `axis` is 0 for a row."""

    def moved(at):
        return tuple(x + (x >= line and n == axis) for n, x in enumerate(at))

    def follow(formula, home):
        def cell(match):
            row, column = moved((int(match[4]), column_index_from_string(match[2])))
            return f"{match[1]}{get_column_letter(column)}{match[3]}{row}"

        def whole_column(match):
            return get_column_letter(moved((0, column_index_from_string(match[0])))[1])

        def reference(text):
            sheet, bang, cells = text.rpartition("!")
            if sheet == name and re.fullmatch("[A-Z]+:[A-Z]+", cells):
                return sheet + bang + re.sub("[A-Z]+", whole_column, cells)
            return sheet + bang + re.sub(r"(\$?)([A-Z]+)(\$?)(\d+)", cell, cells) if (sheet or home) == name else text

        return with_references(formula, reference)

    sheets = {}
    for sheet in book.sheets.values():
        place = moved if sheet.name == name else tuple
        formulas = {place(at): follow(text, sheet.name) for at, text in sheet.formulas.items()}
        values = {place(at): x for at, x in sheet.values.items()} | (note if note and sheet.name == name else {})
        formats = {place(at): x for at, x in sheet.formats.items()}
        sheets[sheet.name] = replace(sheet, values=values, formulas=formulas, formats=formats)
    return replace(book, sheets=sheets, names={key: follow(f"={x}", "")[1:] for key, x in book.names.items()})


def opened(record, tmp_path):
    save(record, tmp_path / "b.xlsx")
    return open_book(tmp_path / "b.xlsx")


def assert_survives(book, record, where):
    workbook = compared(book)
    assert (workbook.budget, workbook.edited_formulas()) == (record, []), where
    assert recalculated(book, "result_statement") == result(record).statement, where
    return workbook


@pytest.mark.slow
@pytest.mark.parametrize("name", ["quam-a1-sources", "quam-a5-data", "conformity"])
def test_a_row_or_column_anywhere(tmp_path, name):
    book = opened(record := example(name), tmp_path)
    for sheet in book.sheets.values():
        for axis, step in ((0, 1 if sheet.name != "Working" else 7), (1, 1)):
            for line in range(1, min(max(at[axis] for at in sheet.values), 24) + 1, step):
                assert_survives(inserted(book, sheet.name, axis, line), record, (sheet.name, axis, line))


@pytest.mark.slow
def test_a_note_in_a_new_row_and_column_of_every_sheet(tmp_path):
    book = opened(record := replace(EVERYTHING, monte_carlo=None), tmp_path)
    for name in book.sheets:
        book = inserted(inserted(book, name, 0, 8, {(8, 1): "Checked"}), name, 1, 2, {(2, 2): "QA"})
    workbook = assert_survives(book, record, "")
    assert sorted(book.stored(cell) for cell in workbook.foreign_cells()) == sorted(
        ["Checked", "QA"] * len(book.sheets)
    )


def test_a_reading_in_a_new_row_counts(tmp_path):
    book = opened(example("quam-a5-data"), tmp_path)
    row, column = next(at for at, x in book.sheets["Data"].values.items() if x == 0.0716)
    workbook = compared(book := inserted(book, "Data", 0, row, {(row, column): 0.09}))
    assert workbook.budget.inputs[0].sources[0].fields["responses"] == (0.0712, 0.09, 0.0716)
    assert_survives(book, workbook.budget, "")


def test_a_standard_in_a_new_row_has_no_formulas_and_ends_the_statement(tmp_path):
    book = opened(example("quam-a5-data"), tmp_path)
    row, column = next(at for at, x in book.sheets["Lines"].values.items() if x == 0.135)
    book = inserted(book, "Lines", 0, row, {(row, column - 1): 0.4, (row, column): 0.11})
    assert len(compared(book).budget.lines[0].x) == 16
    assert recalculated(book, "result_statement").endswith("See: Line Cd")


def test_renamed_sheets(tmp_path):
    book = opened(record := example("quam-a5-data"), tmp_path)

    def renamed(formula):
        return re.sub(r"(\w+)!", r"'Our \1'!", formula)

    sheets = [
        replace(s, name=f"Our {s.name}", formulas={at: renamed(x) for at, x in s.formulas.items()})
        for s in book.sheets.values()
    ]
    names = {key: renamed(x) for key, x in book.names.items()}
    assert_survives(replace(book, sheets={s.name: s for s in sheets}, names=names), record, "")
