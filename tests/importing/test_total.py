"""Budgets from a sheet's combined or expanded uncertainty. Every u here is worked out by hand."""

import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.workbook.defined_name import DefinedName

import kragten
from kragten import BudgetError
from kragten.importing.total.budget import import_total
from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.syntax import Address, reference
from support import run_command


def at(cell):
    area = reference(cell)
    return area.top, area.left


def imported(rows, total, cell=None, stored=None, percent=()):
    sheet = Sheet("S", formats=dict.fromkeys(map(at, percent), "%"))
    for r, row in enumerate(rows, 1):
        for c, content in enumerate(row, 1):
            if content not in (None, ""):
                home = sheet.formulas if str(content).startswith("=") else sheet.values
                home[r, c] = float(content) if type(content) is int else content
    sheet.values.update({at(key): value for key, value in (stored or {}).items()})
    return import_total(Book({"S": sheet}), Address("S", *at(total)), cell and Address("S", *at(cell)))


def figures(opened):
    evaluation = kragten.evaluate(opened.budget)
    assert not [notice for notice in evaluation.warnings if "unit" in notice.code]
    [result] = evaluation.results.values()
    return pytest.approx((result.value, result.u, result.k), rel=1e-9)


def sources(opened):
    return [(s.name, s.kind, s.fields) for item in opened.budget.inputs for s in item.sources]


def said(opened, code):
    return " ".join(notice.message for notice in opened.warnings if notice.code == code)


def warned(opened):
    return {notice.code for notice in opened.warnings} - {"read-as", "u-agrees"}


LIST = [["Balanza", 0.03, "=B1^2"], ["Pesa patrón", 0.04, "=B2*B2"], ["Deriva", 0.12, "=POWER(B3,2)"]]


@pytest.mark.parametrize(
    ("formula", "k"),
    [
        ("=SQRT(SUMSQ(B1:B3))", 2),
        ("=(B1^2+B2^2+B3^2)^0.5", 2),
        ("=POWER(POWER(B1,2)+POWER(B2,2)+POWER(B3,2),1/2)", 2),
        ("=SQRT(B1*B1+B2*B2+B3*B3)", 2),
        ("=SQRT(SUMPRODUCT(B1:B3,B1:B3))", 2),
        ("=SQRT(SUMPRODUCT(B1:B3^2))", 2),
        ("=SQRT(SUM(C1:C3))", 2),
        ("=SQRT(SUMSQ(SQRT(SUMSQ(B1:B2)),B3))", 2),
        ("=SQRT(SUM(C1:C2)+C3)", 2),
        ("=+ABS(SQRT(SUMSQ(B:B)))", 2),
        ('=IF(B1>0,SQRT(SUMSQ(B1:B3)),"")', 2),
        ("=MAX(0.01,SQRT(SUMSQ(B1:B3)))", 2),
        ("=ROUND(SQRT(SUMSQ(B1:B3)),2)", 2),
        ("=3*SQRT(SUMSQ(B1:B3))", 3),
        ("=SQRT(SUMSQ(B1:B3))*1.96", 1.96),
    ],
)
def test_however_it_is_written(formula, k):
    opened = imported([*LIST, [], ["Total", None, None, formula]], "D5")
    assert figures(opened) == (0, 0.13, k)
    assert sources(opened) == [(name, "standard", {"u": u}) for name, u, _square in LIST]
    assert not warned(opened) and "they agree" in said(opened, "u-agrees")


def test_k_in_a_cell_or_from_student():
    rows = [*LIST, ["uc", "=SQRT(SUM(C1:C3))"], ["Factor de cobertura", 2.5], ["U", "=B4*B5"]]
    assert figures(imported(rows, "B6")) == (0, 0.13, 2.5)
    rows[4] = ["Multiplier", "=TINV(0.05,10)"]
    assert imported(rows, "B6").budget.coverage.k == pytest.approx(2.228, abs=5e-4)


