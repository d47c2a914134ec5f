"""Tables with a row for each source. Each expected u is hand arithmetic, or is printed in the guide named."""

import csv
import math
import random
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pytest

import kragten
from kragten.basics.distributions import distribution_named
from kragten.basics.problems import BudgetError
from kragten.budget import Budget, Input
from kragten.importing.headings import heading
from kragten.importing.inputs.merging import with_inputs
from kragten.importing.inputs.table import read_inputs
from kragten.importing.row_rule import divisor_number
from kragten.importing.table.budget import import_source_rows, is_proved
from kragten.importing.table.search import find_source_tables
from kragten.model.parser import parse_model
from kragten.tables.choices import Choices
from kragten.tables.files import read_tables
from kragten.tables.reading import Reading
from kragten.tables.text import parse_clipboard, parse_text

pytestmark = pytest.mark.filterwarnings("ignore::kragten.BudgetWarning")

FLASK = """Source|Value|Unit|Distribution|Divisor|Sensitivity coefficient|Standard uncertainty
Tolerance|0.3|mL|rectangular|√3|1|0.1732
Filling|0.4|mL|normal|2|1|0.2000
Temperature|6|K|triangular|√6|0.05|0.1225
"""
FLASK_U = math.sqrt(0.03 + 0.04 + 0.015)


def tables(text):
    return [parse_text(text, "|")]


def result(budget):
    return [*kragten.evaluate(budget, method="first_order").results.values()][-1]


def said(notices, code):
    return " ".join(notice.message for notice in notices if notice.code == code)


def with_model(text, model, inputs=(), choices=None):
    read = read_inputs(tables(text), parse_model(model).free_names, choices=choices)
    return with_inputs(Budget(model, inputs), read)


