"""Is U realistic? In the window, the report and the terminal."""

import pytest
from reporting.test_zeta_scores import GOOD, POOR, checked_by

from kragten import Verification
from kragten.evaluation.examine import examine
from kragten_app.cli.terminal import describe
from kragten_app.report.content import budget_report
from kragten_app.report.paper import Table


def open_view(app):
    app.document.open(checked_by(None))
    app.press("Ctrl+6")
    page = app.page("checks")
    app.click(page.tabs.tabBar(), page.tabs.tabBar().tabRect(1).center())
    view = page.verification
    app.click_cell(0, 0, view.grid)
    return view


def test_a_round_is_typed_scored_and_removed(app):
    view = open_view(app)
    app.type("10\t")
    assert "Each round needs all three figures" in view.chart.placeholder
    app.type("0,8\t11\n")
    view.form.fields["relative"].setFocus()
    app.press("Space")
    assert view.verification == Verification([10], [0.8], [11], relative=False)
    assert "1.00" in view.scores.text()
    assert view.verdict.text().startswith("The rounds agree")
    app.qtbot.waitUntil(lambda: view.chart.image is not None)
    app.click_cell(0, 0, view.grid)
    app.press("Ctrl+A", "Del")
    assert app.document.budget == checked_by(None)


@pytest.mark.slow
def test_pasted_rounds_warn_and_the_button_mends_it(app):
    view = open_view(app)
    app.paste("Assigned\tu\tResult\n10,2\t0,1\t11,5\n24,8\t0,3\t22,1\n51,0\t0,4\t56,2\n")
    assert view.verification == POOR
    assert "U is too small" in view.verdict.text()
    app.press("Ctrl+1")
    (warning,) = app.document.evaluation.warnings
    app.window.point_at(warning.place)
    assert view.isVisible()
    app.click_button(warning.remedies[0].label)
    assert view.verdict.text().startswith("The rounds agree")


def test_the_report_and_the_terminal_show_each_round(qapp):
    examination = examine(checked_by(GOOD))
    row = ["2", "24.8", "0.3", "24.1", "0.723", "−0.89"]
    lines = describe(examination, examination.evaluation).splitlines()
    assert row in [line.split() for line in lines]
    paper = budget_report(examination, examination.evaluation)
    assert any(row in block.rows for block in paper.blocks if isinstance(block, Table))
