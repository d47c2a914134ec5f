"""A table with a row for each source, pasted or opened in the window."""


def test_pasted_on_an_empty_budget_it_makes_the_model(app):
    app.press("Ctrl+N")
    app.click_cell(0, 0)
    app.paste("Source\tValue\tDivisor\tSensitivity\nStandard\t0,6\t2\t1\nTemperature\t4\t1\t0,1\n")
    assert app.document.budget.model == "y = y0 + Standard + 0.1 * Temperature"
    assert "0.0 ± 1.0" in app.statement
    app.press("Ctrl+Z")
    assert not app.document.budget.model


def test_the_range_is_chosen_and_a_plain_uncertainty_asked_about(app, tmp_path):
    app.next_file = tmp_path / "two.csv"
    app.next_file.write_text("Source;u\na;3\nb;4\n;\nSource;Uncertainty\nc;10\nd;24\n")
    app.press("Ctrl+I")
    tool = app.tool()
    assert not tool.choices.k.isVisible()
    app.fill(tool.choices.range.lineEdit(), "A5:B7")
    assert tool.isVisible() and tool.choices.k.isVisible()
    app.fill(tool.choices.k.lineEdit(), "2")
    app.click_button("Accept", tool)
    assert "0 ± 26" in app.statement
