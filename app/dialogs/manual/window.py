"""The manual's window: the contents or what a search finds, beside the chapter."""

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from kragten.basics.language import _, language

from ...window.widgets.elements import button, plain_label, tell
from ...window.widgets.theme import GAP, MARGIN, TIGHT, theme
from ..frame import Tool
from .chapters import Section, read_chapter, search
from .reader import Reader
from .topics import CONTENTS, first_chapter

_ADDRESS = Qt.ItemDataRole.UserRole
_LIST_WIDTH = 290


class ManualWindow(Tool):
    """Shows the manual beside the work, which goes on meanwhile."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, _("Manual"), QSize(1080, 720))
        self.address = ""
        self._visited: list[tuple[str, int]] = []
        """The addresses to go back to, each with how far it was scrolled."""
        self.search_box = QLineEdit(placeholderText=_("Search the manual"), clearButtonEnabled=True)
        self.search_box.setAccessibleName(_("Search the manual"))
        self.search_box.textChanged.connect(self._fill_list)
        self.search_box.returnPressed.connect(self._open_first_match)
        self.no_match = plain_label()
        self.contents = QTreeWidget()
        self.contents.setAccessibleName(_("Contents"))
        self.contents.setHeaderHidden(True)
        self.contents.setWordWrap(True)
        self.contents.setFrameShape(QFrame.Shape.NoFrame)
        self.contents.setStyleSheet(f"QTreeView::item {{ padding: {TIGHT}px 0; }}")
        self.contents.currentItemChanged.connect(self._open_item)
        self.contents.itemClicked.connect(self._open_item)
        self.reader = Reader()
        self.reader.anchorClicked.connect(self._follow_link)
        self.back = button("← " + _("Back"), self.go_back)
        self.back.setShortcut(QKeySequence("Alt+Left"))
        self.language_note = plain_label()
        QShortcut(QKeySequence.StandardKey.Find, self, self.search_box.setFocus)
        self._lay_out()
        self._fill_list()

    def _lay_out(self) -> None:
        side = QVBoxLayout()
        side.setSpacing(GAP)
        for widget in (self.search_box, self.no_match, self.contents):
            widget.setFixedWidth(_LIST_WIDTH)
            side.addWidget(widget)
        columns = QHBoxLayout()
        columns.setSpacing(MARGIN)
        columns.addLayout(side)
        columns.addWidget(self.reader, 1)
        self.body.addWidget(self.language_note)
        self.body.addLayout(columns, 1)
        self.buttons.addWidget(self.back)
        self.finish()
        note = _("Only the quick start is in your language. The rest of the manual is in English.")
        tell(self.language_note, "" if language() == "en" else note, theme().accent)

    def go_to(self, address: str) -> None:
        """Show a chapter, or one of its headings, and remember the way back."""
        if "#" not in address:
            address = read_chapter(address).sections[0].address
        if self.address and address != self.address:
            self._visited.append((self.address, self.reader.verticalScrollBar().value()))
        self._show_address(address)

    def go_back(self) -> None:
        """Return to where the reader was before."""
        address, scrolled = self._visited.pop()
        self._show_address(address)
        self.reader.verticalScrollBar().setValue(scrolled)

    def _show_address(self, address: str) -> None:
        self.address = address
        self.reader.show_address(address, self.search_box.text())
        self.back.setEnabled(bool(self._visited))
        self._select_address()

    def _follow_link(self, link: QUrl) -> None:
        file = link.path() or self.reader.file
        anchor = link.fragment(QUrl.ComponentFormattingOption.FullyDecoded)
        self.go_to(f"{file}#{anchor}" if anchor else file)

    def _open_item(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.go_to(item.data(0, _ADDRESS))

    def _open_first_match(self) -> None:
        if self.search_box.text().strip() and (chapter := self.contents.topLevelItem(0)):
            self._open_item(chapter.child(0) or chapter)

    def _fill_list(self) -> None:
        """List the whole contents, or else the sections that the search finds, under their chapters."""
        query = self.search_box.text().strip()
        if query:
            sections = search(query)
        else:
            files = dict.fromkeys([first_chapter(), *CONTENTS])
            sections = [section for file in files for section in read_chapter(file).sections]
        self.contents.blockSignals(True)
        self.contents.clear()
        self._items: dict[str, QTreeWidgetItem] = {}
        for section in sections:
            self._add_item(section)
        self.contents.blockSignals(False)
        if query:
            self.contents.expandAll()
        tell(self.no_match, "" if sections else _("No section has all of these words."))
        self._select_address()

    def _add_item(self, section: Section) -> QTreeWidgetItem:
        if section.address in self._items:
            return self._items[section.address]
        chapter = read_chapter(section.address.partition("#")[0]).sections[0]
        if section is chapter:
            item = QTreeWidgetItem(self.contents, [section.title])
            font = self.font()
            font.setBold(True)
            item.setFont(0, font)
        else:
            item = QTreeWidgetItem(self._add_item(chapter), [section.title])
        item.setData(0, _ADDRESS, section.address)
        item.setToolTip(0, section.title)
        self._items[section.address] = item
        return item

    def _select_address(self) -> None:
        if item := self._items.get(self.address):
            self.contents.blockSignals(True)
            self.contents.setCurrentItem(item)
            item.setExpanded(True)
            self.contents.blockSignals(False)


def show_manual(parent: QWidget, address: str) -> None:
    """Open the manual at an address, in the window that is open already if there is one."""
    shown = [window for window in parent.findChildren(ManualWindow) if window.isVisible()]
    manual = shown[0] if shown else ManualWindow(parent)
    manual.show()
    manual.raise_()
    manual.activateWindow()
    manual.search_box.clear()
    manual.go_to(address)
    manual.reader.setFocus()
