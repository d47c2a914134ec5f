"""What a start with no file offers beside the example."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kragten.basics.language import _

from .. import preferences
from ..file_actions import Files
from ..widgets.elements import plain_label, tell, tip, tool_button
from ..widgets.theme import theme

_MOST_FILES = 3


class StartStrip(QWidget):
    """Offers recent files at the foot of the window, so that nothing moves when it leaves at the first edit."""

    def __init__(self, files: Files) -> None:
        super().__init__()
        self.files = files
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 0, 0)
        self.hide()
        files.document.changed.connect(self.hide)

    def offer(self, choose_and_import: Callable[[], object]) -> None:
        """Show the strip, with the recent files, Open and Import."""
        words = plain_label(wrap=False)
        self.row.addWidget(words)
        tell(words, _("This is an example. Type over it, or:"), theme().faint)
        for path in [path for path in preferences.recent_files() if path.is_file()][:_MOST_FILES]:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 130)
            self._add(name.replace("&", "&&"), partial(self.files.open, path), str(path))
        self._add(_("&Open…").replace("&", ""), self.files.choose_and_open)
        self._add(_("Import a spreadsheet…"), choose_and_import)
        self.show()

    def _add(self, text: str, action: Callable[[], object], hint: str = "") -> None:
        button = tool_button(text)
        button.setToolTip(tip(hint))
        button.clicked.connect(lambda: action())
        self.row.addWidget(button)
