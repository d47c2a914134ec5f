"""Means of means, paired readings, blocks of uncertainties and lookups. Every figure is worked by hand."""

import math
import random
import re

import openpyxl
import pytest

import kragten
from kragten import Budget, BudgetError, Input, Result
from kragten.importing.calculation.cells import Calculation
from kragten.spreadsheet.book import Book, Sheet, open_book
from kragten.spreadsheet.syntax import Address, reference
from support import codes, libreoffice, run_command


def _turned(formula):
    return re.sub(r"\b([A-Z])(\d+)\b", lambda m: f"{chr(64 + int(m[2]))}{ord(m[1]) - 64}", formula)


def sheet(name, rows, turned=False):
    made = Sheet(name)
    for r, row in enumerate(rows, 1):
        for c, content in enumerate(row, 1):
            at = (c, r) if turned else (r, c)
            if str(content).startswith("="):
                made.formulas[at] = _turned(content) if turned else content
            elif content != "":
                made.values[at] = content if isinstance(content, str) else float(content)
    return made


def calculation(rows, cell, turned=False, stored=None, **others):
    book = Book({"S": sheet("S", rows, turned), **{name: sheet(name, own) for name, own in others.items()}})
    for key, value in (stored or {}).items():
        book.sheets["S"].values[reference(key).top, reference(key).left] = value
    area = reference(_turned(cell) if turned else cell)
    return Calculation(book, Address("S", area.top, area.left))


def figures(opened):
    [found] = kragten.evaluate(opened.budget, method="first_order").results.values()
    return pytest.approx((found.value, found.u), rel=1e-6)


def said(opened):
    return [notice.code for notice in opened.warnings]


either_way = pytest.mark.parametrize("turned", [False, True])
DAYS = [(9.9, 10.1), (11.9, 12.1), (13.8, 14.2)]  # means of 10, 12 and 14: s = 2
U_DAYS = 2 / math.sqrt(3)


def days(daily):
    return [
        ["Day", "a", "b", "Mean"],
        *([f"Day {r}", *pair, daily.replace("#", str(r))] for r, pair in enumerate(DAYS, 2)),
    ]


@either_way
@pytest.mark.parametrize(
    "daily",
    [
        "=AVERAGE(B#:C#)",
        "=(B#+C#)/2",
        "=0.5*(B#+C#)",
        "=0.5*B#+C#/2",
        "=SUM(B#:C#)/COUNT(B#:C#)",
        "=ROUND(AVERAGE(B#,C#),3)",
    ],
)
@pytest.mark.parametrize("grand", ["=AVERAGE(D2:D4)", "=(D2+D3+D4)/3", "=D2/3+D3/3+D4/3", "=SUM(D2:D4)/COUNT(D2:D4)"])
def test_a_mean_of_daily_means_is_groups(daily, grand, turned):
    opened = calculation([*days(daily), ["All", "", "", grand]], "D5", turned).budget()
    assert figures(opened) == (12, U_DAYS)
    assert [source.kind for item in opened.budget.inputs for source in item.sources] == ["groups"]


def test_a_typed_count_of_days_and_a_standard_deviation_under_the_mean():
    rows = [*days("=AVERAGE(B#:C#)"), ["Days", "", "", 3], ["Mean", "", "", "=SUM(D2:D4)/D5"]]
    assert figures(calculation([*rows, ["SD", "", "", "=STDEV(D2:D4)"], [], ["=2*D6"]], "A9").budget()) == (
        24,
        2 * U_DAYS,
    )


def test_unequal_days_weigh_alike():
    rows = [[9, 10, 11, "=AVERAGE(A1:C1)"], [12, "", "", "=AVERAGE(A2:C2)"], [13, 15, "", "=AVERAGE(A3:C3)"]]
    assert figures(calculation([*rows, ["=2*AVERAGE(D1:D3)"]], "A4").budget()) == (24, 2 * U_DAYS)


def test_two_days_in_one_formula():
    rows = [[9.9, 10.1], [11.9, 12.1], ["=(AVERAGE(A1:B1)+AVERAGE(A2:B2))/2"]]
    assert figures(calculation(rows, "A3").budget()) == (11, 1)