LAYOUTS = {
    "symbols, a heading on two lines, and totals with their distribution": (
        """Calibration of a weight
Symbol|Source of uncertainty|Value|Probability|Divisor|ci|ui(Wx)|vi or
||± mg|distribution|||± mg|veff
Ws|Standard weight|30|Normal|2|1|15.0|∞
Ds|Drift|30|Rectangular|√3|1|17.32|∞
Wr|Repeatability|5|Normal|1|1|5.0|9
uc(Wx)|Combined standard uncertainty||Normal|||23.45|>500
U|Expanded uncertainty||Normal (k = 2)|||46.9|>500
""",
        0,
        math.sqrt(550),
    ),
    "estimates with units in the cells, closed by the result's own row": (
        """quantity|estimate|standard|probability|sensitivity|uncertainty
||uncertainty|distribution|coefficient|contribution
Xi|xi|u(xi)||ci|ui(y)
mS|10000.005 g|22.5 mg|normal|1.0|22.5 mg
dmD|0.000 g|8.95 mg|rectangular|1.0|8.95 mg
dm|0.020 g|14.4 mg|normal|1.0|14.4 mg
dmC|0.000 g|5.77 mg|rectangular|1.0|5.77 mg
dB|0.000 g|5.77 mg|rectangular|1.0|5.77 mg
mX|10000.025 g||||29.3 mg
""",
        10000025,
        math.hypot(22.5, 8.95, 14.4, 5.77, 5.77),
    ),
    "GUM table H.1: parts under their input, and sensitivities as formulas": (
        """Component|Source of uncertainty|Standard uncertainty|Sensitivity coefficient|Contribution (nm)|dof
u(ls)|Calibration|25 nm|1|25|18
u(d)|Difference|9.7 nm|1|9.7|25.6
u(dm)|repeated|5.8 nm|||24
u(d1)|random|3.9 nm|||5
u(d2)|systematic|6.7 nm|||8
u(as)|Expansion|1.2e-6|0|0|
u(da)|Unlike expansion|0.58e-6|-ls·θ|2.9|50
u(dt)|Unlike temperature|0.029|-ls·αs|16.6|2
|Combined standard uncertainty|||32|16
""",
        0,
        math.hypot(25, 5.8, 3.9, 6.7, 2.9, 16.6),
    ),
    "Eurachem table A1.1: relative, closed by the result": (
        """Symbol|Description|Value x|Standard uncertainty u(x)|Relative standard uncertainty u(x)/x
P|Purity|0.9999|0.000058|0.000058
m|Mass|100.28 mg|0.05 mg|0.0005
V|Volume|100.0 mL|0.07 mL|0.0007
cCd|Concentration|1002.7 mg/L|0.9 mg/L|0.0009
""",
        1002.7,
        1002.7 * math.hypot(0.000058 / 0.9999, 0.05 / 100.28, 0.0007),
    ),
    "type A and type B columns": (
        "Uncertainty component|Type A (%)|Type B (%)\nReading|0.3|0.4\nStandard||1.2\nTotal|0.3|1.26\n"
        "Combined uncertainty|1.3|\n",
        100,
        1.3,
    ),
    "Spanish, relative, with a result": (
        """Resultado|250
Fuente de incertidumbre|Valor (%)|Distribución|Divisor|Incertidumbre típica (%)
Tipo A
Repetibilidad|1,2|Normal|1|1,2
Subtotal tipo A||||1,2
Tipo B
Incertidumbre expandida del patrón|1,0|Normal|2|0,5
Incertidumbre típica combinada||||1,3
Factor de cobertura||||2
Incertidumbre expandida||||2,6
""",
        250,
        3.25,
    ),
    "sources under an input": (
        """Input|Source|Half-width|Distribution|Sensitivity
V|Tolerance|0.3|rectangular|2
|Temperature|0.6|triangular|
m|Linearity|0.3|rectangular|-1
Combined uncertainty||0.6245
""",
        0,
        math.sqrt(4 * (0.03 + 0.06) + 0.03),
    ),
    "a heading repeated over type B": (
        "Type A\nSource|u\nScatter|0.3\nType B\nSource|u\nStandard|0.4\nCombined|0.5\n",
        0,
        0.5,
    ),
    "only the total shows that the sensitivity is in already": (
        "Source|Sensitivity|Standard uncertainty\na|10|0.3\nb|2|0.4\nCombined uncertainty||0.5\n",
        0,
        0.5,
    ),
    "contributions with no sensitivity column": (
        "Input|Value|u|Contribution\nm|100|0.03|0.3\nV|50|0.02|-0.4\nCombined|||0.5\n",
        0,
        0.5,
    ),
    "contributions that are shares": ("Source|u|Contribution\na|0.3|36%\nb|0.4|64%\nCombined|0.5|100%\n", 0, 0.5),
    "contributions to the variance": ("Source|u|Contribution\na|0.3|0.09\nb|0.4|0.16\nCombined|0.5|\n", 0, 0.5),
    "other figures beside the heading": (
        "Source|Value|Divisor|u||Limit|9\na|0.6|2|0.3||Margin|4\nb|0.4|1|0.4|||\nCombined|||0.5|||\n",
        0,
        0.5,
    ),
    "unlike units": ("Source|Standard uncertainty|Unit\na|0.3|g\nb|400|mg\nCombined|0.5|g\n", 0, 0.5),
}


@pytest.mark.parametrize(("text", "value", "u"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(text, value, u):
    opened = import_source_rows(tables(text))
    assert (result(opened.budget).value, result(opened.budget).u) == pytest.approx((value, u), rel=1e-6)
    assert said(opened.warnings, "u-agrees")
    assert not said(opened.warnings, "u-differs")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FLASK + "Combined||||||0.2646", "Row 4, Temperature: The sheet's total leaves this row out"),
        (FLASK + "Combined||||||0.3536", "Row 3, Filling: The sheet's total counts this row twice"),
        (FLASK + "Combined||||||0.4957", "adds the rows up"),
        (FLASK + "Combined||||||0.2915\nExpanded (k=2)||||||1.166", "4 times the combined"),
    ],
)
def test_a_total_that_differs_is_explained(text, cause):
    opened = import_source_rows(tables(text))
    assert cause in said(opened.warnings, "u-differs")
    assert result(opened.budget).u == pytest.approx(FLASK_U)


def test_a_bad_width_is_refused_by_place_where_nothing_else_gives_the_row():
    with pytest.raises(BudgetError, match=r"B3: “O\.4” is not a number"):
        import_source_rows(tables("Source|Value|Divisor\na|0.6|2\nb|O.4|2\n"))
    with pytest.raises(BudgetError, match="Row 3, Filling"):
        import_source_rows(tables(FLASK.replace("|0.4|", "|-0.4|")))


