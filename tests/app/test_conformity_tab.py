"""The decision's controls, by real keys."""

from kragten import Decision


def open_tab(app, name):
    app.example(name)
    window = app.window
    window.show_page("conformity")
    return window.page("conformity")


def press_in(app, field, key):
    field.setFocus()
    app.press(key)


def test_outcomes_ties_and_specification(app):
    tab = open_tab(app, "conformity")
    fields = tab.form.fields
    press_in(app, fields["outcomes"], "Down")
    assert "Conditional pass" in tab.figures.text()
    app.fill(fields["specification"], "Table 2")
    app.fill(fields["decimals"], "2")
    press_in(app, fields["ties"], "Down")
    assert tab.decision == Decision("guarded_acceptance", None, 0.5, 1, None, 2, "even", 4, "Table 2")
    assert "Table 2" in tab.figures.text()


def test_guarded_rejection_needs_no_negative_r(app):
    tab = open_tab(app, "conformity")
    press_in(app, tab.form.fields["rule"], "Down")
    assert tab.decision == Decision("guarded_rejection", upper=0.5, r=1)
    assert "Conforms" in tab.figures.text()
