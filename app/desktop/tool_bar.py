"""The tool bar: the commonest actions of the menus, each with its drawing and its word."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from kragten.basics.language import _

from ..window.widgets.icons import icon


class ToolBar(QToolBar):
    def __init__(self, *groups: dict[str, QAction]) -> None:
        """Each action under the name of its icon. The last group stands at the far end."""
        super().__init__(_("&Tools").replace("&", ""), movable=False)
        groups = tuple({name: self._own(action) for name, action in group.items()} for group in groups)
        self._drawn = {name: action for group in groups for name, action in group.items()}
        self.toggleViewAction().setVisible(False)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(QSize(20, 20))
        for group in groups[:-1]:
            self.addActions(list(group.values()))
            self.addSeparator()
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addActions(list(groups[-1].values()))
        for action in self._drawn.values():
            action.setIconVisibleInMenu(False)
            action.setIconText(action.text().replace("&", "").rstrip("…"))
            if keys := action.shortcut().toString():
                action.setToolTip(f"{action.iconText()} ({keys})")
            if action.menu() and isinstance(opener := self.widgetForAction(action), QToolButton):
                opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._draw()

    def _own(self, action: QAction) -> QAction:
        """A menu gets a second action here, because the menu bar would show an icon in the place of its title."""
        if not (menu := action.menu()):
            return action
        own = QAction(action.text().replace("&", ""), self)
        own.setMenu(menu)
        return own

    def _draw(self) -> None:
        for name, action in self._drawn.items():
            action.setIcon(icon(name))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
