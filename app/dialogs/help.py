"""The Help menu's pages."""

from PySide6.QtWidgets import QWidget

from kragten.basics.language import _
from kragten.version import VERSION

from ..window.widgets.elements import plain_label, table_html, table_label
from .frame import Tool


def keys(parent: QWidget) -> Tool:
    """Return the dialog that lists the keys."""
    rows = [
        ("F1", _("The manual, at the page or the source in hand")),
        ("F4, Alt+M", _("Go to the model; Enter there goes on to the sheet")),
        ("Shift+Enter", _("Start another line of the model")),
        ("F6", _("Go to the sheet or the table")),
        ("Ctrl+T", _("Switch between sheet and table")),
        ("Ctrl+Shift+H", _("Hide exact and negligible inputs")),
        ("Ctrl+Shift+O", _("Sort by share")),
        ("Ctrl+Shift+F", _("Fold all sources")),
        ("Ins", _("New source row")),
        ("Ctrl+Shift+↑, ↓", f"{_('Zoom in')}, {_('Zoom out').lower()}"),
        ("Ctrl+0", _("Normal size")),
        ("Shift+F6", _("Problems and warnings")),
        ("Enter", _("Value, then u(x), then the next input")),
        ("F2", _("Edit a cell without overwriting it")),
        ("F7, F8", _("The side panel: input, result")),
        ("Shift+F7", _("Fold the side panel away, or bring it back")),
        ("Ctrl+1 … Ctrl+7", _("The pages")),
        ("Ctrl+Z, Ctrl+Y", _("Undo and redo")),
        ("Ctrl+Shift+C", _("Copy the statement")),
        ("F5", _("Present; Space or Page Down steps on, Esc leaves")),
    ]
    tool = Tool(parent, _("&Keys").replace("&", ""))
    label = table_label()
    label.setText(table_html(rows))
    label.setWordWrap(False)
    tool.body.addWidget(label)
    tool.finish()
    return tool


def about(parent: QWidget) -> Tool:
    """Return the dialog with the version and the licence."""
    tool = Tool(parent, _("&About Kragten").replace("&", ""))
    tool.setMinimumWidth(440)
    tool.body.addWidget(plain_label(f"Kragten {VERSION}", bold=True, scale=1.4))
    words = _(
        "Measurement-uncertainty budgets after the Eurachem/CITAC guide QUAM and the GUM (JCGM 100 and 101). "
        "Free software under the MIT licence. It uses Qt for Python under the LGPL, version 3."
    )
    tool.body.addWidget(plain_label(words))
    tool.finish()
    return tool
