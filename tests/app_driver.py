"""Works the window with key and mouse events."""

import re

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QMenu, QMessageBox

from kragten.basics.language import _
from kragten.basics.problems import Problem
from kragten.shipped import catalogue
from kragten.sources import KINDS
from kragten_app.desktop.launch import Program
from kragten_app.window.pages import PAGES
from kragten_app.window.panels.source_offers import COMMON_FACTORS, COMMON_KINDS, GROUPS

_CONTROL_KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


def path_to(kind):
    """The entries of Add source that lead to a kind of source."""
    if kind in (*COMMON_KINDS, *COMMON_FACTORS):
        return [_(KINDS[kind].menu_label)]
    group = next(group for group in GROUPS if kind in group.keys)
    return [_("All kinds of source"), _(group.title), _(KINDS[kind].menu_label)]


def menu_of(action):
    """Not `action.menu()`, after which older releases of PySide take the menu for deleted."""
    menus = [own for own in QApplication.allWidgets() if isinstance(own, QMenu)]
    same = [own for own in menus if own.menuAction() == action]
    # A menu that the tool bar shows too has that bar's action for its own.
    shared = [own for own in menus if own.title() == action.text().replace("&", "")]
    return next(iter(same or shared), None)


class Driver:
    def __init__(self, qtbot):
        self.qtbot, self.program, self.next_file, self.asked = qtbot, Program(), "", []
        self.document = self.program.document
        self.program.start(None)
        self.activate(self.window)

    @property
    def window(self):
        return self.program.window

    def activate(self, widget):
        self.qtbot.waitExposed(widget).__enter__()
        widget.activateWindow()
        self.qtbot.waitUntil(widget.isActiveWindow)

    def close(self):
        self.window.simulator.shut_down()
        self.program.recovery.samples.mark_saved()
        self.program.recovery.discard()
        self.program.wait()
        self.document.history.setClean()
        for widget in QApplication.topLevelWidgets():
            widget.hide()
            widget.deleteLater()
        self.program.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def example(self, name, folder="examples"):
        self.document.open(catalogue.packaged(folder, name))

    def type(self, text):
        for character in text:
            target = QApplication.focusWidget()
            if character.isascii():
                QTest.keyClick(target, _CONTROL_KEYS.get(character, character))
            else:
                QApplication.sendEvent(
                    target, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character)
                )
            QApplication.processEvents()

    def press(self, *combinations):
        for keys in combinations:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))
            QApplication.processEvents()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def click(self, widget, point=None):
        QApplication.processEvents()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point or widget.rect().center())
        QApplication.processEvents()

    def click_cell(self, row, column, table=None):
        table = table or next(pane for pane in self.window.sheet.panes if row in pane.rows)
        table.scrollTo(table.model().index(row, column))
        QApplication.processEvents()
        self.click(table.viewport(), table.visualRect(table.model().index(row, column)).center())

    def click_button(self, text, parent=None):
        QApplication.processEvents()
        buttons = (parent or self.window).findChildren(QAbstractButton)
        self.click(next(b for b in buttons if b.text().replace("&", "") == text and b.isVisible()))

    def fill(self, field, text):
        self.click(field)
        self.press("Ctrl+A")
        self.type(text + "\n")

    def choose(self, menu, *texts):
        for text in texts:
            if not menu.isVisible():
                menu.popup(self.window.geometry().center())
            action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(text))
            inner = menu_of(action)
            self.click(menu, menu.actionGeometry(action).center())
            if inner:
                self.qtbot.waitUntil(inner.isVisible)
            menu = inner
        assert not QApplication.activePopupWidget()

    def menu(self, title, *texts):
        self.choose(
            next(menu_of(a) for a in self.window.menuBar().actions() if a.text().replace("&", "") == title), *texts
        )

    def page(self, key):
        """Click a page in the list, and return it."""
        pages = self.window.page_list
        self.click(pages.viewport(), pages.visualItemRect(pages.item(list(PAGES).index(key))).center())
        return self.window.page(key)

    def tool(self):
        """The dialog that is on top."""
        QApplication.processEvents()
        shown = [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()][-1]
        self.activate(shown)
        return shown

    def will_answer(self, text):
        """Click this button of the next message box."""

        def answer():
            box = QApplication.activeModalWidget()
            if isinstance(box, QMessageBox):
                self.asked.append(box.text())
                self.click_button(text, box)
                self.window.activateWindow()
            else:
                QTimer.singleShot(10, self.program, answer)

        QTimer.singleShot(0, self.program, answer)

    def row(self, label):
        """The texts of a row of the sheet, by input, with "" for the unshifted column."""
        model = self.window.sheet.model
        labels = [model.headerData(r, Qt.Orientation.Vertical, 0) for r in range(model.rowCount())]
        names = ["", *(item.name for item in self.document.budget.inputs)]
        return {name: model.index(labels.index(label), column).data() for column, name in enumerate(names)}

    @property
    def statement(self):
        return re.sub(" +", " ", self.window.statement.label.text())

    @property
    def messages(self):
        notices = self.window.notices.all
        return [f"{'✖' if isinstance(notice, Problem) else '⚠'}  {notice.message}" for notice in notices]

    @property
    def banner(self):
        return self.window.banner.label.text() if self.window.banner.isVisible() else ""