def test_a_stray_text_cell_is_listed_and_refuses_nothing():
    opened = import_source_rows(tables(FLASK.replace("|0.4|", "|see note|") + "Combined||||||0.2915"))
    assert result(opened.budget).u == pytest.approx(FLASK_U)
    assert "B3: “see note” is not a number" in said(opened.warnings, "table")


@pytest.mark.parametrize(("total", "u"), [("0.4528", math.sqrt(0.03 + 0.16 + 0.015)), ("0.2915", FLASK_U)])
def test_the_total_decides_on_a_row_whose_figures_do_not_give_its_contribution(total, u):
    opened = import_source_rows(tables(FLASK.replace("0.2000", "0.4000") + f"Combined||||||{total}"))
    assert result(opened.budget).u == pytest.approx(u)
    assert "G3 shows 0.4, where the row's own figures give 0.2" in said(opened.warnings, "table")


def test_a_table_in_an_unknown_language_is_read_by_its_arithmetic():
    text = "Einfluss|Wert|Teiler|Empf.|Beitrag\nKolben|0.3|1.732|1|0.1732\nFüllung|0.4|2|1|0.2\n"
    opened = import_source_rows(tables(text + "Wärme|6|2.449|0.05|0.1225\nGesamt||||0.2915\n"))
    assert opened.budget.model == "y = y0 + Kolben + Füllung + 0.05 * Wärme"
    assert [item.sources[0].kind for item in opened.budget.inputs[1:]] == ["rectangular", "expanded", "triangular"]
    assert is_proved(opened.warnings)


def test_a_table_with_no_total_is_unproved_and_needs_the_marks_of_a_budget():
    opened = import_source_rows(tables(FLASK))
    assert said(opened.warnings, "unproved") and not is_proved(opened.warnings)
    assert import_source_rows(tables("parameter|software|by hand|tolerance\nMean|5|5|0.001\nSlope|1|1|0.001")) is None
    assert import_source_rows(tables("Probe|Wert\na|3\nb|4\nc|5\n")) is None


def test_a_source_on_two_lines_has_the_name_of_the_first():
    text = "No.|Source|Distribution|Working|Value\nUB1|Certificate|Normal||\n||Type B|0.6/2|0.3\n"
    opened = import_source_rows(tables(text + "UB2|Dial|Normal||\n||Type B|0.8/2|0.4\nCombined uncertainty||||0.5\n"))
    assert opened.budget.model == "y = y0 + Certificate + Dial"
    assert is_proved(opened.warnings)


def test_the_total_of_something_else_above_a_table_is_not_its_total():
    opened = import_source_rows(tables("Total|7\n\nSource|u\na|0.3\nb|0.4\n"))
    assert said(opened.warnings, "unproved") and not said(opened.warnings, "u-differs")


def test_words_match_whole():
    opened = import_source_rows(tables("Source|u\nDeriva|0.3\nTotal volume|1.2\nCertificado del suministrador|0.4\n"))
    assert result(opened.budget).u == pytest.approx(1.3)


def test_like_warnings_take_one_line():
    text = "Source|Value|Distribution|Divisor\n" + "".join(f"s{n}|0.2|rectangular|2\n" for n in range(9))
    assert said(import_source_rows(tables(text)).warnings, "table").count("The divisor 2 is not") == 1


def test_the_rows_of_one_analyte_are_kept():
    text = "Analyte|Source|u\nPb|a|3\nCd|a|5\nPb|b|4\nCd|b|12\nPb|Combined|5\nCd|Combined|13\n"
    opened = import_source_rows(tables(text), Choices(where={"Analyte": "Cd"}))
    assert result(opened.budget).u == pytest.approx(13)
    assert is_proved(opened.warnings)


def test_a_round_total_that_is_exactly_the_other_rows_is_no_rounding():
    opened = import_source_rows(tables("Source|u\na|0.3\nb|0.4\nc|0.2\nCombined|0.5\n"))
    assert "Row 4, c: The sheet's total leaves this row out" in said(opened.warnings, "u-differs")


def test_values_that_need_a_model_are_not_added_up():
    assert import_source_rows(tables("Name|Value|u\nm|100|0.05\nV|50|0.07\n")) is None


