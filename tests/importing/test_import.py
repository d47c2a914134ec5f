import math

import openpyxl
import pytest
from hypothesis import strategies as st
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

import kragten
from kragten import BudgetError
from kragten.importing import import_file
from kragten.importing.calculation.cells import Calculation
from kragten.importing.names import read_label
from kragten.spreadsheet.book import Book, Sheet, open_book
from kragten.spreadsheet.syntax import Address, reference
from support import drawn, libreoffice, printed, result, run_command


def at(cell):
    area = reference(cell)
    return area.top, area.left


def imported(rows, cell, stored=None, offers=None, percent=()):
    sheet = Sheet("S", formats=dict.fromkeys(map(at, percent), "%"))
    for r, row in enumerate(rows, 1):
        for c, content in enumerate(row, 1):
            if content not in (None, ""):
                home = sheet.formulas if str(content).startswith("=") and content != "=" else sheet.values
                home[r, c] = float(content) if type(content) is int else content
    sheet.values.update({at(key): value for key, value in (stored or {}).items()})
    return Calculation(Book({"S": sheet}), Address("S", *at(cell))).budget(offers)


def inputs(opened):
    return {
        name: (x.value, x.unit, pytest.approx(x.u, rel=1e-6))
        for name, x in kragten.evaluate(opened.budget).inputs.items()
    }


def said(opened, code):
    return " ".join(notice.message for notice in opened.warnings if notice.code == code)


@pytest.mark.slow
def test_a_titration_over_two_sheets(tmp_path):
    book = openpyxl.Workbook()
    main, other = book.active, book.create_sheet("Patrón de ácido")
    heading = ["Magnitud", "Símbolo", "Valor", "Unidad", "Incertidumbre típica"]
    for row in (["Alcalinidad"], heading, ["Gasto", "V", 12.5, "mL", 0.02], ["Muestra", "Vm", 50, "mL", 0.03]):
        main.append(row)
    main.append(["Alcalinidad", "A", "=ROUND(C3*titulo*50000/C4,0)", "mg/L"])
    for row in (heading, ["Título", "N", 0.0203, "mol/L", 0.0001]):
        other.append(row)
    book.defined_names["titulo"] = DefinedName("titulo", attr_text="'Patrón de ácido'!$C$2")
    book.save(tmp_path / "raw.xlsx")
    [path] = libreoffice([tmp_path / "raw.xlsx"], tmp_path / "lo")
    before = path.read_bytes()
    done = run_command("import", path, tmp_path / "out.xlsx", "--cell", "sheet!c5")
    assert (done.returncode, path.read_bytes()) == (0, before)
    assert "ROUND in Sheet!C5" in done.stderr and "shows 254, for 253.75" in done.stderr
    record = kragten.load(tmp_path / "out.xlsx")
    assert [(x.name, x.unit, x.u, x.cell) for x in record.inputs] == [
        ("V", "mL", 0.02, "Sheet!C3"),
        ("Vm", "mL", 0.03, "Sheet!C4"),
        ("N", "mol/L", 0.0001, "'Patrón de ácido'!C2"),
    ]
    assert result(record).u == pytest.approx(253.75 * math.hypot(0.02 / 12.5, 0.03 / 50.03, 0.0001 / 0.0203))
    assert run_command("import", path, path, "--cell", "C5").returncode == 2
    assert "not one cell" in run_command("import", path, tmp_path / "o.toml", "--cell", "C5:C6").stderr


