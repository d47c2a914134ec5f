"""The manual in the program: F1, contents, links, search and the way back."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QTextCursor

from kragten.basics.language import use_language
from kragten.sources import KINDS
from kragten_app.dialogs.manual.chapters import manual_folder, read_chapter, search
from kragten_app.dialogs.manual.topics import CONTENTS, FIRST_CHAPTERS, KIND_TOPICS, PAGE_TOPICS
from kragten_app.window.pages import PAGES
from kragten_app.window.panels.source_card import SourceCard


def addresses():
    return {*CONTENTS, *(section.address for file in CONTENTS for section in read_chapter(file).sections)}


def open_manual(app):
    app.activate(app.window)
    app.press("F1")
    return app.tool()


def top_line(reader):
    return reader.cursorForPosition(QPoint(30, 8)).block().text()


def test_every_page_and_kind_of_source_leads_to_a_heading():
    assert set(KIND_TOPICS) == set(KINDS)
    assert set(PAGES) - set(PAGE_TOPICS) == {"budget"}
    assert {*KIND_TOPICS.values(), *PAGE_TOPICS.values(), *FIRST_CHAPTERS.values()} - addresses() == set()


def test_the_contents_have_every_chapter_for_users():
    files = {path.name for path in (Path(__file__).parents[2] / "docs").glob("*.md")}
    assert files - {"architecture.md"} == set(CONTENTS)


@pytest.mark.parametrize("file", CONTENTS)
def test_links_and_pictures_stay_within_what_is_installed(file):
    html = read_chapter(file).html
    for link in map(unquote, re.findall(r'<a href="([^"]+)"', html)):
        assert (file + link if link.startswith("#") else link) in addresses()
    for picture in re.findall(r'<img src="([^"]+)"', html):
        assert re.fullmatch(r"images/[\w-]+\.png", picture) and (manual_folder() / picture).is_file()


def test_search_ignores_capitals_and_accents_and_puts_headings_first():
    assert search("INICIO rapido")[0].title == "Inicio rápido"
    assert "temperature" in search("temperature")[0].title.lower()
    assert search("temperature zzzz") == []


def test_f1_opens_at_the_page_and_one_window_serves_all(app):
    manual = open_manual(app)
    assert manual.reader.file == FIRST_CHAPTERS["en"] and not manual.language_note.isVisible()
    app.activate(app.window)
    app.page("conformity")
    assert open_manual(app) is manual
    assert manual.address == PAGE_TOPICS["conformity"]
    sections = read_chapter(manual.reader.file).sections
    assert top_line(manual.reader) == next(each.title for each in sections if each.address == manual.address)
    app.click(manual.back)
    assert manual.reader.file == FIRST_CHAPTERS["en"] and not manual.back.isEnabled()


def test_f1_in_a_card_opens_at_its_source(app):
    app.example("quam-a1-sources")
    app.document.select(next(n for n, item in enumerate(app.document.budget.inputs) if item.sources))
    app.qtbot.waitUntil(lambda: any(card.isVisible() for card in app.window.findChildren(SourceCard)))
    card = next(card for card in app.window.findChildren(SourceCard) if card.isVisible())
    app.click(next(field for field in card.form.fields.values() if field.isVisible()))
    assert open_manual(app).address == KIND_TOPICS[card.source.kind]


def test_a_word_is_searched_and_a_link_is_followed(app):
    manual = open_manual(app)
    reader = manual.reader
    app.press("Ctrl+F")
    app.type("trapezoidal\n")
    assert {mark.cursor.selectedText().lower() for mark in reader.extraSelections()} == {"trapezoidal"}
    before = manual.address
    cursor = QTextCursor(reader.document())
    while ".md" not in cursor.charFormat().anchorHref():
        assert cursor.movePosition(QTextCursor.MoveOperation.NextCharacter)
    reader.setTextCursor(cursor)
    app.click(reader.viewport(), reader.cursorRect(cursor).center())
    assert manual.address.startswith(cursor.charFormat().anchorHref()) and manual.address != before
    app.press("Alt+Left")
    app.qtbot.waitUntil(lambda: manual.address == before)
    app.fill(manual.search_box, "zzzz")
    assert manual.no_match.isVisible()


def test_a_spanish_reader_starts_in_spanish_and_is_told_of_the_rest(app):
    with use_language("es"):
        manual = open_manual(app)
    assert manual.reader.toPlainText().startswith("Inicio rápido")
    assert "inglés" in manual.language_note.text()
    assert manual.reader.horizontalScrollBar().maximum() == 0  # its picture is wider than the pane
