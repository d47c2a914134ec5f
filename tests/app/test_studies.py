"""Validation data, pasted into the window."""

from app_driver import path_to

from support import example, printed


def table(rows):
    return "\n".join("\t".join(map(str, row)) for row in rows)


def cards(app):
    return app.window.input_panel.cards


def paste_into(app, grid, text):
    app.click_cell(0, 0, grid)
    app.paste(text)


def test_the_template_of_tr_537_is_filled_in_by_pasting(app):
    """The control results have an RSD of 2 %, both pairs differ by 2 %, and each round is 4 % off with a u of 3 %."""
    app.example("top-down", "templates")
    app.click_cell(0, 1)
    app.type("50\n")
    app.click_cell(0, 2)
    paste_into(app, cards(app)[0].form.fields["values"], "Control\n98\n100\n102")
    paste_into(app, cards(app)[1].form.fields["pairs"], "Sample\tFirst\tSecond\nA\t99\t101\nB\t20,2\t19,8")
    app.click_cell(0, 3)
    rounds = "Round\tAssigned\tOurs\tu\n1\t100\t104\t2 %\n2\t50\t48\t4 %"
    paste_into(app, cards(app)[0].form.fields["assigned"], rounds)
    assert app.document.examination.outcome("c").u == printed("2.784")  # 50 × √(2² + 2²/2 + 4² + 3²) %


def test_a_sampling_study_is_pasted_as_the_guide_prints_it(app):
    rows = example("sampling-robust").inputs[0].sources[0].fields["values"]
    app.press("Ctrl+N")
    app.type("w = x\n")
    app.choose(app.window.input_panel.add_button.menu(), *path_to("nested"))
    heading = ["Target", "S1A1", "S1A2", "S2A1", "S2A2"]
    app.paste(table([heading, *([n, *row] for n, row in enumerate(rows, 1))]))
    assert "518.2" in cards(app)[0].figures.text() and "44.8 %" in cards(app)[0].figures.text()
    cards(app)[0].form.fields["robust"].setFocus()
    app.press("Space")
    assert app.statement.startswith("w = 4410 ± 720")


def test_a_line_takes_known_u_and_then_a_curve(app):
    """ISO/TS 28037, 6.3, with equal weights."""
    app.press("Ctrl+N")
    app.type("c = x\n")
    app.choose(app.window.input_panel.add_button.menu(), *path_to("line"))
    tab = app.page("calibration")
    paste_into(app, cards(app)[0].form.fields["responses"], "10.5")
    app.press("Ctrl+2")
    tab.form.fields["weights"].setFocus()
    app.press("End", "Up")
    assert tab.grid.headings == ["x", "y", "u(y)"]
    paste_into(app, tab.grid, table((x, y, 0.5) for x, y in enumerate((3.3, 5.6, 7.1, 9.3, 10.7, 12.1), 1)))
    assert "needs its u too" in " ".join(app.messages) and "1.665" in tab.figures.text()
    app.fill(tab.sample.form.fields["u_response"], "0,5")
    assert app.statement.startswith("c = 4.91 ± 0.64")
    tab.form.fields["degree"].setFocus()
    app.press("Down")
    assert "x²" in tab.figures.text()
