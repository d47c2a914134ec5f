"""Every yellow cell keeps its promise: after an edit the sheet states what the program does, or says why it cannot."""

from collections import Counter
from dataclasses import replace

import openpyxl
import pytest
from files.every_kind import EVERYTHING, METHODS, SINCE_FORMAT_2, STUDIES

from kragten import Budget, BudgetError, Correlation, Coverage, Decision, Input, Line, Result, Source, evaluate, save
from kragten.basics.language import use_language
from kragten.spreadsheet.book import open_book
from kragten.workbook.preserve.changes import compared
from support import budget, example, libreoffice, named, recalculated

LISTS = ("Data", "Lines", "Datos", "Rectas")
SMALL = Budget(
    "c = c0 * M / 100",
    [
        Input("c0", sources=[Source("Line", "line", line="L", responses=[5.0, 5.2])]),
        Input("M", sources=[Source("Formula", "molar_mass", formula="O2")]),
    ],
    [Result("c", "mg/L", decision=Decision("guard_band", upper=0.9, r=1))],
    lines=[Line("L", [1, 2, 4], [2.1, 3.9, 8.1])],
    coverage=Coverage(p=0.95),
)
TIED = replace(
    budget("y = a * b - c", a=(2, 0.1, "", "", 5), b=(3, 0.2), c=(1, 0.3)),
    correlations=[Correlation(pair, 0.6) for pair in (("a", "b"), ("b", "c"), ("a", "c"))],
)


def edits_of(path, everything):
    """Each yellow cell cleared, changed, and given each word of its list; with `everything`, spoiled too."""
    book = openpyxl.load_workbook(path)
    yellow = book.worksheets[0]["B2"].fill.fgColor.rgb
    for sheet in book:
        lists = [check for check in sheet.data_validations.dataValidation if check.type == "list"]
        for cell in (
            c for row in sheet.iter_rows() for c in row if c.fill.fgColor.rgb == yellow and type(c).__name__ == "Cell"
        ):
            if cell.value is None and sheet.title in LISTS and cell.column > 5:
                continue  # test_lists.py fills the spare rows
            if words := next((check.formula1.strip('"').split(",") for check in lists if cell.coordinate in check), []):
                contents = [float(word) if word.isdigit() else word for word in words]
            elif cell.number_format == "@":
                contents = ["g/L"]
            else:
                number = cell.value if isinstance(cell.value, int | float) else 0.75
                contents = [number * 1.25, *([-number, "n.d."] if everything else [])]
            yield from ((sheet.title, cell.row, cell.column, x) for x in (*contents, None) if x != cell.value)


def judged(book, statement, conforms):
    """`live` if the sheet states the program's result, and `gave way` if it states none."""
    workbook = compared(book)
    if "±" not in statement:
        assert statement.startswith(("No result: ", "Sin resultado: ")) and not isinstance(conforms, bool)
        return "gave way"
    try:
        ours = next(iter(evaluate(replace(workbook.budget, monte_carlo=None)).results.values()))
    except BudgetError as error:
        pytest.fail(f"The sheet states {statement}, and the program refuses: {error}")
    assert (statement, conforms) == (ours.statement, ours.decision and ours.decision.conforms)
    assert workbook.edited_formulas() == []
    return "live"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("record", "language"), [(example("quam-a1-sources"), "es"), (SMALL, "en")], ids=["A1", "line"]
)
def test_every_edit_in_libreoffice(tmp_path, record, language):
    with use_language(language):
        save(record, original := tmp_path / "b.xlsx")
    paths = []
    for number, (sheet, row, column, content) in enumerate(edits_of(original, everything=False)):
        book = openpyxl.load_workbook(original)
        book[sheet].cell(row, column).value = content
        book.save(path := tmp_path / f"{number} {sheet} {row} {column}.xlsx")
        paths.append(path)
    outcomes = Counter()
    for path in libreoffice(paths, tmp_path / "out", strip=False):
        conforms = named(path, "result_conforms") if record.results[0].decision else None
        outcomes[judged(open_book(path), named(path, "result_statement"), conforms)] += 1
    assert outcomes["live"] > outcomes["gave way"] > 0


def alone(item):
    lines = [
        line
        for line in (*EVERYTHING.lines, *METHODS.lines)
        if any(s.fields.get("line") == line.name for s in item.sources)
    ]
    return Budget(f"y = {item.name}", [item], lines=lines)


@pytest.mark.slow
@pytest.mark.parametrize(
    "record",
    [
        *map(alone, EVERYTHING.inputs),
        *map(alone, SINCE_FORMAT_2.inputs[:-1]),
        *map(alone, METHODS.inputs),
        *map(alone, STUDIES.inputs),
        TIED,
        replace(TIED, results=[replace(EVERYTHING.results[0], decision=Decision("probability", 3, 7, risk=0.05))]),
    ],
    ids=lambda record: record.model,
)
def test_every_edit_of_every_kind(tmp_path, record):
    """By our own calculator, which is quicker, and which LibreOffice checks elsewhere."""
    save(record, path := tmp_path / "b.xlsx")
    book, outcomes = open_book(path), Counter()
    for sheet, row, column, content in edits_of(path, everything=True):
        if sheet == "Budget" and len(record.inputs) == 1 and column < 9:
            continue
        values = {at: x for at, x in (book.sheets[sheet].values | {(row, column): content}).items() if x is not None}
        edited = replace(book, sheets=book.sheets | {sheet: replace(book.sheets[sheet], values=values)})
        conforms = recalculated(edited, "result_conforms") if record.results else None
        try:
            outcomes[judged(edited, recalculated(edited, "result_statement"), conforms)] += 1
        except (AssertionError, pytest.fail.Exception) as error:
            raise AssertionError(f"{sheet}, row {row}, column {column} = {content}: {error}") from None
    assert outcomes["live"] and outcomes["gave way"]
