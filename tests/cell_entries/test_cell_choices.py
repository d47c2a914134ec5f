"""What a Value or a u(x) cell makes of an entry. The divisors are those of GUM 4.3."""

from math import hypot, sqrt

import pytest

from kragten import Budget, Input, Source
from kragten.cell_entries.choices import Cell, outcome_of, u_choices, value_choices
from kragten.laboratory.entries import Entry
from kragten.propagation.inputs import Inputs

ROOM = 4 * 2.1e-4 / sqrt(3)
THREE = [Source("Fills", "readings", values=[99.9, 100.1]), Source("Maker", "rectangular", half_width=0.3)]


def cell(value=100, unit="mL", mark=".", laboratory=(), **fields):
    return Cell(Budget("y = V * m", [Input("V", value, unit=unit, **fields), Input("m", 2)]), 0, mark, laboratory)


def taken(at, choices, position=0):
    after = choices.options[position].change(at.budget)
    inputs = Inputs(after)
    assert not inputs.problems
    return after.inputs[0], inputs.quantities[0]


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    ("text", "u"),
    [
        ("0.1", 0.1),
        ("±0,1", 0.1),
        ("0.1 normal", 0.1),
        ("0.1 k=2", 0.05),
        ("0.1k=2", 0.05),
        ("u = 0.1", 0.1),
        ("0.1; triangular", 0.1 / sqrt(6)),
        ("bureta 25mL ±0,05 mL", hypot(0.05 / sqrt(6), 0.05 / sqrt(3), 100 * ROOM)),
        ("0.2 k=2; flask", hypot(0.1, 0.1 / sqrt(6), 0.02, 100 * ROOM)),
        ("0,1; k = 2", 0.05),
        ("0.1 (normal, k=2)", 0.05),
        ("U = 100 µL (k=2)", 0.05),
        ("0.5 % k=2", 0.25),
        ("±0.2 95%", 0.2 / 1.959964),
        ("0,2 mL 99 %", 0.2 / 2.575829),
        ("0.2% 95%", 0.2 / 1.959964),
        ("0.1 triangular", 0.1 / sqrt(6)),
        ("0.1tri", 0.1 / sqrt(6)),
        ("±0,03 rect", 0.03 / sqrt(3)),
        ("+/-0,03 mL (Rect.)", 0.03 / sqrt(3)),
        ("rectangular: ±0.5 %", 0.5 / sqrt(3)),
        ("0,1 distribución uniforme", 0.1 / sqrt(3)),
        ("tolerancia 0,1", 0.1 / sqrt(3)),
        ("tolerance 0.1 triangular", 0.1 / sqrt(6)),
        ("0.1 U-shaped", 0.1 / sqrt(2)),
        ("0,1 en forma de U", 0.1 / sqrt(2)),
        ("resolution 0.1", 0.1 / sqrt(12)),
        ("resolución 0,1 mL", 0.1 / sqrt(12)),
        ("0.01*m rect", 0.02 / sqrt(3)),
        ("±4 °C", 100 * ROOM),
        ("0.1 + 0.2", 0.3),
        ("1e+0 k=2 + 0.3", hypot(0.5, 0.3)),
        ("0.1 tri; 0,02; ±4 °C", hypot(0.1 / sqrt(6), 0.02, 100 * ROOM)),
        ("0.1 k=2 + 0.3 rect", hypot(0.05, 0.3 / sqrt(3))),
        ("0.1 k=2; 0.2 k=2", hypot(0.05, 0.1)),
        ("99.9 100.1 100.3", 0.2 / sqrt(3)),
        ("99,9; 100,1; 100,3 mL", 0.2 / sqrt(3)),
        ("99,9\n100,1\n100,3", 0.2 / sqrt(3)),
        ("matraz 100", hypot(0.1 / sqrt(6), 0.02, 100 * ROOM)),
        ("matraz aforado de 0,1 L, clase A", hypot(0.1 / sqrt(6), 0.02, 100 * ROOM)),
        ("flask", hypot(0.1 / sqrt(6), 0.02, 100 * ROOM)),
        ("25 mL burette", hypot(0.03 / sqrt(6), 0.05 / sqrt(3), 100 * ROOM)),
        ("bureta 25 mL 0,1", hypot(0.05 / sqrt(6), 0.05 / sqrt(3), 100 * ROOM)),
    ],
)
def test_enter_takes_what_the_paper_says(text, u, mark):
    at = cell(mark=mark)
    choices = u_choices(at, text)
    assert (choices.problem, choices.question) == ("", "")
    item, quantity = taken(at, choices)
    assert (item.value, item.unit, quantity.u) == (100, "mL", pytest.approx(u, rel=1e-6))