TABLE = [
    ["Nº", "Fuente", "Tipo", "Valor", "Unidad", "Distribución", "Divisor", "ci", "Aporte"],
    [1, "Matraz", "B", 0.15, "mL", "Triangular", "=SQRT(6)", 1, "=D2/G2*H2"],
    [2, "Certificado", "B", 0.08, "mL", "Normal", 2, 1, "=D3/G3*H3"],
    [3, "Temperatura", "B", 3, "K", "Rectangular", "=3^0.5", -0.05, "=ABS(D4/G4*H4)"],
    [4, "Llenado", "A", 0.06, "mL", "Normal", "=SQRT(3)", 1, "=D5/G5*H5"],
    [None, "Incertidumbre combinada", *[None] * 6, "=SQRT(SUMSQ(I2:I5))", "mL"],
]
TABLE_U = math.sqrt(0.00375 + 0.0016 + 0.0075 + 0.0012)


def changed(rows, cell, content):
    rows = [list(row) for row in rows]
    rows[at(cell)[0] - 1][at(cell)[1] - 1] = content
    return rows


def test_a_table_keeps_its_distributions_and_sensitivities():
    opened = imported(TABLE, "I6")
    assert figures(opened) == (0, TABLE_U, 2) and not warned(opened)
    assert sources(opened) == [
        ("Matraz", "triangular", {"half_width": 0.15}),
        ("Certificado", "expanded", {"U": 0.08, "k": 2}),
        ("Temperatura", "rectangular", {"half_width": 3}),
        ("Llenado", "standard", {"u": 0.06, "n": 3}),
    ]
    assert "0.05 * δ_Temperatura" in opened.budget.model and "-" in opened.budget.model
    assert opened.budget.results[0].unit == "mL"


@pytest.mark.parametrize(
    ("cell", "content", "code", "words", "u"),
    [
        ("G4", 1.73, "u-differs", "S!I4 (Temperatura) divides by 1.73", TABLE_U),
        ("I2", "=ROUND(D2/G2,2)", "u-differs", "rounds in S!I2 (Matraz)", TABLE_U),
        ("I6", "=2*2*SQRT(SUMSQ(I2:I5))", "u-differs", "more than once", TABLE_U),
        ("G4", 2, "divisor", "S!I4 (Temperatura)", math.sqrt(0.00655 + 0.005625)),
        ("I6", "=SQRT(SUMSQ(I2:I4))", "left-out", "S!I5 (Llenado)", math.sqrt(0.01285)),
        ("I6", "=SQRT(I2^2+I4^2+I5^2)", "left-out", "S!I3 (Certificado)", math.sqrt(0.01245)),
        ("I6", "=SQRT(I2^2+I3+I4^2+I5^2)", "not-squared", "S!I3 (Certificado)", math.sqrt(0.05245)),
    ],
)
def test_a_slip_is_named_by_its_row(cell, content, code, words, u):
    opened = imported(changed(TABLE, cell, content), "I6")
    assert words in said(opened, code) and warned(opened) == {code}
    assert figures(opened) == (0, u, 2)


def test_a_stale_total_names_the_stale_row():
    opened = imported(TABLE, "I6", stored={"I3": 0.05, "I6": 0.12227})
    assert "S!I6 is 0.12227" in said(opened, "u-differs")
    assert "S!I3 (Certificado) stores 0.05" in said(opened, "u-differs")


NORDTEST = [
    ["Concentration", 200, "µg/L"],
    ["Control chart", 2, "%"],
    ["Duplicates", 1, "%"],
    ["u(Rw)", "=SQRT(B2^2+B3^2)", "%"],
    ["PT biases", 1, -1, 3, 5],
    ["RMS bias", "=SQRT(SUMSQ(B5:E5)/COUNT(B5:E5))", "%"],
    ["u(Cref)", "=4/SQRT(8)", "%"],
    ["u(bias)", "=SQRT(B6^2+B7^2)", "%"],
    ["uc", "=SQRT(B4^2+B8^2)", "%"],
    ["U", "=2*B9", "%"],
    ["U at this level", "=B10*B1/100", "µg/L"],
]


@pytest.mark.parametrize(
    ("total", "cell", "value", "u"),
    [("B10", None, 0, 4), ("B10", "B1", 200, 8), ("B11", None, 200, 8), ("B11", "B1", 200, 8)],
)
def test_nordtest_partial_totals(total, cell, value, u):
    opened = imported(NORDTEST, total, cell)  # 4 + 1 + 9 + 2 = 16
    assert figures(opened) == (value, u, 2) and not warned(opened)
    assert [name for name, _kind, _fields in sources(opened)] == ["Control chart", "Duplicates", "RMS bias", "u(Cref)"]
    assert sources(opened)[0][2] == {"u": "2%" if value else 2}