def test_each_days_standard_deviation_does_not_hide_the_scatter_between_days():
    rows = [[*row, f"=STDEV(B{r}:C{r})" if r > 1 else "SD"] for r, row in enumerate(days("=AVERAGE(B#:C#)"), 1)]
    assert figures(calculation([*rows, ["All", "", "", "=AVERAGE(D2:D4)"]], "D5").budget()) == (12, U_DAYS)


@pytest.mark.parametrize("daily", ["=AVERAGE(B#:C#)*B8", "=AVERAGE(B#*B8,C#*B8)", "=(B#+C#)/2*B8"])
def test_computed_days_keep_their_scatter_and_what_they_share(daily):
    rows = [*days(daily), ["All", "", "", "=AVERAGE(D2:D4)"], [], ["Name", "Value", "u"], ["f", 2, 0.1]]
    assert figures(calculation(rows, "D5").budget()) == (24, math.hypot(2 * U_DAYS, 12 * 0.1))


def test_a_midpoint_is_not_taken_for_readings():
    assert not calculation([[18, 22, "=(A1+B1)/2"]], "C1").offers


def test_results_whose_numbers_all_state_a_u_get_no_scatter():
    rows = [["m", "u", "c"], [1, 0.3, "=2*A2"], [2, 0.4, "=2*A3"], ["", "", "=AVERAGE(C2:C3)"]]
    assert figures(calculation(rows, "C4").budget()) == (3, 0.5)


def columns(head, labels):
    rows = [head, *([label, *pair] for label, pair in zip(labels, [(11, 1), (13, 2), (18, 6)], strict=True))]
    return [*rows, ["", "=AVERAGE(B2:B4)", "=AVERAGE(C4,C2,C3)"], ["y", "=B5-C5"]]


PAIRED, APART = (11, 1 / math.sqrt(3)), (11, math.sqrt((13 + 7) / 3))  # differences 10, 11, 12; variances 13 and 7


@either_way
@pytest.mark.parametrize(
    ("head", "labels", "expected", "otherwise"),
    [
        (["Inyección", "Analito", "Patrón"], [1, 2, 3], PAIRED, APART),
        (["", "Gross", "Tare"], ["one", "two", "three"], PAIRED, APART),
        (["", "Peak area", "Other area"], ["", "", ""], PAIRED, APART),
        (["", "First", "Second"], ["", "", ""], APART, PAIRED),
        (["Replicate", "Sample", "Blank"], [1, 2, 3], APART, PAIRED),
    ],
)
def test_readings_side_by_side(head, labels, expected, otherwise, turned):
    found = calculation(columns(head, labels), "B6", turned)
    assert figures(found.budget()) == expected
    assert figures(found.budget([x for x in found.offers if x.ticked != x.together])) == otherwise


def test_a_row_of_standard_deviations_does_not_undo_the_pairing():
    rows = [*columns(["Run", "a", "b"], [1, 2, 3])[:4], ["Mean", "=AVERAGE(B2:B4)", "=AVERAGE(C2:C4)"]]
    rows += [["SD", "=STDEV(B2:B4)", "=STDEV(C2:C4)"], [], ["y", "=B5-C5"]]
    assert figures(calculation(rows, "B8").budget()) == PAIRED


def test_two_tables_side_by_side_are_not_paired():
    rows = [["Run", "a", "", "Run", "b"], [1, 11, "", 1, 1], [2, 13, "", 2, 2], [3, 18, "", 3, 6]]
    assert figures(calculation([*rows, ["=AVERAGE(B2:B4)-AVERAGE(E2:E4)"]], "A5").budget()) == APART


@either_way
@pytest.mark.parametrize("word", ["σ", "Sigma", "±", "Error", "+/-", "Std error"])
def test_other_words_for_u(word, turned):
    rows = [["", "", word], ["Counts", 400, 12], ["Time", 10, 0.4], ["Rate", "=B2/B3"]]
    assert figures(calculation(rows, "B4", turned).budget()) == (40, 2)


