"""The Help menu's pages."""

from PySide6.QtWidgets import QWidget

from kragten.basics.language import _
from kragten.version import VERSION

from ..window.widgets.elements import plain_label, table_html, table_label
from .frame import Tool


def keys(parent: QWidget) -> Tool:
    rows = [
        ("F4", _("Go to the model; Enter there goes on to the sheet")),
        ("Shift+Enter", _("Start another line of the model")),
        ("F6", _("Go to the sheet")),
        ("Enter", _("Value, then u(x), then the next input")),
        ("F2", _("Edit a cell without overwriting it")),
        ("F7, F8, F9", _("The side panel: input, result, details")),
        ("Ctrl+1 … Ctrl+5", _("The tabs under the sheet")),
        ("Ctrl+Z, Ctrl+Y", _("Undo and redo")),
        ("Ctrl+Shift+C", _("Copy the statement")),
        ("F5", _("Present; Space or Page Down steps on, Esc leaves")),
    ]
    tool, label = Tool(parent, _("&Keys").replace("&", "")), table_label()
    label.setText(table_html(rows))
    label.setWordWrap(False)
    tool.body.addWidget(label)
    tool.finish()
    return tool


def about(parent: QWidget) -> Tool:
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