@pytest.mark.parametrize(
    ("label", "formula", "percent", "u"),
    [
        ("Incertidumbre relativa", "=SQRT(SUMSQ(B2:B3))", (), 2),
        ("uc", "=SQRT(SUMSQ(B2:B3))", ("B4",), 2),
        ("uc", "=100*SQRT(SUMSQ(B2:B3))", (), 2),
        ("uc (%)", "=SQRT(SUMSQ(B2:B3))/B1*100", (), 0.05),
        ("uc", "=SQRT(SUMSQ(B2:B3))", (), 0.05),
        ("U (95 %)", "=2*SQRT(SUMSQ(B2:B3))", (), 0.05),
        ("uc", "=SQRT((B1*B2)^2+B3^2)", (), math.sqrt(1.4416)),
    ],
)
def test_relative_or_absolute_is_said(label, formula, percent, u):
    rows = [["Nivel", 40], ["Precisión", 0.03], ["Sesgo", 0.04], [label, formula]]
    opened = imported(rows, "B4", "B1", percent=percent)
    assert figures(opened) == (40, u, 2)
    assert "S!B4 is read as" in said(opened, "read-as") + said(opened, "absolute-or-relative")


STANDARD = [
    ["Quantity", "Value", "u", "u/x"],
    ["m", 100, 0.3, "=C2/B2"],
    ["V", 50, "=0.2*SQRT(3)/SQRT(3)", "=C3/B3"],
    ["Repeatability", None, None, 0.012],
    ["c", "=1000*B2/B3", "=B5*D5", "=SQRT(SUMSQ(D2:D4))"],
]


@pytest.mark.parametrize("total", ["C5", "D5"])
def test_relative_terms_go_to_the_inputs_of_the_model(total):
    rows = STANDARD if total == "C5" else changed(STANDARD, "C5", None)
    opened = imported(rows, total, "B5")
    assert figures(opened) == (2000, 26, 2)
    found = kragten.evaluate(opened.budget).inputs
    assert {name: x.u for name, x in found.items()} == pytest.approx({"m": 0.3, "V": 0.2, "f_Repeatability": 0.012})
    assert "f_Repeatability" in said(opened, "added-terms")


def test_c_times_u_goes_to_an_input_only_if_c_is_its_sensitivity():
    rows = [
        ["Magnitud", "Valor", "Tolerancia", "Coeficiente de sensibilidad", "Aporte"],
        ["m", 100, 0.15, "=1/B3", "=C2*D2"],
        ["V", 50, 0.2, "=-B2/B3^2", "=C3/2*D3"],
        ["c", "=B2/B3", None, None, "=SQRT(SUMSQ(E2:E3))"],
    ]
    opened = imported(rows, "E4", "B4")
    assert figures(opened) == (2, 0.005, 2) and opened.budget.model == "c = m / V"
    assert sources(opened) == [("m", "standard", {"u": 0.15}), ("V", "expanded", {"U": 0.2, "k": 2})]
    wrong = imported(changed(rows, "D3", 0.4), "E4", "B4")
    assert figures(wrong) == (2, math.hypot(0.003, 0.04), 2) and "δ_V" in said(wrong, "added-terms")
    assert "S!E3 (V)" in said(wrong, "sensitivity")


def test_terms_across_the_columns_and_readings():
    rows = [
        ["Lecturas", 9, 10, 11],
        [],
        ["Muestra", "Repetibilidad", "Resolución", "Patrón", "uc"],
        ["M-1", "=STDEV(B1:D1)/SQRT(COUNT(B1:D1))", "=1/SQRT(12)", "=0.5/SQRT(3)", "=SQRT(SUMSQ(B4:D4))"],
    ]
    opened = imported(rows, "E4")
    assert figures(opened) == (0, math.sqrt(0.5), 2)
    assert sources(opened) == [
        ("Repetibilidad", "standard", {"u": 1, "n": 3, "dof": 2}),
        ("Resolución", "rectangular", {"half_width": 0.5}),
        ("Patrón", "rectangular", {"half_width": 0.5}),
    ]