@pytest.mark.parametrize("cells", [["±", 0.1], ["g", "±", 0.1], ["± 0.1"], ["+/-", 0.1, "g"]])
def test_a_sign_between_value_and_u(cells):
    rows = [["Mass", 8, *cells], ["Other", 2, *cells], ["y", "=B1+B2"]]
    assert figures(calculation(rows, "B3").budget()) == (10, 0.1 * math.sqrt(2))


VALUES = [["Areas", "Pb", "Cd"], ["Sample", 10, 20], ["Control", 30, 40]]
SUM = "=B2+10*C2+100*B3+1000*C3"
TWIN = (43210, math.hypot(0.1, 2, 30, 400))
BLOCKS = {
    "labelled": [["Standard uncertainties", "Pb", "Cd"], ["Sample", 0.1, 0.2], ["Control", 0.3, 0.4]],
    "in another order": [["u", "Cd", "Pb"], ["Control", 0.4, 0.3], ["Sample", 0.2, 0.1]],
    "under a title": [
        ["Incertidumbre típica de las áreas"],
        ["", "Pb", "Cd"],
        ["Sample", 0.1, 0.2],
        ["Control", 0.3, 0.4],
    ],
    "bare": [["σ", 0.1, 0.2], ["", 0.3, 0.4]],
    "expanded": [["U (k=2)", "u(Pb)", "u(Cd)"], ["Sample", 0.2, 0.4], ["Control", 0.6, 0.8]],
    "relative": [["RSD (%)", "Pb", "Cd"], ["Sample", 1, 1], ["Control", 1, 1]],
}


@either_way
@pytest.mark.parametrize("block", BLOCKS)
def test_a_block_of_uncertainties(block, turned):
    rows = [*VALUES, ["y", SUM], [], *BLOCKS[block]]
    assert figures(calculation(rows, "B4", turned).budget()) == TWIN


def test_a_block_that_shares_the_rows():
    rows = [["", "Area", "", "Uncertainty"], ["Sample", 10, 20, 0.1, 0.2], ["Control", 30, 40, 0.3, 0.4], [], [SUM]]
    assert figures(calculation(rows, "A5").budget()) == TWIN


@pytest.mark.parametrize("corner", ["", "Areas"])
def test_a_twin_sheet(corner):
    twin = [[corner, "Pb", "Cd"], ["Sample", 0.1, 0.2], ["Control", 0.3, 0.4]]
    assert figures(calculation([*VALUES, [], [SUM]], "A5", Uncertainties=twin).budget()) == TWIN


def test_a_block_serves_one_block_of_values():
    masses = [["Masses", "Pb", "Cd"], ["Sample", 1, 2], ["Control", 3, 4]]
    block = [["Uncertainty of the areas", "Pb", "Cd"], *BLOCKS["labelled"][1:]]
    assert figures(calculation([*VALUES, [], *masses, [], *block, [], ["=B2+B6"]], "A13").budget()) == (11, 0.1)


def test_a_block_with_other_labels_is_not_taken():
    block = [["Uncertainty", "Zn", "Cu"], ["Low", 0.1, 0.2], ["High", 0.3, 0.4]]
    assert figures(calculation([*VALUES, [], *block, [], [SUM]], "A9").budget()) == (43210, 0)


@pytest.mark.parametrize("head", [["Name", "Value"], ["Name", "x"]])
@pytest.mark.parametrize("copies", [[8, 2], ["=S!B1", "=S!B2"]])
def test_values_repeated_on_a_sheet_called_uncertainty_are_not_u(head, copies):
    other = [head, ["m", copies[0]], ["V", copies[1]]]
    assert figures(calculation([["m", 8], ["V", 2], ["c", "=B1/B2"]], "B3", Uncertainty=other).budget()) == (4, 0)


