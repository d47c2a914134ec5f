"""The tool bar: the commonest actions of the menus, each with its drawing and its word."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from kragten.basics.language import _

from ..window.widgets.icons import icon

Group = dict[str, QAction | QMenu]
"""Actions and menus that stand together, each under the name of its icon."""


class ToolBar(QToolBar):
    """Groups of buttons, with a line between them."""

    def __init__(self, *groups: Group) -> None:
        super().__init__(_("&Tools").replace("&", ""), movable=False)
        self._drawn: dict[str, QAction] = {}
        self.toggleViewAction().setVisible(False)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(QSize(20, 20))
        for group in groups[:-1]:
            self._add_group(group)
            self.addSeparator()
        self._add_group(groups[-1])
        self._draw()

    def _add_group(self, group: Group) -> None:
        for name, item in group.items():
            action = self._opener(item) if isinstance(item, QMenu) else item
            self._drawn[name] = action
            self.addAction(action)
            action.setIconVisibleInMenu(False)
            action.setIconText(action.text().replace("&", "").rstrip("…"))
            if keys := action.shortcut().toString():
                action.setToolTip(f"{action.iconText()} ({keys})")
            button = self.widgetForAction(action)
            if isinstance(item, QMenu) and isinstance(button, QToolButton):
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _opener(self, menu: QMenu) -> QAction:
        """Return an action that opens a menu. With the menu's own, the menu bar would show the icon too."""
        action = QAction(menu.title().replace("&", ""), self)
        action.setMenu(menu)
        return action

    def _draw(self) -> None:
        for name, action in self._drawn.items():
            action.setIcon(icon(name))

    def changeEvent(self, event: QEvent) -> None:
        """Draw the icons anew when the colours change."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