def test_one_of_several_tables_is_chosen_by_its_range():
    text = "Source|u||Source|u\na|3||c|5\nb|4||d|12\nCombined|5||Combined|13\n\nSource|u\ne|8\nf|15\n"
    assert [own.range for own in find_source_tables(tables(text))] == ["A1:B4", "D1:E4", "A6:B8"]
    assert "A1:B4 was taken" in said(import_source_rows(tables(text)).warnings, "table")
    for chosen, u in (("D1:E4", 13), ("a6:b8", 17)):
        assert result(import_source_rows(tables(text), Choices(range=chosen)).budget).u == pytest.approx(u)
    with pytest.raises(BudgetError, match="not a range"):
        import_source_rows(tables(text), Choices(range="here"))


def test_a_model_does_not_multiply_by_the_sensitivity_again():
    budget, notices = with_model(FLASK + "Combined||||||0.29", "V = Tolerance + Filling + 0.05 * Temperature")
    assert (result(budget).value, result(budget).u) == pytest.approx((0, FLASK_U))
    assert said(notices, "u-agrees")
    _budget, notices = with_model(FLASK + "Combined||||||0.29", "V = Tolerance + Filling + Temperature")
    assert "coefficient is 0.05, but the model's is 1" in said(notices, "u-differs")


def test_widths_alone_leave_the_budgets_values():
    budget, _notices = with_model(FLASK, "V = Tolerance", [Input("Tolerance", 0.1, unit="L")])
    assert (result(budget).value, result(budget).u) == pytest.approx((0.1, 0.0003 / math.sqrt(3)))


def test_totals_are_no_sources_of_the_last_input():
    text = "Source|Estimate|u\na|250|0.3\nb|100|0.4\nCombined standard uncertainty||0.5\nExpanded uncertainty||1\n"
    budget, _notices = with_model(text, "y = a + b")
    assert (result(budget).value, result(budget).u) == pytest.approx((350, 0.5))


def test_a_plain_uncertainty_is_warned_of_until_its_k_is_given():
    text = "Name|Value|Uncertainty\na|250|0.6\n"
    assert said(with_model(text, "y = a")[1], "plain-uncertainty")
    budget, notices = with_model(text, "y = a", choices=Choices(k=2))
    assert result(budget).u == pytest.approx(0.3)
    assert not notices
    reading = Reading()
    opened = import_source_rows(tables("Source|Uncertainty\na|6\nb|8\n"), Choices(k=2), reading)
    assert (reading.plain, result(opened.budget).u) == ("Uncertainty", pytest.approx(5))


@pytest.mark.parametrize("title", ["σ", "Sigma", "±", "Error", "std. error", "σ (g)", "error típico"])
def test_other_headings_for_an_uncertainty(title):
    assert result(with_model(f"Name|Value|{title}\na|250|0.6\n", "y = a")[0]).u == pytest.approx(0.6)


def test_two_sigma_is_expanded_and_an_error_of_indication_is_no_uncertainty():
    assert result(with_model("Name|Value|2σ\na|250|0.6\n", "y = a")[0]).u == pytest.approx(0.3)
    assert result(with_model("Name|Value|Error|u\na|250|-2|0.6\n", "y = a")[0]).u == pytest.approx(0.6)
    assert not heading("Σ").role


def test_long_labels_stay_apart_and_a_missing_name_lists_them():
    text = "Name|Value|u\nMass of the crucible with sample before|9|0.3\nMass of the crucible with sample after|7|0.4\n"
    budget, _notices = with_model(text, "y = Mass_before - Mass_after")
    assert (result(budget).value, result(budget).u) == pytest.approx((2, 0.5))
    with pytest.raises(BudgetError, match=r"q is not an input\. The names found are: Mass_after, Mass_before"):
        result(with_model(text, "y = q")[0])


def test_words_for_divisors_and_distributions():
    texts = ("√3", "sqrt(3)", "raíz de 3", "3^0.5", "2√3", "1,732", "k = 2", "some")
    assert [*map(divisor_number, texts)] == pytest.approx([*[3**0.5] * 4, 12**0.5, 1.732, 2, None])
    assert [*map(distribution_named, ("Uniforme", "B, rect.", "U-shaped", "odd"))] == [
        *("rectangular", "rectangular", "u_shaped", "")
    ]