def test_a_calibration_formula_or_a_difference_of_squares_stays_one_term():
    rows = [["Recta", "=0.3*SQRT(1/2+1/4+(3-2)^2/4)"], ["Entre días", "=SQRT(0.5^2-0.3^2)"], ["uc", "=SQRT(B1^2+B2^2)"]]
    opened = imported(rows, "B3")
    assert figures(opened) == (0, 0.5, 2) and [x[0] for x in sources(opened)] == ["Recta", "Entre días"]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=SUM(B1:B3)", "S!D4 adds or subtracts its terms without squaring"),
        ("=SQRT(SUM(B1:B3))", "without squaring"),
        ("=SUM(C1:C3)", "no square root is taken"),
        ("=SQRT(C3-C1)", "S!C1 subtracts"),
        ("=SQRT(C1+C2+2*0.5*B1*B2)", "correlation"),
        ("=2*(SQRT(C1+C2)+B3)", "without squaring"),
        ("=B1*B2", "no square root of a sum"),
        ("=STDEV(B1:B3)", "no square root of a sum"),
        ("=SQRT(C1+C2)/0", "#DIV/0!"),
        (0.13, "holds no formula"),
    ],
)
def test_what_is_no_root_sum_is_refused(formula, words):
    with pytest.raises(BudgetError, match="S!D4") as refusal:
        imported([*LIST, ["Total", None, None, formula]], "D4")
    assert words in str(refusal.value)


def test_across_sheets_by_defined_names_in_the_library(tmp_path):
    book = openpyxl.Workbook()
    other = book.create_sheet("Material de vidrio")
    for row in (["Pipeta", 0.03], ["Matraz", 0.04], ["u vidrio", "=SQRT(SUMSQ(B1:B2))"]):
        other.append(row)
    for row in (["Resultado", 10, "mg/kg"], ["Precisión", 0.12], ["U", "=2*B1*SQRT(u_vol^2+B2^2)"]):
        book.active.append(row)
    book.defined_names["u_vol"] = DefinedName("u_vol", attr_text="'Material de vidrio'!$B$3")
    book.defined_names["U_exp"] = DefinedName("U_exp", attr_text="Sheet!$B$3")
    book.save(path := tmp_path / "lab.xlsx")
    budget = kragten.import_sheet(path, uncertainty="U_exp")
    assert budget.model == "y = Resultado * f_Pipeta * f_Matraz * f_Precisión"
    assert kragten.evaluate(budget).results["y"].U == pytest.approx(2.6)
    assert "they agree" in budget.notes
    with pytest.warns(kragten.BudgetWarning) as caught:
        kragten.import_sheet(path, cell="U_exp")
    assert "--uncertainty" in str(caught[0].message)
    with pytest.raises(BudgetError, match="either"):
        kragten.import_sheet(path, uncertainty="U_exp", model="y = x")


def test_from_relative_to_absolute_and_back():
    rows = [["K", 3.2, "mg/L"], ["Precision", 0.03], ["Bias", 0.04], ["uc", "=B1*SQRT(B2^2+B3^2)"], ["U", "=2*B4"]]
    rows += [["U %", "=B5/B1*100"], ["u", "=B5/2"]]
    for total, cell in (("B5", None), ("B6", "B1"), ("B7", None)):
        assert figures(imported(rows, total, cell)) == (3.2, 0.16, 2)
    alone = imported(rows, "B6")
    assert figures(alone) == (0, 5, 2) and alone.budget.results[0].unit == "%"


def test_per_cent_said_only_in_a_heading_and_an_unused_row():
    rows = [
        ["Source", "Distribution", "u %", "u²"],
        ["Purity", "Rect", 3, "=C2^2"],
        ["Method", "Normal", 4, "=C3^2"],
        [None, None, None, "=C4^2"],
        ["Combined", None, None, "=SQRT(SUM(D2:D4))"],
        ["Result", 50, "mg/kg"],
    ]
    opened = imported(rows, "D5", "B6")
    assert figures(opened) == (50, 2.5, 2)
    assert [x[:2] for x in sources(opened)] == [("Purity", "standard"), ("Method", "standard")]


