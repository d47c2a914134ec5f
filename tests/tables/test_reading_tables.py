"""Tables as laboratories make them, through batch, import and paste. Expected values are hand arithmetic."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kragten
from kragten import Budget, BudgetError, Input, Line, Source
from kragten.importing import import_file
from kragten.importing.inputs.merging import with_inputs
from kragten.importing.inputs.table import read_inputs
from kragten.samples.reading import read_samples
from kragten.tables.pasted_blocks import pasted_block
from kragten.tables.pasted_units import Target
from kragten.tables.text import parse_clipboard, parse_text
from support import libreoffice, run_command

# The line is y = 10000 x exactly: its residuals sum to zero, and so do their products with x.
AREAS = Budget(
    "y = c0",
    [Input("c0", unit="mg/L", sources=[Source("Line", "line", line="L", responses=[20000.0])])],
    lines=[Line("L", x=[1, 2, 3, 4], y=[10010, 19990, 29990, 40010])],
)


def plain(unit="", value=1.0):
    return Budget("y = x", [Input("x", value, 0.01, unit=unit)])


@pytest.fixture
def run(tmp_path):
    def rows(text, record=AREAS, **choices):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        done = kragten.batch(record, tmp_path / "s.csv", **choices)
        rows.notes, rows.tally = " ".join(done.notes), done.tally()
        return [dict(zip(done.heading, row, strict=True)) for row in done.rows()]

    return rows


def ys(rows):
    return [pytest.approx(row["y"]) if row["y"] != "" else None for row in rows]


@pytest.mark.parametrize(
    ("text", "unit", "value", "u"),
    [
        ("Id,x (°C),u(x) (°C)\nA,21.5,0.2", "K", 294.65, 0.2),
        ("Id,x / K,u(x)\nA,300,0.2", "°C", 26.85, 0.2),
        ("Id,x [°F],u(x) [°F]\nA,212,0.9", "°C", 100, 0.5),
        ("Id,x,u(x)\n,°C,mK\nA,21.5,200", "K", 294.65, 0.2),
        ("Id,x,u(x)\nA,21.5 °C,0.2 °C", "K", 294.65, 0.2),
        ("Id,x,u(x)\nNo.,(g),(g)\nA,0.1,0.001", "mg", 100, 1),
        ("Id,x in g,u(x)\nA,0.1,1", "mg", 100, 1),
        ("Id,x (g),u(x)\nA,50 mg,1\nB,1,1", "mg", 50, 1),
        ("Id,x (%),u(x)\nA,99.5,0.001", "", 0.995, 0.001),
    ],
)
def test_units_are_converted_and_it_is_said(run, text, unit, value, u):
    row = run(text, plain(unit))[0]
    assert (row["y"], row["u(y)"]) == pytest.approx((value, u))
    assert "was converted from" in run.notes


@pytest.mark.parametrize(
    ("text", "record", "words"),
    [
        ("Id,x (Mg)\nA,5", plain("g"), "capital M"),
        ("Id,x (ppm)\nA,5", plain("mg/L"), "cannot be converted"),
        ("Id,x (K)\n,°C\nA,5", plain("K"), "another unit under it"),
        ("Id,x\n,gramos\nA,5", plain("mg"), "cannot be converted"),
        ("Id,x (%)\nA,12", plain("", 10), "x has no unit"),
        ("Id,x (tare)\nA,5", plain(), "may or may not be x"),
        ("Id,x 1,x 2\nA,5,6", plain(), "may or may not be x"),
        ("Id,c0 mean\nA,5", AREAS, "may or may not be c0"),
        ("Id,c0 (µg/L)\nA,5", AREAS, "give the responses"),
        ("Id,c0 (area),c0 (height)\nA,5,6", AREAS, "may not all be replicates"),
        ("Id,c0 1,c0 2,c0\nA,5,7,6", AREAS, "may not all be replicates"),
    ],
)
def test_what_is_not_sure_is_refused(run, text, record, words):
    with pytest.raises(BudgetError, match=words):
        run(text, record)


@pytest.mark.parametrize(
    "other",
    [
        "c0 (%RSD)",
        "c0 SD",
        "c0 (SD)",
        "c0 RT",
        "c0 [RT]",
        "c0 mean",
        "c0 (mean)",
        "c0 %",
        "c0 (min)",
        "c0 (mg/L)",
        "c0/IS",
    ],
)
def test_a_column_beside_the_response_is_no_replicate(run, other):
    assert ys(run(f"Id,c0,{other}\nA,25480,1.4")) == ys(run(f"Id,{other},c0 1,c0 (2)\nA,1.4,25470,25490")) == [2.548]
    assert f"Passed through: Id, {other}." in run.notes


@pytest.mark.parametrize("space", [" ", "\u00a0", "\u202f", "\u2009", "\u2007", "'", "’", "´"])
def test_grouped_digits_are_one_number(run, space):
    text = "Id;c0\nA;25_480\nB;25_480,5\nC;25_470 25_490\nD;125_130".replace("_", space)
    assert ys(run(text)) == [2.548, 2.54805, None if space == " " else 2.548, 12.513]
    assert pasted_block(f"25{space}480", ".", 1).rows == [["25 480" if space != "'" else "25'480"]]


def test_a_space_that_could_be_either_is_refused_or_follows_the_column(run):
    assert "one number or several" in run("Id;c0\nA;122 124")[0]["Message"]
    assert ys(run("Id;c0\nA;122 124\nB;1200 1220")) == [0.0123, 0.121]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        *((text, "Not detected") for text in ("nd", "n.d.", "ND", "N/D", "no detectado")),
        *((text, "Below a limit") for text in ("<0.05", "< LOQ", "BDL")),
        (">100", "Above a limit"),
        *((text, "No value was reported") for text in ("-", "—", "n/a", "NA")),
    ],
)
def test_nd_and_its_like_are_ordinary_entries(run, entry, words):
    for record, name in ((AREAS, "c0"), (plain("mg"), "x")):
        for text in (f"Id,{name}\nBlank,{entry}\nA,20000", f"Id,{name}\n,{entry}\nA,20000", f"{name}\n{entry}\n20000"):
            first, second = run(text, record)
            assert words in first["Message"] and second["Statement"] and "Failed: 0" in run.tally


def test_a_total_is_one_only_if_its_numbers_say_so(run):
    assert ys(run("Id,x\nA,10\nB,13\nMean,11.5\nSD,2.12\n%RSD,18.4\nTotal,23", plain())) == [10, 13, *[None] * 4]
    assert ys(run("Id,Fraction,x\nA,Dissolved,120\nB,Total,120\nC,SD,120", plain())) == [120] * 3
    assert ys(run("Id,x\nA,10\nB,20\nTotal,20", plain())) == [10, 20, 20]
    rows = run("Id,x\nDissolved,120\nTotal,185", plain())
    assert ys(rows) == [120, 185] and "Named like a total" in rows[1]["Message"]


def test_a_second_table_is_not_read_under_the_first_ones_heading(run):
    text = "Id,x (mg)\nA,1\n\nId,x (g)\nB,2"
    assert ys(run(text, plain("mg"))) == [1, None, None]
    assert ys(run(text, plain("mg"), heading_row=4)) == [2000] and "Row 2 (“A, 1”) is above the heading" in run.notes


@given(st.lists(st.tuples(*[st.sampled_from(["Río", "Total", "SD", "nd", "-", "mg", "x", "1", "2.5", "<1", ""])] * 2)))
def test_every_row_comes_out_or_is_listed(rows):
    lines = ["Id,x", *map(",".join, rows[:10]), "Z,7"]
    try:
        samples = read_samples([parse_text("\n".join(lines))], plain("mg"))
    except BudgetError as error:
        assert "was taken for units" in str(error)
        return
    for number, line in enumerate(lines[1:], 2):
        listed = any(note.startswith(f"Row {number} ") for note in samples.notes)
        assert line == "," or (number in samples.numbers) != listed


@pytest.mark.parametrize("sign", "\t;|")
def test_a_stray_sign_in_the_last_row_is_no_separator(run, sign):
    assert ys(run(f"Id,x\nA,1\nB{sign}bis,2", plain())) == [1, 2]


def test_each_choice_has_a_flag(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["x"])
    book.active.append([5])
    other = book.create_sheet("Martes")
    for row in (["x"], ["Id", "Peso", "x"], ["A", "1.250", 9]):
        other.append(row)
    book.save(tmp_path / "s.xlsx")
    kragten.save(plain("mg"), tmp_path / "b.toml")
    flags = ["--sheet", "martes", "--heading-row", "2", "--decimal", "comma", "--column", "Peso=x", "--unit", "#2=g"]
    done = run_command("batch", "b.toml", "s.xlsx", *flags, cwd=tmp_path)
    assert done.stdout.splitlines()[1].startswith("A,1250,9,1250000,") and "Peso → x" in done.stderr
    for choice, words in (({"Pesso": "x"}, "did you mean “Peso”"), ({"Peso": "z"}, "“z” is not known")):
        with pytest.raises(BudgetError, match=words):
            kragten.batch(plain(), tmp_path / "s.xlsx", sheet="Martes", heading_row=2, columns=choice)


@pytest.mark.slow
def test_percentages_read_as_they_show_in_each_kind_of_workbook(tmp_path):
    book = openpyxl.Workbook()
    samples, inputs = book.active, book.create_sheet("Inputs")
    for row in ([], [], [None, "x"], [None, 0.01234], [None, 0.01234], [None, 12.5], [None, "0,5"]):
        samples.append(row)
    for row in (["Name", "Value", "Unit", "RSD"], ["a", 10, "g", 0.015], ["h", 0.125, "%", 0.02]):
        inputs.append(row)
    for cell in (samples["B4"], samples["B5"], inputs["D2"], inputs["D3"], inputs["B3"]):
        cell.number_format = "0.0%"
    samples["B6"].number_format = '0.0" %"'
    book.save(path := tmp_path / "t.xlsx")
    for saved in (path, *(libreoffice([path], tmp_path / kind, kind)[0] for kind in ("xls", "ods"))):
        assert [row[1] for row in kragten.batch(plain("% w/w"), saved).rows()] == [1.234, 1.234, 12.5, 0.5]
        found = kragten.evaluate(kragten.import_sheet(saved, model="y = a * h")).inputs
        assert [(found[name].value, found[name].u) for name in "ah"] == [(10, 0.15), (12.5, 0.25)]


def test_a_table_of_inputs_lists_what_it_leaves_out_and_takes_choices(tmp_path):
    (tmp_path / "t.csv").write_text("Lab 3\nQué,Cuánto,Unit,Duda\nm,0.5 g,mg,0.2\nb,nd,mg,\nTotal,500,,0.2\n", "utf-8")
    flags = ["--column", "Qué=name", "--column", "Cuánto=value", "--column", "Duda=u"]
    done = run_command("import", "t.csv", "b.toml", "--model", "y = m", *flags, cwd=tmp_path)
    [m] = kragten.load(tmp_path / "b.toml").inputs
    assert (m.value, m.u, m.unit) == (500, 0.2, "mg")
    for words in ("Duda → Standard uncertainty", "“Lab 3”", "from g to mg", "Row 4 (“b, nd, mg”)", "others: Total"):
        assert words in done.stderr
    (tmp_path / "t.csv").write_text("Name,Value,u\nm,<LOQ,1\n")
    with pytest.raises(BudgetError, match="Row 2, m: Below a limit"):
        import_file(tmp_path / "t.csv", None, "y = m")


@pytest.mark.parametrize(
    ("row", "unit", "value", "u"),
    [
        ("21.5\t°C\t0.2", "K", 294.65, 0.2),
        ("20\t°C\t1%", "K", 293.15, 0.2),
        ("0.5\tg\t0.002", "mg", 500, 2),
        ("12.5%\t\t0.4%", "%", 12.5, 0.4),
        ("12.5%\t\t0.4%", "", 0.125, 0.004),
    ],
)
def test_a_pasted_table_of_inputs_takes_the_budgets_units(row, unit, value, u):
    [x] = with_inputs(plain(unit), read_inputs([parse_clipboard(f"Name\tValue\tUnit\tu\nx\t{row}")], ["x"]))[0].inputs
    assert (x.value, x.u, x.unit) == (pytest.approx(value), pytest.approx(u), unit)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("122.1 123.4 121.8", ["122.1", "123.4", "121.8"]),
        ("122,1 123,4", ["122,1", "123,4"]),
        ("122,1; 123,4", ["122,1", "123,4"]),
        ("122.1, 123.4", ["122.1", "123.4"]),
        ("122,1, 123,4, 121,8", ["122,1", "123,4", "121,8"]),
        ("122, 123", ["122", "123"]),
        ("122 123 121", ["122", "123", "121"]),
        ("122 123.4 121.8", ["122", "123.4", "121.8"]),
        ("122.1 123", ["122.1", "123"]),
        ("98 102 99 101", ["98", "102", "99", "101"]),
        ("1 234 567", ["1 234 567"]),
        ("25 480\n125 130", ["25 480", "125 130"]),
        ("nd\n1.2\n<LOQ", ["nd", "1.2", "<LOQ"]),
        ("A\t1.2\nB\t1.4\nMean\t1.3", ["1.2", "1.4"]),
        ("R1\tR2\tMean\tSD\n1.2\t1.4\t1.3\t0.14", ["1.2", "1.4"]),
    ],
)
def test_pasted_readings(text, cells):
    assert pasted_block(text, ".", 1).rows == [[cell] for cell in cells]


def test_pasted_standards_and_units():
    assert pasted_block("1 510\n2 998\n4 2031", ".", 2).rows == [["1", "510"], ["2", "998"], ["4", "2031"]]
    assert pasted_block("x\tArea\tArea (%RSD)\n1\t510\t2\n2\t998\t1", ".", 2, True).rows == [["1", "510"], ["2", "998"]]
    block = pasted_block("T (°C)\n21,5\n300 K", ",", 1, targets=[Target("K")])
    assert block.rows == [["294,65"], ["300"]] and "from °C to K" in block.notes[-1]
    with pytest.raises(BudgetError, match="one number or several"):
        pasted_block("122 123", ".", 1)


def test_a_pasted_code_for_no_value_is_not_used_as_a_number():
    targets = [Target("mg/L")]
    block = pasted_block("Pb (µg/L)\n120\n-999\n130", ".", 1, targets=targets)
    assert block.rows == [["0.12"], ["? -999"], ["0.13"]]
    assert any("code for no value" in note for note in block.notes)
    with pytest.raises(BudgetError):
        kragten.evaluate(Budget("y = x", [Input("x", sources=[Source("s", "readings", values=[1, "? -999", 2])])]))
    assert pasted_block("1.2\t1.3\t9999", ".", None, targets=targets).rows == [["1.2", "1.3", "? 9999"]]
    assert pasted_block("-999", ".", 1, targets=targets).rows == [["-999"]]
    assert pasted_block("-998\n-999\n-1001", ".", 1, targets=targets).notes == []
    block = pasted_block("0.2\n-1\n0.3", ".", 1, targets=targets)
    assert block.rows[1] == ["-1"] and "may be an instrument's code" in block.notes[0]
    assert pasted_block("1\t-1\t0\n-1\t1\t0\n0\t0\t1", ".", 3).notes == []
