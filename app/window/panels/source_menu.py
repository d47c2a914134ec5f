"""The menu of Add source: the few that most people need, the rest beneath them, and a search over all."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QWidget, QWidgetAction

from kragten.basics.language import _

from ..laboratory import LaboratoryWatch
from ..widgets.elements import add_action
from ..widgets.theme import GAP, TIGHT
from .source_offers import (
    COMMON_FACTORS,
    COMMON_KINDS,
    GROUPS,
    Offer,
    Wanted,
    entry_offers,
    factor_offer,
    kind_offer,
    ready_offers,
    search_offers,
)

_MOST_ENTRIES_UNFOLDED = 4
_MOST_MATCHES = 16


def _add_heading(menu: QMenu, title: str) -> None:
    """Add a bold heading to a menu. Some styles leave out the text of Qt's `addSection`."""
    menu.addSeparator()
    action = menu.addAction(title)
    font = menu.font()
    font.setBold(True)
    action.setFont(font)
    action.setEnabled(False)


class SourceMenu(QMenu):
    """Offers all that can be added to an input. It is filled each time it opens, as the laboratory's file changes."""

    def __init__(self, watch: LaboratoryWatch, add: Callable[[Wanted], object], keep: Callable[[], object]) -> None:
        super().__init__()
        self._watch = watch
        self._add = add
        self._keep = keep
        self.search = QLineEdit(placeholderText=_("Type to search: burette 25, certificate, recovery…"))
        self.search.setAccessibleName(_("Search the sources"))
        self.search.textEdited.connect(self._follow_search)
        holder = QWidget()
        holder.setFocusProxy(self.search)
        layout = QHBoxLayout(holder)
        layout.setContentsMargins(GAP, GAP, GAP, TIGHT)
        layout.addWidget(self.search)
        self._search_row = QWidgetAction(self)
        self._search_row.setDefaultWidget(holder)
        self.addAction(self._search_row)
        self.aboutToShow.connect(self._start)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Send what is typed to the search, wherever the pointer has taken the keyboard."""
        if event.key() == Qt.Key.Key_Backspace:
            self.search.backspace()
        elif event.text() and event.text().isprintable():
            self.search.insert(event.text())
        else:
            super().keyPressEvent(event)

    def _start(self) -> None:
        self.search.clear()
        self.setMinimumWidth(0)
        self._empty()
        self._list_common()
        self.search.setFocus()

    def _empty(self) -> None:
        for action in self.actions()[1:]:
            self.removeAction(action)
            if action.parent() is self:
                action.deleteLater()
        for submenu in self.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            submenu.hide()
            submenu.deleteLater()

    def _follow_search(self, text: str) -> None:
        self.setMinimumWidth(self.width())
        corner = self.pos()
        self._empty()
        if text.strip():
            self._list_matches(text)
        else:
            self._list_common()
        room = self.screen().availableGeometry()
        self.adjustSize()
        left = min(corner.x(), room.right() - self.width())
        top = min(corner.y(), room.bottom() - self.height())
        self.move(max(left, room.left()), max(top, room.top()))

    def _list(self, menu: QMenu, offer: Offer, label: str = "") -> QAction:
        text = f"{label or offer.label}\t{offer.note}".rstrip("\t").replace("&", "&&")
        return add_action(menu, text, partial(self._add, offer.wanted))

    def _list_matches(self, text: str) -> None:
        """List what the search finds. Enter takes the first."""
        matches = search_offers(text, self._watch.entries.values())
        actions = [self._list(self, offer, offer.full_label) for offer in matches[:_MOST_MATCHES]]
        if len(matches) > _MOST_MATCHES:
            more = _("{count} more: type another word").format(count=len(matches) - _MOST_MATCHES)
            self.addAction(more).setEnabled(False)
        if actions:
            self.setActiveAction(actions[0])
        else:
            self.addAction(_("No source has these words")).setEnabled(False)

    def _list_common(self) -> None:
        for key in COMMON_KINDS:
            self._list(self, kind_offer(key))
        self.addSeparator()
        groups: dict[str, QMenu] = {"": self}
        for offer in ready_offers():
            if offer.group not in groups:
                groups[offer.group] = self.addMenu(offer.group)
            self._list(groups[offer.group], offer)
        _add_heading(self, _("For the whole result: adds an input if the model lacks it"))
        for key in COMMON_FACTORS:
            self._list(self, factor_offer(key))
        self._list_laboratory()
        self.addSeparator()
        self._list_all(self.addMenu(_("All kinds of source")))

    def _list_laboratory(self) -> None:
        _add_heading(self, _("Our laboratory"))
        if self._watch.problem:
            self.addAction(_("Its file cannot be read")).setEnabled(False)
        offers = entry_offers(self._watch.entries.values())
        parent = self.addMenu(_("Its inputs")) if len(offers) > _MOST_ENTRIES_UNFOLDED else self
        for offer in offers:
            self._list(parent, offer)
        add_action(self, _("Keep this input for the laboratory…"), self._keep)

    def _list_all(self, menu: QMenu) -> None:
        for group in GROUPS:
            submenu = menu.addMenu(_(group.title))
            for key in group.keys:
                self._list(submenu, factor_offer(key) if group.of_result else kind_offer(key))
