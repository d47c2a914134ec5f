"""Columns that have the name of a line's y. The line is y = 0.1 x, so a response of 0.2 is 2."""

from dataclasses import replace

import pytest

import kragten
from kragten import Budget, Input, Line, Source

READ = Source("Line", "line", line="L", responses=[0.1])
LINE = Line("L", [0, 2, 4, 6], [0.001, 0.199, 0.399, 0.601], y_name="Abs")
BUDGET = Budget("y = c * f", [Input("c", sources=[READ]), Input("f", 1, 0.01)], lines=[LINE])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Abs 1,Abs 2", "0.19,0.21"), ("ABS", "0.2"), ("Abs,Abs SD", "0.2,0.01"), ("c,Abs", "0.2,0.5")],
)
def test_they_are_its_responses_unless_the_input_has_a_column(rows_of, heading, cells):
    row = rows_of(BUDGET, f"Sample,f,{heading}\nA,1,{cells}\n")["A"]
    assert row["y"] == pytest.approx(2)


def test_the_notes_say_so(tmp_path):
    (tmp_path / "samples.csv").write_text("Sample,Abs 1,Abs 2\nA,0.19,0.21\n")
    batch = kragten.batch(BUDGET, tmp_path / "samples.csv")
    assert not batch.questions
    assert any("the line's y has that name: Abs 1" in note for note in batch.notes)


def test_two_inputs_on_one_line_leave_the_question(rows_of):
    budget = replace(BUDGET, model="y = (c - b) * f", inputs=[*BUDGET.inputs, Input("b", sources=[READ])])
    row = rows_of(budget, "Sample,f,Abs\nA,1,0.2\n")["A"]
    assert row["y"] == "" and "has no column" in row["Message"]


@pytest.mark.parametrize("between", ["", "Sample,A 1,A 2\n", "A 3,nd,nd\n"])
def test_a_sample_may_have_the_name_of_the_lines_y(rows_of, between):
    budget = replace(BUDGET, lines=[replace(LINE, y_name="A")])
    rows = rows_of(budget, f"Sample,A 1,A 2\nA,0.19,0.21\n{between}A 1,0.3,0.3\n")
    assert (rows["A"]["y"], rows["A 1"]["y"]) == pytest.approx((2, 3))
