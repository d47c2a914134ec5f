"""The Verification sheet: live ζ scores that are read back whole."""

from dataclasses import replace

import openpyxl
import pytest
from reporting.test_zeta_scores import GOOD, POOR, checked_by

from kragten import Decision, Result, Verification, check, evaluate, load, save
from kragten.basics.language import use_language
from kragten.reporting.zeta_scores import state_verdict
from support import libreoffice

TWO_RESULTS = replace(
    checked_by(GOOD),
    model="z = 2 * x\ny = x",
    results=[Result("y", verification=GOOD, decision=Decision(upper=30)), Result("z", verification=POOR)],
)
RECORDS = [
    checked_by(GOOD),
    checked_by(POOR, -20),
    checked_by(GOOD, 0),
    checked_by(Verification([10], [0], [11], relative=False)),
    replace(checked_by(POOR), model="y = x^2 / 20", method="first_order"),
]


def scores_in(path):
    """The ζ of each round, and the texts of the first column."""
    rows = list(openpyxl.load_workbook(path, data_only=True)["Verification"].values)
    column = next(row.index("ζ") for row in rows if "ζ" in row)
    return [row[column] for row in rows if row[column] not in (None, "ζ", "—")], [row[0] for row in rows]


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("suffix", ["toml", "xlsx"])
def test_rounds_are_read_back_even_if_half_typed(tmp_path, language, suffix):
    half_typed = [checked_by(replace(GOOD, results=["", "n.d."])), checked_by(Verification())]
    for number, record in enumerate([RECORDS[3], TWO_RESULTS, *half_typed]):
        with use_language(language):
            save(record, path := tmp_path / f"b{number}.{suffix}")
        assert load(path) == record


def test_the_workbook_passes_check(tmp_path):
    save(TWO_RESULTS, path := tmp_path / "b.xlsx")
    assert not list(check(path))


@pytest.mark.slow
def test_libreoffice_scores_as_we_do_and_follows_an_edit(tmp_path):
    paths = [tmp_path / f"b{number}.xlsx" for number in range(len(RECORDS))]
    for record, path in zip(RECORDS, paths, strict=True):
        save(record, path)
    book = openpyxl.load_workbook(paths[0])
    cells = {cell.value: cell for row in book["Verification"].iter_rows() for cell in row}
    cells[24.1].value = 21
    cells["yes"].value = "no"
    book.save(edited := tmp_path / "edited.xlsx")
    records = [*RECORDS, checked_by(replace(GOOD, results=[10.5, 21, 52.2], relative=False))]
    for record, path in zip(records, libreoffice([*paths, edited], tmp_path / "out"), strict=True):
        ours = evaluate(record).results["y"].verification
        zeta, texts = scores_in(path)
        assert zeta == pytest.approx([] if ours.consistent is None else ours.zeta)
        assert state_verdict(ours) in texts
        assert load(path) == record
