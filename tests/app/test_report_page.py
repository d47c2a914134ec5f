"""The Report page: its preview follows the budget, and what is saved is never behind it."""

import docx
import pytest

from kragten import Budget, Input

pytestmark = pytest.mark.slow


def wait_for_pages(app, preview):
    app.qtbot.waitUntil(lambda: preview.is_current, timeout=60_000)


@pytest.mark.slow
def test_the_preview_follows_the_details_but_only_in_sight(app):
    page = app.page("report")
    app.fill(page.form.fields["laboratory"], "Water laboratory")
    wait_for_pages(app, page.preview)
    paper = page.preview.pages.paper
    assert paper.laboratory == "Water laboratory" and page.preview.pages.pageCount() > 1
    app.page("budget")
    app.press("Ctrl+Z")
    app.qtbot.waitUntil(lambda: app.document.simulated is not None, timeout=60_000)
    app.qtbot.wait(400)
    assert page.preview.pages.paper is paper
    app.page("report")
    wait_for_pages(app, page.preview)
    assert page.preview.pages.paper.laboratory == ""


@pytest.mark.slow
def test_what_is_half_typed_is_in_the_saved_report(app, tmp_path):
    page = app.page("report")
    wait_for_pages(app, page.preview)
    app.click(page.form.fields["title"])
    app.press("Ctrl+A")
    app.type("Lead in spinach")
    app.next_file = tmp_path / "report.docx"
    app.click_button("Save for Word…")
    assert docx.Document(app.next_file).paragraphs[0].text == "Lead in spinach"


@pytest.mark.slow
def test_the_pages_of_one_budget_are_not_shown_for_the_next(app):
    preview = app.page("report").preview
    wait_for_pages(app, preview)
    app.example("quam-a2")
    assert not preview.pages.isVisible()


@pytest.mark.slow
def test_a_very_long_report_waits_to_be_asked_for(app):
    names = [f"x{number}" for number in range(101)]
    app.document.open(Budget(f"y = {' + '.join(names)}", [Input(name, 1, 0.1) for name in names]))
    preview = app.page("report").preview
    assert "only when you ask" in preview.placeholder.text()
    app.click_button("Show the pages")
    assert preview.is_current and preview.pages.isVisible() and not preview.show_button.isVisible()