def test_partial_totals_become_the_sources_of_each_input():
    rows = [
        ["Masa", 2],
        ["Volumen", 10],
        ["c", "=B1/B2"],
        ["Linealidad", 0.003],
        ["u(m)", "=SQRT(2*(B4/SQRT(3))^2)"],
        ["Calibración", 0.06, "=B6/SQRT(6)"],
        ["Temperatura", 10, "=B2*B7*0.0002/2"],
        ["u(V)", None, "=SQRT(C6^2+C7^2)"],
        ["uc", "=B3*SQRT((B5/B1)^2+(C8/B2)^2)"],
    ]
    opened = imported(rows, "B9", "B3")
    assert figures(opened) == (0.2, 0.2 * math.sqrt(1.5e-6 + 6e-6 + 1e-6), 2)
    assert opened.budget.model == "c = Masa / Volumen"
    assert sources(opened) == [
        ("u(m)", "rectangular", {"half_width": 0.003, "times": 2}),
        ("Calibración", "triangular", {"half_width": 0.06}),
        ("Temperatura", "expanded", {"U": 0.02, "k": 2}),
    ]


def test_a_divisor_that_is_looked_up():
    rows = [
        ["Source", "a", "Dist", "Div", "u"],
        ["Flask", 0.3, "R", '=IF(C2="R",SQRT(3),2)', "=B2/D2"],
        ["Certificate", 0.2, "N", "=VLOOKUP(C3,G3:H3,2,0)", "=B3/D3", None, "N", 2],
        ["uc", None, None, None, "=SQRT(E2^2+E3^2)"],
    ]
    opened = imported(rows, "E4")
    assert figures(opened) == (0, 0.2, 2) and [x[1] for x in sources(opened)] == ["rectangular", "expanded"]


def test_a_total_in_another_unit_than_the_result_is_refused():
    with pytest.raises(BudgetError, match="S!B4 is in mg, but the result is in g"):
        imported([["Mass", 5, "g"], ["Drift", 3], ["Balance", 4], ["uc", "=SQRT(SUMSQ(B2:B3))", "mg"]], "B4", "B1")


DIVISORS = {"1": 1, "2": 2, "1.96": 1.96, "SQRT(3)": 3**0.5, "6^0.5": 6**0.5, "SQRT(10)": 10**0.5}
DIVISORS["(2*SQRT(3))"] = 12**0.5
SQUARES = st.sampled_from(["{0}^2", "{0}*{0}", "POWER({0},2)", "SUMSQ({0})"])
ROWS = st.tuples(st.integers(1, 999), st.sampled_from(list(DIVISORS)), st.sampled_from([1, -1, 0.5, 2, -30, 100]))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(ROWS, SQUARES), min_size=2, max_size=6),
    st.sampled_from(["SQRT({})", "({})^0.5"]),
    st.sampled_from([None, 2, 3]),
    st.booleans(),
)
def test_random_sheets_keep_their_u(terms, root, k, headed):
    rows = [["Source", "Value", "Divisor", "Sensitivity", "Contribution"] if headed else []]
    for n, ((width, divisor, c), _square) in enumerate(terms, 2):
        rows.append([f"Source {n}", width / 100, f"={divisor}", c, f"=B{n}/C{n}*D{n}"])
    squares = "+".join(square.format(f"E{n}") for n, (_row, square) in enumerate(terms, 2))
    opened = imported([*rows, ["Total", f"={k or 1}*{root.format(squares)}"]], f"B{len(rows) + 1}")
    u = math.hypot(*(width / 100 / DIVISORS[divisor] * c for (width, divisor, c), _square in terms))
    assert figures(opened) == (0, u, k or 2) and len(sources(opened)) == len(terms)


@pytest.mark.slow
def test_the_command_line(tmp_path):
    book = openpyxl.Workbook()
    for row in NORDTEST:
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    done = run_command("import", "lab.xlsx", "out.xlsx", "--uncertainty", "B11", "--language", "es", cwd=tmp_path)
    assert done.returncode == 0 and "coinciden" in done.stderr and "(200 ± 16) µg/L" in done.stdout
    assert kragten.evaluate(kragten.load(tmp_path / "out.xlsx")).results["y"].u == pytest.approx(8)
    (tmp_path / "inputs.csv").write_text("Name,Value,u\nmass,8,0.1\nV,2,0.1\n")
    for flags, words in (((), "--uncertainty"), (("--model", "c = m / V"), "mass, V")):
        done = run_command("import", "inputs.csv", "out.toml", *flags, "--language", "en", cwd=tmp_path)
        assert done.returncode == 2 and words in done.stderr