LAYOUTS = {
    "across": [["", "m", "V", "c"], ["Value", 8, 2, "=B2/C2"], ["Unit", "g", "L"], ["u(x)", 0.1, 0.02]],
    "a row of samples": [["Sample", "m (g)", "u(m)", "V / L", "u(V)", "c"], ["S1", 8, 0.1, 2, 0.02, "=B2/D2"]],
    "plain u after each": [["m [g]", "u", "V [L]", "u", "c"], [8, 0.1, 2, 0.02, "=A2/C2"]],
    "a list": [["Mass, m (g)", 8], ["u(m)", 0.1], ["Volume (V)", 2, "L"], ["Uncertainty", 0.02], ["c =", "=B1/B3"]],
    "plus or minus": [["m", "=", 8, "±", 0.1, "g"], ["V", "=", 2, "±", 0.02, "L"], ["c", "=", "=C1/C2"]],
    "certificates": [
        ["Symbol", "Value", "Unit", "U", "k"],
        ["m", 8, "g", 0.2, 2],
        ["V", 2, "L", 0.06, 3],
        ["c", "=B2/B3"],
    ],
    "tolerances": [
        ["Variable", "Valor", "Unidades", "Tolerancia", "Distribución"],
        ["m", 8, "g", "=0.1*SQRT(3)", "Rectangular"],
        ["V", 2, "L", "=0.02*SQRT(6)", "triangular"],
        ["c", "=B2/B3"],
    ],
    "relative": [["Name", "Value", "Unit", "RSD (%)"], ["m", 8, "g", 1.25], ["V", 2, "L", 1], ["c", "=B2/B3"]],
    "a unit for u": [
        ["Name", "Value", "Unit", "u", "Unit"],
        ["m", 8, "g", 100, "mg"],
        ["V", 2, "L", 1, "%"],
        ["c", "=B2/B3"],
    ],
    "a row of units": [["m", "u", "V", "u", "c"], ["g", "mg", "L", "mL"], [8, 100, 2, 20, "=A3/C3"]],
    "units on the right": [["m", 8, "g"], ["u(m)", 100, "mg"], ["V", 2, "L"], ["u(V)", 1, "%"], ["c", "=B1/B3"]],
    "ppm": [["Name", "Value", "Unit", "u (ppm)"], ["m", 8, "g", 12500], ["V", 2, "L", 10000], ["c", "=B2/B3"]],
    "two rows of headings": [
        ["Magnitud", "Valor", "Unidad", "Incertidumbre"],
        ["", "", "", "Expandida", "k"],
        ["m", 8, "g", 0.2, 2],
        ["V", 2, "L", 0.06, 3],
        ["c", "=B3/B4"],
    ],
    "coverage in words": [
        ["Name", "Value", "Unit", "Uncertainty", "Distribution"],
        ["m", 8, "g", "0.2 (k=2)"],
        ["V", 2, "L", 0.02 * 1.959964, "Normal 95%"],
        ["c", "=B2/B3"],
    ],
    "types A and B": [
        ["Name", "Value", "Unit", "u (type A)", "u (type B)"],
        ["m", 8, "g", 0.06, 0.08],
        ["V", 2, "L", 0.012, 0.016],
        ["c", "=B2/B3"],
    ],
    "a row for each source": [
        ["Input", "Value", "Unit", "Source", "Standard uncertainty"],
        ["m", 8, "g", "Linearity", 0.06],
        ["", "", "", "Resolution", 0.08],
        ["", "", "", "Combined", 0.1],
        ["V", 2, "L", "Flask", 0.02],
        ["c", "=B2/B5"],
    ],
    "means": [["Name", "Mean", "Unit", "SD", "n"], ["m", 8, "g", 0.3, 9], ["V", 2, "L", 0.04, 4], ["c", "=B2/B3"]],
    "u after the sensitivity": [
        ["Name", "Value", "Unit", "Uncertainty", "Divisor", "ci", "Standard uncertainty"],
        ["m", 8, "g", 0.2, 2, 0.5, 0.05],
        ["V", 2, "L", 0.04, 2, 2, 0.04],
        ["c", "=B2/B3"],
    ],
    "side by side": [["Name", "Value", "Unit", "u"] * 2, ["m", 8, "g", 0.1, "V", 2, "L", 0.02], ["c", "=B2/F2"]],
    "a budget table": [
        [
            "Quantity",
            "Estimate",
            "Units",
            "Half-width",
            "Divisor",
            "Standard uncertainty",
            "Sensitivity",
            "Contribution",
        ],
        ["m", 8, "g", 0.2, 2, "=D2/E2", 0.5, "=F2*G2"],
        ["V", 2, "L", 0.04, 2, "=D3/E3", -2, "=F3*G3"],
        ["c", "=B2/B3"],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_units_and_uncertainties_are_guessed(layout):
    rows = LAYOUTS[layout]
    r, c = next((r, c) for r, row in enumerate(rows) for c, x in enumerate(row) if str(x)[:2] in ("=A", "=B", "=C"))
    opened = imported(rows, Address("", r + 1, c + 1).cell)
    assert inputs(opened) == {"m": (8, "g", 0.1), "V": (2, "L", 0.02)}
    assert opened.budget.model == "c = m / V"


def test_a_neighbours_uncertainty_is_not_taken():
    opened = imported([["m", "V", "u"], [8, 2, 0.02], ["=A2/B2"]], "A3")
    assert inputs(opened) == {"m": (8, "", 0), "V": (2, "", 0.02)}
    assert "for m: taken as exact" in said(opened, "exact-input")


def test_uranium_and_potassium_are_not_a_certificate():
    assert result(imported([["Th", "U", "K"], [12.1, 3.2, 2.4], ["=A2+B2+C2"]], "A3").budget).u == 0


def test_a_u_stated_for_a_mean_is_not_replaced_by_the_readings():
    rows = [[18.62, 18.66, 18.64], ["Name", "Value", "u"], ["V", "=AVERAGE(A1:C1)", 0.03], ["y", "=2*B3"]]
    assert result(imported(rows, "B4").budget).u == pytest.approx(0.06)


def test_a_column_of_an_excel_table(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Mass", "Twice"], [1.5, "=2*Reps[[#This Row],[Mass]]"], [2.5, 0], [], ["=SUM(Reps[Mass])+B2"]):
        book.active.append(row)
    book.active.add_table(Table(displayName="Reps", ref="A1:B3"))
    book.save(tmp_path / "t.xlsx")
    assert result(import_file(tmp_path / "t.xlsx", "A5", None).budget).value == 7


def test_an_expanded_uncertainty_without_k_is_not_taken_for_u():
    opened = imported([["Name", "Value", "Expanded uncertainty"], ["m", 8, 0.2], ["y", "=2*B2"]], "B3")
    assert result(opened.budget).u == 0 and "coverage factor" in said(opened, "doubtful-u")


def test_a_u_beside_a_formula_is_kept():
    rows = [["Name", "Value", "u"], ["gross", 12], ["tare", 2], ["m", "=B2-B3", 0.01], ["y", "=3*B4"]]
    assert result(imported(rows, "B5", percent=["C4"]).budget).u == pytest.approx(3 * 0.1)


@pytest.mark.parametrize(
    ("label", "parts"),
    [
        ("m(KHP)", ("m(KHP)", "", "")),
        ("m(g)", ("m", "g", "")),
        ("Peso de la muestra (g):", ("Peso_muestra", "g", "Peso de la muestra")),
        ("Volume of titrant, V1 (mL)", ("V1", "mL", "Volume of titrant")),
        ("c / mol L-1", ("c", "mol L-1", "")),
        ("2nd reading", ("reading_2nd", "", "2nd reading")),
        ("pi", ("pi_", "", "")),
    ],
)
def test_labels(label, parts):
    assert read_label(label) == parts


def test_an_average_is_offered_as_readings():
    rows = [["Titre / mL"], [10.1], [10.3], ["spilt"], [10.2], [], ["", "=2*AVERAGE(A2:A1048576)"]]
    assert result(imported(rows, "B7").budget).u == pytest.approx(2 * 0.1 / math.sqrt(3))
    assert len(imported(rows, "B7", offers=()).budget.inputs) == 3


def test_readings_that_are_used_twice_stay_inputs():
    opened = imported([[10.1], [10.3], [10.2], ["=STDEV(A1:A3)/AVERAGE(A1:A3)"]], "A4")
    assert [x.value for x in opened.budget.inputs] == [10.1, 10.3, 10.2]


CADMIUM = zip(
    [x for x in (0.1, 0.3, 0.5, 0.7, 0.9) for _replicate in range(3)],
    [0.028, 0.029, 0.029, 0.084, 0.083, 0.081, 0.135, 0.131, 0.133, 0.18, 0.181, 0.183, 0.215, 0.23, 0.216],
    strict=True,
)
LINE = [*map(list, CADMIUM), ["=SLOPE(B1:B15,A1:A15)", "=INTERCEPT(B1:B15,A1:A15)"], [0.0712, 0.0716]]


def test_slope_and_intercept_are_offered_as_a_line():
    found = result(imported([*LINE, ["=(AVERAGE(A17:B17)-B16)/A16"]], "A18").budget)
    assert (found.value, found.u, found.dof) == (printed("0.26"), printed("0.018"), pytest.approx(13))  # QUAM A5


@pytest.mark.parametrize(
    ("formula", "value", "u"), [("=A16*1", "0.2410", "0.0050"), ("=FORECAST(0,B1:B15,A1:A15)", "0.0087", "0.0029")]
)
def test_other_uses_of_a_line_keep_its_uncertainty(formula, value, u):
    found = result(imported([*LINE, [formula]], "A18").budget)
    assert (found.value, found.u) == (printed(value), printed(u))


def test_choices_are_resolved_at_todays_values_with_rounding_in_place():
    rows = [[2.96, "a", 10], ["b", "b", 20], ["=IF(ROUND(A1,0)>=3,A1*VLOOKUP(A2,B1:C2,2,FALSE),0)"]]
    opened = imported(rows, "A3", {"A3": 59.2})
    assert result(opened.budget).value == pytest.approx(59.2) and "S!A3" in said(opened, "resolved")


@pytest.mark.parametrize("formula", ["=DENSITY(20)", "='[1]Other'!A1*2", '=CELL("width")'])
def test_what_cannot_be_followed_is_an_input_at_its_stored_value(formula):
    opened = imported([[formula, 2, "=A1*B1"]], "C1", {"A1": 0.998, "C1": 1.996})
    assert opened.budget.inputs[0].value == 0.998 and "S!A1" in said(opened, "unfollowed")
    with pytest.raises(BudgetError, match="S!A1 cannot be followed"):
        imported([[formula, 2, "=A1*B1"]], "C1")


@pytest.mark.parametrize(
    ("rows", "stored", "words"),
    [
        ([["=B1+1", "=C1+1", "=A1"]], {}, "circular"),
        ([[2, "=A1*2", "=B1+1"]], {"B1": 6.0, "C1": 7.0}, "S!B1 computes to 4, but the file stores 6"),
        ([[2, "=A1*2", "=ROUND(B1,1)"]], {"B1": 4.0, "C1": 4.1}, "cannot be proved"),
        ([[0, 1, "=B1/A1"]], {}, "#DIV/0!"),
        ([[1, 2, 3]], {}, "holds no formula"),
    ],
)
def test_refusals_name_the_cell(rows, stored, words):
    with pytest.raises(BudgetError, match=words):
        imported(rows, "C1", stored)


def test_long_chains_and_long_columns():
    chain = [[1], *([f"=A{row}+1"] for row in range(1, 1500))]
    assert result(imported(chain, "A1500").budget).value == 1500
    column = [*([row] for row in range(1, 901)), ["=SUM(A1:A900)"]]
    assert result(imported(column, "A901").budget).value == 900 * 901 / 2


def formulas():
    ranges = ["A1:A6", "$A$1:$A$4", "Data!A1:A1048576", "A:A", "A1:A2,A4"]
    lists = [
        "SUM",
        "SUMSQ",
        "PRODUCT",
        "AVERAGE",
        "COUNT",
        "STDEV",
        "STDEVP",
        "VAR",
        "MIN",
        "MAX",
        "MEDIAN",
        "_xlfn.STDEV.S",
    ]
    pairs = ["SLOPE", "INTERCEPT", "SUMPRODUCT", "RSQ", "STEYX", "SUMXMY2", "COVAR"]
    leaves = ["A1", "A2", "$A$3", "A4", "Data!A2", "A6", "2", "0.5", "5%", "PI()", "factor", "2^3^2", "-2^2"]
    leaves += [f"{name}({cells})" for name in lists for cells in ranges[:: len(name) % 3 + 1]]
    leaves += [f"{name}(A1:A4,Data!A1:A4)" for name in pairs]
    leaves += [
        "SUMPRODUCT((A1:A4>2)*Data!A1:A4^2)",
        "INDEX(LINEST(A1:A4,Data!A1:A4,TRUE,TRUE),2,2)",
        "INDEX(A1:A4,MATCH(5,Data!A1:A4))",
    ]
    leaves += [
        "SUM(OFFSET(A1,1,0,2))",
        'INDIRECT("A3")',
        "SUBTOTAL(9,A1:A4)",
        'SUMIFS(A1:A4,Data!A1:A4,">3")',
        "MOD(A3,2)",
    ]
    leaves += ["HARMEAN(A1:A4)", "SERIESSUM(A3,0,1,Data!A1:A3)", "SUM(Sheet:Data!A3)", "_xlfn.IFS(A1>2,A1,A2>2,A3)"]
    forms = [
        "{}+{}",
        "{}-{}",
        "{}*{}",
        "({})*-({})",
        "({})/(2+ABS({}))",
        "-({})^2",
        "({})%",
        "SQRT(ABS({}))",
        "POWER(2+SIN({}),COS({}))",
    ]
    forms += [
        "LOG(2+ABS({}))",
        "LOG(2+ABS({}),3)",
        "LN(1+({})^2)",
        "EXP(SIN({}))",
        "ATAN({})",
        "DEGREES({})",
        "MAX({},{})",
    ]
    forms += [
        "IF(A1>A2,{},{})",
        "IFERROR(1/A6,{})",
        "IF(ISBLANK(A6),{},{})",
        "2^-COS({})",
        "FORECAST({},A1:A4,Data!A1:A4)",
    ]
    return st.recursive(
        st.sampled_from(leaves),
        lambda parts: st.builds(lambda form, x, y: form.format(x, y), st.sampled_from(forms), parts, parts),
        max_leaves=6,
    )


@pytest.mark.slow
def test_random_formulas_agree_with_libreoffice(tmp_path):
    """In value, and after an input is changed, so that the model is the formula and not just its result."""
    texts = drawn(formulas(), 300)
    for name, third in (("first", 3.25), ("second", 3.5)):
        book = openpyxl.Workbook()
        sheet, data = book.active, book.create_sheet("Data")
        for row, (x, y) in enumerate([(1.5, 2.0), (2.25, 4.5), (third, 6.25), (7.0, 9.0), ("text", None)], 1):
            sheet.cell(row, 1, x)
            data.cell(row, 1, y)
        book.defined_names["factor"] = DefinedName("factor", attr_text="Data!$A$3")
        for row, text in enumerate(texts, 1):
            sheet.cell(row, 3, f"={text}")
        sheet.cell(len(texts) + 1, 3).value = ArrayFormula(
            f"C{len(texts) + 1}", "=SQRT(SUM(IF(A1:A4>2,A1:A4*Data!A1:A4,0)))"
        )
        book.save(tmp_path / f"{name}.xlsx")
    first, second = libreoffice([tmp_path / "first.xlsx", tmp_path / "second.xlsx"], tmp_path / "lo")
    book, sheets = open_book(first), [openpyxl.load_workbook(path, data_only=True).active for path in (first, second)]
    for row in range(1, len(texts) + 2):
        record = Calculation(book, Address("Sheet", row, 3)).budget(()).budget
        moved = [kragten.Input(x.name, 3.5) if x.cell == "Sheet!A3" else x for x in record.inputs]
        ours = [result(kragten.Budget(record.model, items)).value for items in (record.inputs, moved)]
        assert ours == pytest.approx([sheet.cell(row, 3).value for sheet in sheets], rel=1e-9, abs=1e-11), texts[
            row - 1
        ]


TABLES = [
    "Name,Value,Unit,Standard uncertainty\nm,8,g,0.1\nV,2,L,0.02\n",
    "Presupuesto\n\nMAGNITUD;SÍMBOLO;VALOR;UNIDAD;INCERTIDUMBRE\nMasa;m;8,0;g;0,1\n;;;;\nVolumen;V;2;L;1%\n",
    "\tm\tV\nValue\t8 g\t2 L\nu(x)\t0.1\t20 mL\n",
    "Input,Value,Unit,U,k\nm,8,g,0.2,2\nV,2,L,0.06,3\nc,4,g/L,,\n",
    f"Name,Value,Unit,Half-width,Distribution\nm,8,g,{0.1 * 3**0.5},uniform\nv,2,L,{0.02 * 2**0.5},U-shaped\n",
    "Name,Value\nm,8 ± 0.1 g\nV,(2 ± 0.02) L\n",
    "Name,Value,Unit,Source,u,Unit of u\nm,8,g,Linearity,60,mg\n,,,Drift,0.08,g\nV,2,L,Flask,0.6,%\n"
    "V,2,L,Filling,0.016,\n",
    "Name,Value,Unit,Uncertainty,\n,,,Expanded,k\nm,8,g,0.2,2\nV,2,L,0.06,3\n",
    "Exported by,LIMS\nName,Value,Unit,u\nm,8,g,0.1\nV,2,L,0.02\n",
    "Name,Value,Unit,U (k=2)\nm,8,g,0.2\nV,2,L,0.04\nChecked on Monday\n",
]


@pytest.mark.parametrize("text", TABLES)
def test_a_table_of_inputs(tmp_path, text):
    (tmp_path / "t.csv").write_bytes(text.encode("cp1252"))
    assert inputs(import_file(tmp_path / "t.csv", None, "c = m / V")) == {"m": (8, "g", 0.1), "V": (2, "L", 0.02)}


@pytest.mark.slow
def test_a_table_in_each_kind_of_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Inputs"], [], [None, "Name", "Value", "u"], [None, "m", 8, 0.1], [None, "V", 2, 0.02]):
        book.active.append(row)
    book.save(path := tmp_path / "t.xlsx")
    for saved in (path, *(libreoffice([path], tmp_path / kind, kind)[0] for kind in ("xls", "ods"))):
        assert result(kragten.import_sheet(saved, model="c = m / V")).u == pytest.approx(
            math.sqrt(0.05**2 + (8 / 2.02 - 4) ** 2)
        )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Value,U\nm,8,0.2\nV,2,0.1\n", "Row 2, m: An expanded uncertainty needs its coverage factor"),
        ("Name,Value,u\nm,8,0.2\n", "V is not an input"),
        ("Name,Value,u\nm,8,5,0,2\nV,2,0.1\n", "more cells"),
        ("Name,Value,u\nm,8,0.2\nm,9,0.2\nV,2,0.1\n", "already in use"),
        ("Name,Value,Tolerance,Distribution\nm,8,0.2,wavy\n", "“wavy” is not a distribution"),
        ("m,8,0.2\nV,2,0.1\n", "No table of inputs"),
    ],
)
def test_a_doubtful_table_of_inputs_is_refused(tmp_path, text, words):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    with pytest.raises(BudgetError, match=words):
        kragten.import_sheet(tmp_path / "t.csv", model="c = m / V")
