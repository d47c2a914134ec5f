"""A standard is excluded in the window, and each is read back."""

import pytest

from kragten import Line
from kragten_app.window.calibration.read_back import EXCLUDE_COLUMN
from support import with_source

SLIPPED = Line("L", [1, 2, 4, 6, 8, 10], [0.051, 0.099, 0.202, 0.298, 0.0401, 0.502])


def test_a_standard_is_excluded_by_its_number_until_new_ones_are_pasted(app):
    app.press("Ctrl+N")
    app.document.edit("", lambda _old: with_source("line", lines=[SLIPPED], line="L", responses=[0.3]))
    app.press("Ctrl+2")
    tab = app.page("calibration")
    assert any("Standard 5" in message for message in app.messages)
    app.click_cell(4, EXCLUDE_COLUMN, tab.standards.table)
    assert tab.shown.line.excluded == (5,) and tab.standards.form.fields["reason"].hasFocus()
    app.fill(tab.standards.form.fields["excluded"], "9")
    assert any("no standard 9" in message for message in app.messages)
    app.fill(tab.standards.form.fields["excluded"], "5")
    app.fill(tab.standards.form.fields["reason"], "Vial cracked")
    assert (tab.shown.line.excluded, tab.shown.line.reason) == ((5,), "Vial cracked")
    assert "5.989" in app.statement
    assert tab.standards.table.model().index(4, 1).data() == "−90.0" and "Vial cracked" in tab.figures.text()
    app.click_cell(0, 0, tab.grid)
    app.paste("1\t0.05\n2\t0.1\n4\t0.21\n6\t0.3\n8\t0.41")
    assert (tab.shown.line.excluded, tab.shown.line.reason) == ((), "")


@pytest.mark.slow
def test_standards_pasted_on_the_empty_page_make_a_line_and_the_sample_is_read_there(app):
    app.press("Ctrl+N")
    app.type("c = 2 * c0\n")
    page = app.page("calibration")
    app.press("Delete")
    assert not app.document.budget.lines
    app.paste("Pb (µg/L)\tAbs\n1\t10\n2\t21\n3\t29\n")
    assert app.document.budget.lines[0].x_unit == "µg/L"
    app.click_button("c0", page)
    app.type("19\n21\n")  # the mean response, so the mean x
    assert page.isVisible() and page.sample.reading.text().startswith("c0 = 2.00")
    assert app.document.budget.inputs[0].unit == "µg/L"
    assert app.statement.startswith("c = 4.0")


def test_one_undo_takes_back_the_paste_and_its_line(app):
    app.page("calibration")
    app.paste("1\t10\n2\t21\n3\t29\n")
    app.press("Ctrl+Z")
    assert not app.document.budget.lines


def test_the_responses_follow_a_paste_into_the_template(app):
    app.example("calibration", "templates")
    app.page("calibration")
    app.paste("1\t10\n2\t21\n3\t29\n")
    app.type("20\n")
    assert app.document.budget.inputs[0].sources[0].fields["responses"] == (20,)


def test_the_line_replaces_a_typed_value_and_says_so(app):
    app.press("Ctrl+N")
    app.type("c = c0\n7\n")
    page = app.page("calibration")
    app.paste("1\t10\n2\t21\n3\t29\n")
    app.choose(page.sample.menu, "c0")
    assert "in place of the 7" in app.banner
    app.activate(app.window)
    app.type("20\n")
    assert app.statement.startswith("c = 2.0")


def test_a_box_excludes_its_own_row_while_another_row_is_empty(app):
    page = app.page("calibration")
    app.paste("1\t10\n2\t21\n3\t29\n4\t41\n")
    app.click_cell(1, 0, page.grid)
    app.press("Delete")
    app.click_cell(2, EXCLUDE_COLUMN, page.standards.table)
    assert page.shown.line.excluded == (3,)
