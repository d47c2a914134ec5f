"""The Range page."""

import pytest
from PySide6.QtWidgets import QApplication


@pytest.mark.slow
def test_a_range_is_typed_shown_copied_and_undone(app):
    app.press("Ctrl+N")
    app.type("y = x + b\n5\n3%\n0\n0,04\n")
    app.press("Ctrl+5")
    tab = app.page("working_range")
    app.press("Down", "Tab")
    app.type("1\t0,5\n")
    assert tab.table is None and tab._problem_in("upper") and app.statement.startswith("y = 5.00 ± 0.31")
    app.fill(tab.form.fields["upper"], "11")
    app.click_button("Copy the table")
    assert QApplication.clipboard().text().splitlines()[1] == "1\t1.00\t0.050\t0.10\t10"
    app.qtbot.waitUntil(lambda: tab.chart.image is not None)
    app.press(*["Ctrl+Z"] * 4)
    assert app.document.budget.working_range is None
