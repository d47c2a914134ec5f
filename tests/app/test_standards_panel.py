"""A standard is excluded in the window, and each is read back."""

from kragten import Line
from support import with_source

SLIPPED = Line("L", [1, 2, 4, 6, 8, 10], [0.051, 0.099, 0.202, 0.298, 0.0401, 0.502])


def test_a_standard_is_excluded_by_its_number_until_new_ones_are_pasted(app):
    app.press("Ctrl+N")
    app.document.edit("", lambda _old: with_source("line", lines=[SLIPPED], line="L", responses=[0.3]))
    app.press("Ctrl+2")
    tab = app.page("calibration")
    assert any("Standard 5" in message for message in app.messages)
    app.fill(tab.standards.form.fields["excluded"], "9")
    assert any("no standard 9" in message for message in app.messages)
    app.fill(tab.standards.form.fields["excluded"], "5")
    app.fill(tab.standards.form.fields["reason"], "Vial cracked")
    assert (tab.line.excluded, tab.line.reason) == ((5,), "Vial cracked")
    assert "5.989" in app.statement
    assert "−90.0" in tab.standards.table.text() and "Vial cracked" in tab.figures.text()
    app.click_cell(0, 0, tab.grid)
    app.paste("1\t0.05\n2\t0.1\n4\t0.21\n6\t0.3\n8\t0.41")
    assert (tab.line.excluded, tab.line.reason) == ((), "")
