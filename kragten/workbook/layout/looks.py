"""What each style of a layout looks like, in XlsxWriter's words."""

from typing import Any

from .pages import Band, Style

BLUE = "#4C86B8"
DARK = "#1F3F5F"
GREY = "#595959"
RULE = "#C8CDD2"
YELLOW = "#FFF9D6"

_ENTRY = {"font_color": "#0B3D91", "bg_color": YELLOW, "border": 1, "border_color": RULE}
_LEFT = {"align": "left", "indent": 1}
"""Indented, so that words do not touch the number before them."""
_WRAPPED = _LEFT | {"text_wrap": True}
STYLES: dict[Style, dict[str, Any]] = {
    "title": {"font_size": 15, "bold": True, "font_color": DARK, "align": "left"},
    "section": {"font_size": 12, "bold": True, "font_color": DARK, "align": "left", "valign": "bottom"},
    "head": {"bold": True, "bg_color": "#DDE6EF", "align": "center", "text_wrap": True}
    | {"border": 1, "border_color": RULE},
    "label": _LEFT | {"bold": True},
    "note": _LEFT | {"italic": True, "font_color": GREY},
    "typed": _ENTRY | {"align": "right"},
    "text": _ENTRY | _WRAPPED | {"num_format": "@"},
    "chosen": _ENTRY | _WRAPPED,
    "words": _LEFT,
    "line": _WRAPPED,
    "source": _WRAPPED | {"indent": 2},
    "computed": {"align": "right"},
    "diagonal": {"bold": True, "bg_color": "#D6E8F7", "align": "right"},
    "strong": {"bold": True, "align": "right"},
    "statement": _WRAPPED | {"font_size": 13, "bold": True},
    "subject": {"font_size": 13, "bold": True, "align": "right"},
    "sign": {"bottom": 1, "align": "left", "valign": "bottom"},
}
BANDS: dict[Band | None, dict[str, Any]] = {
    None: {},
    "input": {"bg_color": "#F3F6F9", "top": 1, "top_color": RULE},
    "total": {"bg_color": "#DDE6EF", "top": 1, "top_color": DARK},
}


def look(style: Style, band: Band | None = None) -> dict[str, Any]:
    """Return the properties of a style in a band. A yellow cell stays yellow there."""
    return {"valign": "vcenter"} | BANDS[band] | STYLES[style]
