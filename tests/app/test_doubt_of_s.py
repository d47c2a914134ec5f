"""A source's card says how far its s may be from the true one."""

from app_driver import path_to


def test_five_readings_as_in_the_codex_guide(app):
    app.press("Ctrl+N")
    app.type("w = x\n")
    app.choose(app.window.input_panel.add_button.menu(), *path_to("readings"))
    app.type("10\n11\n12\n10\n11\n")
    card = app.window.input_panel.cards[0]
    assert "An s of 5 values may be 0.35 to 1.67 times the true one" in card.verdict.text()
