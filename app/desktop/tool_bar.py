"""The tool bar: the commonest actions of the menus, each with its drawing and its word."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from kragten.basics.language import _

from ..window.widgets.icons import icon


class ToolBar(QToolBar):
    def __init__(self, *groups: dict[str, QAction | QMenu]) -> None:
        """Each action under the name of its icon. The last group stands at the far end."""
        super().__init__(_("&Tools").replace("&", ""), movable=False)
        given = {name: own for group in groups for name, own in group.items()}
        self._drawn = {name: self._opener(own) if isinstance(own, QMenu) else own for name, own in given.items()}
        self.toggleViewAction().setVisible(False)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(QSize(20, 20))
        for group in groups[:-1]:
            self.addActions([self._drawn[name] for name in group])
            self.addSeparator()
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addActions([self._drawn[name] for name in groups[-1]])
        for name, action in self._drawn.items():
            action.setIconVisibleInMenu(False)
            action.setIconText(action.text().replace("&", "").rstrip("…"))
            if keys := action.shortcut().toString():
                action.setToolTip(f"{action.iconText()} ({keys})")
            if isinstance(given[name], QMenu) and isinstance(opener := self.widgetForAction(action), QToolButton):
                opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._draw()

    def _opener(self, menu: QMenu) -> QAction:
        """A menu gets a second action here, because the menu bar would show an icon in the place of its title."""
        own = QAction(menu.title().replace("&", ""), self)
        own.setMenu(menu)
        return own

    def _draw(self) -> None:
        for name, action in self._drawn.items():
            action.setIcon(icon(name))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