@either_way
def test_a_column_past_the_units_keeps_its_distribution(turned):
    rows = [["Name", "Value", "Unit", "Uncertainty", "Note", "Other", "Distribution"]]
    rows += [[name, 5, "g", u, "", "", "triangular"] for name, u in (("a", 0.3), ("b", 0.4))]
    rows = [row[:4] + row[6:] for row in rows] if turned else rows
    assert figures(calculation([*rows, [], ["y", "=B2+B3"]], "B5", turned).budget()) == (10, 0.5 / math.sqrt(6))


def test_a_list_of_uncertainties_under_the_list_of_values():
    rows = [["m", 8], ["V", 2], ["c", "=B1+B2"], [], ["Standard uncertainties"], ["V", 0.4], ["m", 0.3]]
    assert [item.u for item in calculation(rows, "B3").budget().budget.inputs] == [0.3, 0.4]


def test_a_plain_uncertainty_is_warned_of_until_its_kind_is_chosen():
    found = calculation([["Name", "Value", "Uncertainty", "k"], ["a", 1, 0.6], ["b", 2, 0.8, 2], ["y", "=B2+B3"]], "B4")
    assert "plain-uncertainty" in said(found.budget()) and figures(found.budget()) == (3, math.hypot(0.6, 0.4))
    found.take_plain_as(2)
    assert "plain-uncertainty" not in said(found.budget()) and figures(found.budget()) == (3, 0.5)


UNSORTED = [[1, 8, 2, 3, 9], [10, 20, 30, 40, 50], ["u", 1, 2, 3, 4]]


@pytest.mark.parametrize(
    "lookup", ["LOOKUP(3,A1:E1,A2:E2)", "LOOKUP(3,A1:E2)", "HLOOKUP(3,A1:E2,2)", "INDEX(A2:E2,MATCH(3,A1:E1))"]
)
@pytest.mark.parametrize(("stored", "value", "trusted"), [(None, 80, False), (80.0, 80, False), (20.0, 20, True)])
def test_unsorted_keys_are_halved_unless_the_file_says_otherwise(lookup, stored, value, trusted):
    opened = calculation([*UNSORTED[:2], [f"=2*{lookup}"]], "A3", stored={"A3": stored} if stored else {}).budget()
    assert figures(opened) == (value, 0) and ("lookup-stored" in said(opened)) is trusted
    assert [item.value for item in opened.budget.inputs] == [value / 2]


def test_random_unsorted_lookups_follow_libreoffice(tmp_path):
    book, draw = openpyxl.Workbook(), random.Random(15)
    book.active.append([None, *range(10, 80, 10)])
    for row in range(2, 62):
        keys = draw.sample(range(1, 20), 7)
        book.active.append([f"=3*IFERROR(LOOKUP({draw.choice(keys)},B{row}:H{row},B1:H1),H1)", *keys])
    book.save(tmp_path / "raw.xlsx")
    saved = open_book(libreoffice([tmp_path / "raw.xlsx"], tmp_path / "lo")[0])
    for cell in (Address("Sheet", row, 1) for row in range(2, 62)):
        opened = Calculation(saved, cell).budget()
        assert figures(opened) == (saved.stored(cell), 0) and len(opened.budget.inputs) == 1


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["xlsx", "toml"])
def test_the_command_line_saves_the_scatter_and_warns_of_a_plain_uncertainty(tmp_path, suffix):
    book = openpyxl.Workbook()
    rows = [*days("=AVERAGE(B#:C#)*B8"), ["All", None, None, "=AVERAGE(D2:D4)"], [], ["Name", "Value", "Uncertainty"]]
    for row in (*rows, ["f", 2, 0.1]):
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    done = run_command("import", tmp_path / "lab.xlsx", tmp_path / f"out.{suffix}", "--cell", "D5")
    assert "what kind of uncertainty it gives for f" in done.stderr
    found = kragten.evaluate(kragten.load(tmp_path / f"out.{suffix}"), method="first_order")
    assert [x.u for x in found.results.values()] == pytest.approx([math.hypot(2 * U_DAYS, 1.2)])
    assert not {"typed-value", "units"} & {notice.code for notice in found.warnings}
    done = run_command("import", tmp_path / "lab.xlsx", tmp_path / f"k.{suffix}", "--cell", "D5", "--k", "2")
    assert "what kind" not in done.stderr
    assert kragten.evaluate(kragten.load(tmp_path / f"k.{suffix}")).inputs["f"].u == pytest.approx(0.05)


