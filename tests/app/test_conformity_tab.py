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
    app.click(tab.form.more_button)
    press_in(app, fields["outcomes"], "Down")
    assert "Conditional pass" in tab.verdict.label.text()
    app.fill(fields["specification"], "Table 2")
    app.fill(fields["decimals"], "2")
    press_in(app, fields["ties"], "Down")
    assert tab.form.decision == Decision("guarded_acceptance", None, 0.5, 1, None, 2, "even", 4, "Table 2")
    assert "Table 2" in tab.figures.text()


def test_guarded_rejection_needs_no_negative_r(app):
    tab = open_tab(app, "conformity")
    press_in(app, tab.form.fields["rule"], "Down")
    assert tab.form.decision == Decision("guarded_rejection", upper=0.5, r=1)
    assert "Conforms" in tab.verdict.label.text()


def test_a_limit_is_typed_as_soon_as_the_page_is_shown(app):
    page = app.page("conformity")
    assert not page.form.fields["decimals"].isVisible()
    app.type("1000\n")  # the result is 1002.7 mg/L
    assert page.verdict.label.text() == "✖ Does not conform"
    app.type("\t\t")
    app.press("End")
    assert "an eighth of the distance" in page.form.meaning.text()


def test_a_rare_setting_in_use_is_not_folded_away(app):
    assert open_tab(app, "rounded-first").form.fields["decimals"].isVisible()
