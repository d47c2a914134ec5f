"""A reporting limit, a factor and rounding before judging, as live formulas."""

from dataclasses import replace

import openpyxl
import pytest
from workbook.test_yellow_cells import edits_of

from kragten import Budget, Coverage, Decision, Input, NaturalLimit, Report, Result, evaluate, load, save
from kragten.basics.language import use_language
from kragten.evaluation.outcomes import statement_of
from kragten.spreadsheet.book import open_book
from kragten.workbook.preserve.changes import compared
from support import libreoffice, named, recalculated, row_of


def stated(value, u, **settings):
    return Budget("y = x", [Input("x", value, u, dof=20)], [Result("y", "mg/kg", **settings)])


RULES = [
    {"rule": "simple"},
    {"rule": "guard_band", "r": -1},
    {"rule": "probability", "risk": 0.05},
    {"rule": "rss"},
    {"rule": "rp10"},
]
RECORDS = [
    *(
        stated(y, "35%", interval="factor", decision=Decision(lower=1, upper=100, **rule))
        for rule in RULES
        for y in (50, 99)
    ),
    *(stated(y, 0.01, decision=Decision(upper=0.5, decimals=1)) for y in (0.54, 0.55, -0.55)),
    replace(stated(100.55, 0.01, decision=Decision(upper=0.5, decimals=1)), model="y = x - 100"),  # a hair under 0.55
    *(stated(0.00001, 0.01, reporting_limit=limit) for limit in (0.05, 0.00002, 0.2119499961, 100, 2.5e6, 0.00001)),
    stated(0.04, "35%", interval="factor", decision=Decision("probability", upper=0.05, risk=0.05, decimals=1)),
    stated(-0.2, 1, interval="factor", reporting_limit=5, natural_limit=NaturalLimit(0)),
    stated(80, "35%", interval="factor", natural_limit=NaturalLimit(0, 100)),
    stated(80, "35%", interval="factor", natural_limit=NaturalLimit(0)),
    stated(3e-9, "48%", interval="factor"),
    stated(1002.7, 0.84, interval="factor"),
    replace(stated(4, "200%", interval="factor"), report=Report(1, "up"), coverage=Coverage(p=0.95)),
]


@pytest.mark.slow
def test_libreoffice_states_and_judges_as_we_do(tmp_path):
    paths = [tmp_path / f"b{number}.xlsx" for number in range(len(RECORDS))]
    for record, path in zip(RECORDS, paths, strict=True):
        save(record, path)
    for record, path in zip(RECORDS, libreoffice(paths, tmp_path / "out"), strict=True):
        evaluation, book = evaluate(record), openpyxl.load_workbook(path, data_only=True)
        ours, front, sheet = evaluation.results["y"], book["Budget"], book["Conformity"]
        figures = {label.value: (entry.value, remark.value) for label, entry, remark in sheet.iter_rows(max_col=3)}
        assert named(path, "result_statement") == ours.statement
        assert load(path) == record
        if ours.factor and ours.value > 1e-6:
            assert front.cell(row_of(front, "Interval", 1), 2).value == statement_of(evaluation, "y").interval()
        if ours.decision:
            assert named(path, "result_conforms") == ours.decision.conforms
            assert figures["Probability of conformity"][0] == pytest.approx(ours.decision.probability)
            assert figures["Upper acceptance limit"][0] == pytest.approx(ours.decision.acceptance[1])
            assert figures.get("Judged as", [None])[0] == ours.decision.rounded
        if ours.bounded:
            assert figures["Bayesian interval (QUAM F.6)"] == pytest.approx(ours.bounded.bayesian)


WHOLE = stated(3.34, 1.1, interval="factor", reporting_limit=3, decision=Decision("guard_band", 0.1, 2, -1, decimals=1))


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("suffix", ["toml", "xlsx"])
def test_the_settings_are_read_back(tmp_path, language, suffix):
    for record in (WHOLE, stated(-1, 1, interval="factor"), stated(1, 1, interval="other", reporting_limit="low")):
        with use_language(language):
            save(record, path := tmp_path / f"b.{suffix}")
        assert load(path) == record
        path.unlink()


@pytest.mark.slow
@pytest.mark.parametrize("record", [WHOLE, stated(3.34, 1.1, interval="factor", reporting_limit=3)])
def test_the_yellow_cells_keep_their_promise(tmp_path, record):
    save(record, path := tmp_path / "b.xlsx")
    book, seen = open_book(path), set()
    for sheet, row, column, content in edits_of(path, everything=True):
        if sheet == "Budget" and column < 9:
            continue
        values = {at: x for at, x in (book.sheets[sheet].values | {(row, column): content}).items() if x is not None}
        edited = replace(book, sheets=book.sheets | {sheet: replace(book.sheets[sheet], values=values)})
        statement = recalculated(edited, "result_statement")
        seen.add(statement[0])
        if not statement.startswith("No result"):
            ours = evaluate(compared(edited).budget).results["y"]
            assert statement == ours.statement
            assert not ours.decision or recalculated(edited, "result_conforms") == ours.decision.conforms
    assert seen >= {"3", "4", "<", "N"}