def test_a_balance_is_converted_to_the_inputs_unit():
    at = cell(unit="mg")
    assert taken(at, u_choices(at, "balanza"))[1].u == pytest.approx(0.15 * sqrt(2 / 3))


def test_a_plain_number_stays_plain_and_offers_the_other_divisors():
    at = cell()
    choices = u_choices(at, "0.6")
    assert taken(at, choices)[0] == Input("V", 100, 0.6, "mL")
    divisors = [0.6 / taken(at, choices, position)[1].u for position in range(1, 6)]
    assert divisors == pytest.approx([sqrt(3), sqrt(6), 2, 1.959964, sqrt(12)])


@pytest.mark.parametrize("unit", ["", "mL"])
@pytest.mark.parametrize(
    "text",
    [
        "0.1 banana",
        "0.1 rect k=2",
        "0.1 rect tri",
        "0.1 + 0.2 rect",
        "0.1 rect; what 2",
        "pipette 15",
        "flask 100 ±0.2",
        "flask 100; pipette 10",
        "flask 100 B",
        "-1",
        "+0.5 -0.4",
    ],
)
def test_what_is_not_understood_is_refused(text, unit):
    assert u_choices(cell(unit=unit), text).problem


def test_an_unknown_word_is_a_unit_only_by_choice():
    at = cell(unit="")
    assert taken(at, u_choices(at, "2 drops"))[0].unit == "drops"
    assert taken(at, u_choices(at, "2 mg k=2"))[0].unit == "mg"
    at = cell(unit="drops")
    assert not u_choices(at, "2 drops").problem


@pytest.mark.parametrize("text", ["0.1; 0.2", "121.4 152.3 181.9", "burette"])
def test_a_doubt_is_a_question(text):
    choices = u_choices(cell(), text)
    assert choices.question
    assert len(choices.options) > 1


def test_sources_are_replaced_or_added_to_only_by_choice_and_the_value_stays():
    at = cell(value=None, sources=THREE)
    choices = u_choices(at, "0.4 k=2")
    assert "Fills, Maker" in choices.question
    replaced = taken(at, choices, 0)[1]
    assert (replaced.value, replaced.u) == (100, 0.2)
    assert taken(at, choices, 1)[1].u == pytest.approx(hypot(0.1, 0.3 / sqrt(3), 0.2))


@pytest.mark.parametrize(
    ("first", "second", "value", "u"),
    [("0.1 k=2", "0.3 k=2", 100, 0.15), ("flask 100", "flask 50", 50, hypot(0.06 / sqrt(6), 0.012, 50 * ROOM))],
)
def test_an_entry_is_corrected_by_typing_over_it(first, second, value, u):
    at = cell()
    at = Cell(u_choices(at, first).options[0].change(at.budget), 0, ".")
    choices = u_choices(at, second)
    assert not choices.question
    quantity = taken(at, choices)[1]
    assert (quantity.value, quantity.u) == (value, pytest.approx(u))


def test_the_laboratorys_inputs_follow_the_ready_made_ones():
    at = cell(unit="g", laboratory=[Entry("Balanza 2", Input("x", u=0.002, unit="g"))])
    assert [option.title for option in u_choices(at, "balanza").options][1:] == ["Our laboratory: Balanza 2"]
    assert taken(at, u_choices(at, "balanza 2"))[1].u == 0.002


@pytest.mark.parametrize(
    ("text", "value"), [("NaCl", 58.44), ("AgNO3", 169.87), ("99; 101", 100), ("50 mL pipette", 50)]
)
def test_a_value_takes_a_formula_readings_or_glassware(text, value):
    at = cell(value=7, unit="")
    choices = value_choices(at, text)
    assert taken(at, choices)[1].value == pytest.approx(value, abs=0.005)
    assert outcome_of(at, choices.options[0].change).text.startswith(str(int(value)))


@pytest.mark.parametrize("text", ["12", "25 480", "12.5 mg", "12.5 ± 0.1", "=2*3", "NaN", "Xy2", "5 drops"])
def test_any_other_value_is_left_to_the_grammar_of_numbers(text):
    assert value_choices(cell(), text) is None


@pytest.mark.parametrize("fields", [{"value": 5, "u": "0.1 triangular"}, {"value": "5 ± 0.1 triangular"}])
def test_the_library_reads_a_distribution_too(fields):
    item = Input("x", **fields)
    assert (item.unit, Inputs(Budget(inputs=[item])).quantities[0].u) == ("", pytest.approx(0.1 / sqrt(6)))


@pytest.mark.parametrize(
    "fields", [{"value": "5 triangular"}, {"value": 5, "sources": [Source("s", "standard", u="0.1 triangular")]}]
)
def test_the_library_takes_no_distribution_for_a_unit(fields):
    item = Input("x", **fields)
    assert not item.unit
    assert Inputs(Budget(inputs=[item])).problems