def test_the_models_sensitivities_decide_that_a_total_is_absolute():
    rows = [["Now", 0.4, 0.008], ["Start", 0.5, 0.005], ["Decay", "=LN(B1/B2)"], ["u", "=SQRT((C1/B1)^2+(C2/B2)^2)"]]
    opened = imported(rows, "B4", "B3")
    assert figures(opened) == (math.log(0.8), math.hypot(0.02, 0.01), 2) and not warned(opened)
    ratio = imported(changed(rows, "B3", "=B1/B2"), "B4", "B3")
    assert figures(ratio) == (0.8, 0.8 * math.hypot(0.02, 0.01), 2) and not warned(ratio)


@pytest.mark.parametrize("s", ["=SQRT(SUM(C1:C5)/4)", "=(SUMSQ(B1:B5)/(COUNT(A1:A5)-1))^0.5", "=SQRT(DEVSQ(A1:A5)/4)"])
def test_an_s_by_hand_is_one_source(s):
    rows = [[x, f"=A{n}-A6", f"=B{n}*B{n}"] for n, x in enumerate([8, 9, 10, 11, 12], 1)]
    rows += [["=AVERAGE(A1:A5)"], ["s", s], ["Scatter", "=B7/SQRT(5)"], ["Block", 0.5], ["uc", "=SQRT(B8^2+B9^2)"]]
    opened = imported(rows, "B10")
    assert figures(opened) == (0, math.sqrt(0.75), 2)
    assert sources(opened)[0] == ("Scatter", "standard", {"u": pytest.approx(math.sqrt(2.5)), "n": 5, "dof": 4})


def test_a_pooled_s_is_one_source():
    rows = [
        ["Day 1", "=SQRT(0.01)", 3, "=B1^2*C1"],
        ["Day 2", 0.5, 5, "=B2^2*C2"],
        ["Pooled", "=SQRT(SUM(D1:D2)/SUM(C1:C2))"],
    ]
    opened = imported([*rows, ["Bias", 0.3], ["uc", "=SQRT(B3^2+B4^2)"]], "B5")
    assert sources(opened)[0] == ("Pooled", "standard", {"u": pytest.approx(0.4), "dof": 8})


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        (
            [
                ["Source", "Meter", "Pulses", "uc"],
                ["Distribution", "Normal", "Normal"],
                ["Unit", "L", "L"],
                ["Point 1", 0.3, 0.4, "=SQRT(B4^2+C4^2)"],
            ],
            "D4",
        ),
        (
            [
                ["UB1", "Meter", "Normal"],
                [None, None, "Type B", "0.6/2", "=0.6/2"],
                [],
                ["UB2", "Pulses", "Normal"],
                [None, None, "Type B", "0.8/2", "=0.8/2"],
                ["Combined", None, None, None, "=SQRT(E2*E2+E5*E5)"],
            ],
            "E6",
        ),
        ([["Meter", 1, "Gleichverteilt", 0.3], ["Pulses", 1, "Gleichverteilt", 0.4], ["=SQRT(SUMSQ(D1:D2))"]], "A3"),
        ([["Meter", 0.3, "Pulses", 0.4], ["uc", "=SQRT(B1^2+D1^2)"]], "B2"),
    ],
)
def test_sources_are_named_in_any_layout(rows, total):
    opened = imported(rows, total)
    assert opened.budget.model == "y = δ_Meter + δ_Pulses" and figures(opened) == (0, 0.5, 2)


@pytest.mark.parametrize(("unit", "a", "b"), [("counts", 3, 4), ("mm", 0.03, 0.04)])
def test_a_change_of_unit_is_not_the_result(unit, a, b):
    rows = [["Size (mV)", 0.002], [f"Linearity ({unit})", a], [f"Noise ({unit})", b], ["U", "=2*SQRT(B2^2+B3^2)*B1"]]
    assert figures(imported(rows, "B4")) == (0, 0.002 * math.hypot(a, b), 2)


def test_formulas_that_cannot_be_followed_are_one_warning():
    rows = [["Balance", "=ADDIN(1)"], ["Weight", "=ADDIN(2)"], ["uc", "=SQRT(B1^2+B2^2)"]]
    opened = imported(rows, "B3", stored={"B1": 0.3, "B2": 0.4})
    [warning] = [notice.message for notice in opened.warnings if notice.code == "unfollowed"]
    assert "S!B1" in warning and "S!B2" in warning