TITLES = {
    "name": ["Source", "Source of uncertainty", "Uncertainty component", "Fuente de incertidumbre", "Contributor"],
    "type": ["Type", "Tipo"],
    "estimate": ["Estimate", "Estimación"],
    "width": ["Value", "Valor", "± Value", "Uncertainty", "Limits", "Semiamplitud"],
    "shape": ["Distribution", "Probability distribution", "Distribución"],
    "divisor": ["Divisor"],
    "u": ["Standard uncertainty", "u(xi)", "Incertidumbre típica"],
    "c": ["Sensitivity coefficient", "ci", "Coeficiente de sensibilidad"],
    "product": ["Contribution", "ui(y)", "Contribución", "Standard uncertainty"],
    "square": ["Variance", "u²"],
    "dof": ["dof", "Grados de libertad"],
}
SHAPES = [("rectangular", 3, "√3"), ("triangular", 6, "sqrt(6)"), ("U-shaped", 2, "√2"), ("normal", 4, 2.0)]


def random_budget(pick):
    """Its rows, and its u."""
    optional = ("type", "estimate", "divisor", "u", "c", "product", "square", "dof")
    roles = [role for role in TITLES if role not in optional or pick.random() < 0.6]
    titles = [pick.choice(TITLES[role][: -1 if role == "product" and "c" not in roles else None]) for role in roles]
    broken = [title.partition(" ") for title in titles]
    rows = [[x[0] for x in broken], [x[2] for x in broken]] if pick.random() < 0.3 else [titles]
    variance = 0.0
    for number in range(pick.randint(2, 9)):
        word, square, divisor = pick.choice(SHAPES)
        width = round(pick.uniform(0.1, 9), 2)
        c = pick.choice([1.0, -1.0, 0.05, 2.5, 12.0]) if "c" in roles else 1.0
        u = width / math.sqrt(square)
        variance += (c * u) ** 2
        if word == "normal" and "divisor" not in roles:
            word = "normal (k=2)"
        cells = {"name": f"{pick.choice(['Drift', 'Pesada', 'Repeatability'])} {number}", "type": "B", "shape": word}
        cells |= {"estimate": round(pick.uniform(20, 99), 1), "width": width, "divisor": divisor, "c": c, "dof": 50.0}
        cells |= {"u": float(f"{u:.5g}"), "product": float(f"{c * u:.5g}"), "square": float(f"{(c * u) ** 2:.5g}")}
        rows += [*pick.choice([[], [], [], [[]], [["Volumetric effects"]]]), [cells[role] for role in roles]]
    u = math.sqrt(variance)
    place = roles.index(next(role for role in ("product", "u", "width") if role in roles))
    totals = [[""] * len(roles), [""] * len(roles)]
    labels = pick.choice([("Combined uncertainty", "Expanded uncertainty (k=2)"), ("Incertidumbre combinada", "U")])
    for total, label, times in zip(totals, labels, (1, 2), strict=True):
        total[pick.randrange(place)], total[place] = label, float(f"{times * u:.3g}")
    rows = [*rows, *[[]] * pick.randrange(2), *totals] if pick.random() < 0.8 else [*totals, [], *rows]
    margin = [""] * pick.randrange(3)
    return [*pick.choice([[], [["Uncertainty budget"], []]]), *([*margin, *row] for row in rows)], u


def save_ods(path, rows):
    def cell(own):
        kind = f'"float" office:value="{own}"' if isinstance(own, float) else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(own))}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>" for row in rows)
    spaces = (f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table></office:spreadsheet></office:body>'
            "</office:document-content>",
        )


def saved(rows, kind, path):
    width = max(map(len, rows))
    texts = [[f"{x:.12g}" if isinstance(x, float) else x for x in [*r, *[""] * (width - len(r))]] for r in rows]
    texts = [[x.replace(".", ",") if kind in ";\t" else x for x in row] for row in texts]
    if kind == "\t":
        return [parse_clipboard("\n".join("\t".join(row) for row in texts))]
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(path)
    elif kind == "ods":
        save_ods(path, rows)
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=kind).writerows(texts)
    return read_tables(path)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [",", ";", "\t", "xlsx", "ods"])
def test_any_layout_gives_the_same_u(kind, tmp_path):
    for seed in range(60):
        rows, u = random_budget(random.Random(f"{kind}{seed}"))
        opened = import_source_rows(saved(rows, kind, tmp_path / "budget"))
        assert opened, rows
        assert result(opened.budget).u == pytest.approx(u, rel=1e-9), rows
        assert said(opened.warnings, "u-agrees"), rows
        assert not said(opened.warnings, "u-differs"), rows