def test_the_headings_of_a_table_below_name_nothing():
    rows = [*columns(["Run", "Gross", "Tare"], [1, 2, 3])[:4], ["Mean", "=AVERAGE(B2:B4)", "=AVERAGE(C2:C4)"], []]
    rows += [["Name", "Value", "u"], ["y", "=B5-C5"]]
    assert [item.name for item in calculation(rows, "B8").budget().budget.inputs] == ["Gross", "Tare"]


def test_a_lookup_that_no_row_explains():
    rows = [*UNSORTED[:2], ["=LOOKUP(3,A1:E1,A2:E2)", "=2*A3", "=2*LOOKUP(3,A1:E1,A2:E2)"]]
    opened = calculation(rows, "B3", stored={"A3": 7.0, "B3": 14.0}).budget()
    assert figures(opened) == (14, 0) and "lookup-stored" in said(opened)
    with pytest.raises(BudgetError, match="cannot be proved"):
        calculation(rows, "C3", stored={"C3": 14.0}).budget()


@pytest.mark.parametrize(
    "pick",
    [
        "VLOOKUP(2,A1:C3,2,FALSE)",
        "VLOOKUP(2,A:C,2,FALSE)",
        "HLOOKUP(5,A1:C3,2,FALSE)",
        "INDEX(A1:C3,2,2)",
        "INDEX(B1:B3,MATCH(2,A1:A3,0))",
        "LOOKUP(2,A1:A2,B1:B3)",
        "XLOOKUP(2,A1:A3,B1:B3)",
        "CHOOSE(2,C3,B2)",
        "IF(A1>0,B2,C3)",
    ],
)
def test_cells_that_are_never_read_make_no_circle(pick):
    rows = [[1, 5, "", "", f"={pick}"], [2, 7], ["=C3", "=C3", "=2*E1"]]
    assert figures(calculation(rows, "C3").budget()) == (14, 0)


def test_a_circle_through_the_cell_that_is_read_is_refused():
    with pytest.raises(BudgetError, match="circular"):
        calculation([[1, "=C1", "=VLOOKUP(1,A1:B1,2,FALSE)"]], "C1")


@pytest.mark.parametrize("count", [2, 3])
def test_long_labels_that_begin_alike(count):
    ends = ["before drying", "after drying", "after ashing"][:count]
    rows = [[f"Mass of the porcelain crucible with sample {end} (g)", 5 - n] for n, end in enumerate(ends)]
    rows.append(
        ["Mass of the porcelain crucible with sample lost (g)", "=" + "-".join(f"B{n + 1}" for n in range(count))]
    )
    budget = calculation(rows, f"B{count + 1}").budget().budget
    assert [item.name for item in budget.inputs] == [f"Mass_{end}".replace(" ", "_") for end in ends]


@pytest.mark.parametrize(
    ("model", "warns"),
    [
        ("y = a + b * T + c * T^2", False),
        ("y = a + T * (b + T * c)", False),
        ("y = a + b * T", False),
        ("y = b * T + c * V", False),
        ("y = m + b * T + c * T^2", False),
        ("y = m * (1 + b * (T - 20) + c * (T - 20)^2)", False),
        ("y = m + 0.001 * T + 1e-6 * T^2", False),
        ("z = T + c * T^2", False),
        ("z = T + T^2", True),
        ("z = a * m + V", True),
        ("z = a * m + b * w + c", True),
        ("z = m + V + b * T + c * T^2", True),
        ("y = a * V", True),
    ],
)
def test_coefficients_that_state_no_unit(model, warns):
    units = {"a": "", "b": "", "c": "", "T": "°C", "m": "g", "w": "mg", "V": "mL"}
    inputs = [Input(name, 2, 0.1, unit) for name, unit in units.items() if name in model]
    assert ("units" in codes(Budget(model, inputs, [Result(model[0], "g" * (model[0] == "y"))]))) is warns
