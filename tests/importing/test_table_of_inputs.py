"""Nothing in a table of inputs that could change a number is passed over. Values are hand arithmetic."""

import pytest

import kragten
from kragten import BudgetError
from kragten.importing import import_file
from kragten.importing.inputs.table import read_inputs
from kragten.tables.choices import Choices
from kragten.tables.text import parse_text
from support import run_command


@pytest.fixture
def read(tmp_path):
    def figures(text, model="y = m", **choices):
        (tmp_path / "t.csv").write_text(text, "utf-8")
        imported = import_file(tmp_path / "t.csv", None, model, Choices(**choices))
        figures.said = " ".join(notice.message for notice in imported.warnings)
        figures.questions = " ".join(x.message for x in imported.warnings if x.code == "open-question")
        item = imported.budget.inputs[0]
        quantity = kragten.evaluate(imported.budget).inputs[item.name]
        return pytest.approx(quantity.value), pytest.approx(quantity.u), item.unit

    return figures


@pytest.mark.parametrize(
    ("cell", "figures"),
    [
        ("(3.18 ± 0.12) × 10^-3 mol/L", (0.00318, 0.00012, "mol/L")),
        ("(12.5 ± 0.4) %", (0.125, 0.004, "")),
        ("123.4(21)", (123.4, 2.1, "")),
        ("8 +- 0.1 g", (8, 0.1, "g")),
        ("8 g ± 2 %", (8, 0.16, "g")),
        ("(8 ± 0.2) g, k = 2", (8, 0.1, "g")),
    ],
)
def test_a_value_may_hold_its_uncertainty(read, cell, figures):
    assert read(f"Name\tValue\nm\t{cell}\nV\t2") == figures


@pytest.mark.parametrize(
    "text",
    [
        ",g,mg\nName,Value,u\nm,8,100",
        "Name,Value,u\n,g,mg\nm,8,100",
        "Name,Value,Einheit,u\nm,8,g,0.1",
        "Name,Value,,u,\nm,8,g,100,mg",
        "Name,Value (g),u,Unit of u\nm,8,100,mg",
        "Name,Value,Unit,u\nV,2,L,0.1\nName,u,Unit,Value\nm,0.1,g,8",
    ],
)
def test_a_unit_is_applied_wherever_it_stands(read, text):
    if "V,2" in text:
        assert [(x.value, x.u) for x in read_inputs([parse_text(text)], ["m"])] == [(2, 0.1), (8, 0.1)]
    else:
        assert read(text) == (8, 0.1, "g") and not read.questions


def test_a_word_inside_a_name_is_no_word(read):
    assert read("Name,Value,Unit,u(binder) (%)\nm,5,%,0.2") == (5, 0.2, "%")
    assert read("Name,Value,Relative binder\nm,5,0.2") == (5, 0, "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Uncertainties in %\nName,Value,Unit,u\nm,8,g,2", "speaks of %"),
        ("Name,Value,Unit,u\nm,8,g,2\nAll the uncertainties are in mg", "speaks of mg"),
        ("Name,Value,Uncertainty\nm,8,2\nAll of them with k = 2", "--k 2"),
        ("Name,Value,Mean,u\nm,8,9,2", "say the same"),
        ("Name,Value,Duda\nm,8,2", '--column "Duda=u"'),
        ("Name,Value,u,Flag\nm,8,2,J\nV,2,1,", "no ordinary result"),
        ("Name,Value,u\nm,8,2\n\nDay,Mass,Spread\nA,9,1", "starts another table"),
    ],
)
def test_what_may_change_a_number_is_a_question(read, text, words):
    assert read(text)[:2] in ((8, 2), (8, 0)) and words in read.questions


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,,Value,u\nm,<,8,2\nV,,2,1", "holds a limit"),
        ("Name,Value,u\nm,-999,2", "code for no value"),
        ("Name,Value,u\nm,8,#DIV/0!", "error value"),
        ("Name,Value,Unit,u\nm,8,#REF!,1", "error value"),
        ("Name,Value (g),Unit,u\nm,8,mg,1", "says mg"),
        ("Name,Value (g),u\nV,8,1\n\nName,Value (mg),u\nm,8,1", "starts another table"),
        ("Name,Value,u\nm,8 ± 2,1", "Keep one of the two"),
    ],
)
def test_what_is_likely_wrong_is_refused(read, text, words):
    with pytest.raises(BudgetError, match=words):
        read(text)


def test_a_name_that_nearly_matches_is_said(read):
    assert read("Name,Value,u\nvflask,8,1", "y = V_flask")[0] == 8 and "vflask was taken for V_flask" in read.said
    [question] = read_inputs([parse_text("Name,Value,u\nV_flsk,8,1")], ["V_flask"]).reading.questions
    assert "no row for V_flask" in question.message


def test_rows_are_kept_and_questions_accepted_by_flags(tmp_path):
    (tmp_path / "t.csv").write_text("Analyte,Name,Value,u\nCd,m,8,1\nPb,m,-999,2\n")
    command = ["import", "t.csv", "b.toml", "--model", "y = m", "--where", "Analyte=Pb"]
    assert "--accept codes-3" in run_command(*command, cwd=tmp_path).stderr
    run_command(*command, "--accept", "codes-3", cwd=tmp_path)
    assert [(x.value, x.u) for x in kragten.load(tmp_path / "b.toml").inputs] == [(-999, 2)]


def test_a_table_with_no_heading_is_read_by_place(read):
    assert read("m,8,0.1\nV,2,0.1", heading_row=0, columns={"#1": "name", "#2": "value", "#3": "u"}) == (8, 0.1, "")


@pytest.mark.parametrize(
    "text", ["Lab 3\nName,Value,u,Who\n,g,g,\nm,8,1,JL\nVolumes\nV,2,1,\nTotal,10,,", "\tm\tV\nValue\t8\t2\nu\t1\t1"]
)
def test_every_cell_is_in_the_account(text):
    table = parse_text(text)
    reading = read_inputs([table], ["m", "V"]).reading
    assert all(reading.fate_of(r, c) for r, row in enumerate(table.rows) for c, cell in enumerate(row) if cell)
