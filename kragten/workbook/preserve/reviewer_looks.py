"""The look of a cell as openpyxl reads it, in XlsxWriter's words."""

import colorsys
from typing import Any

from defusedxml.ElementTree import fromstring
from openpyxl.styles.colors import COLOR_INDEX

_THEME = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
# XlsxWriter numbers each of these by its place here.
_BORDERS = (
    *(None, "thin", "medium", "dashed", "dotted", "thick", "double", "hair", "mediumDashed", "dashDot"),
    *("mediumDashDot", "dashDotDot", "mediumDashDotDot", "slantDashDot"),
)
_PATTERNS = (
    *(None, "solid", "mediumGray", "darkGray", "lightGray", "darkHorizontal", "darkVertical", "darkDown", "darkUp"),
    *("darkGrid", "darkTrellis", "lightHorizontal", "lightVertical", "lightDown", "lightUp", "lightGrid"),
    *("lightTrellis", "gray125", "gray0625"),
)
_ACROSS = ("general", "left", "center", "right", "fill", "justify", "centerContinuous", "distributed")
_DOWN = ("bottom", "top", "center", None, "justify", "distributed")
_UNDERLINES = {"single": 1, "double": 2, "singleAccounting": 33, "doubleAccounting": 34}
_SCRIPTS = {"superscript": 1, "subscript": 2}


def _number_of(word: str | None, words: tuple[str | None, ...]) -> int:
    return words.index(word) if word and word in words else 0


def _without_blanks(properties: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in properties.items() if value}


def _rotation(stored: int) -> int:
    """Return XlsxWriter's angle for a stored one, in which 255 is stacked text and those over 90 turn downwards."""
    if stored == 255:
        return 270
    return 90 - stored if stored > 90 else stored


def _tinted(rgb: str, tint: float) -> str:
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(rgb)))
    light = light * (1 + tint) if tint < 0 else light * (1 - tint) + tint
    return bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, light, saturation)).hex()


class LookReader:
    """A reader of the fonts, fills and borders of one workbook."""

    def __init__(self, workbook: Any) -> None:
        scheme = fromstring(workbook.loaded_theme or "<none/>").find(".//{*}clrScheme")
        colours = [] if scheme is None else [scheme.find(f"{{*}}{name}/*") for name in _THEME]
        self._theme = ["000000" if colour is None else colour.get("lastClr") or colour.get("val") for colour in colours]
        self._indexed = list(workbook._colors or COLOR_INDEX)[:64]

    def colour(self, colour: Any) -> str | None:
        """Return a colour as #RRGGBB. The new file has another theme, so a theme's colour is spelled out."""
        if colour is None or colour.type == "auto":
            return None
        if colour.type == "rgb":
            rgb = str(colour.rgb)[-6:]
        else:
            table = self._theme if colour.type == "theme" else self._indexed
            if colour.value >= len(table):
                return None
            rgb = table[colour.value][-6:]
        if colour.tint:
            rgb = _tinted(rgb, colour.tint)
        return "#" + rgb.upper()

    def font(self, font: Any) -> dict[str, Any]:
        """Return the properties of a font."""
        return _without_blanks(
            {
                "font_name": font.rFont if hasattr(font, "rFont") else font.name,
                "font_size": font.sz,
                "font_color": self.colour(font.color),
                "bold": font.b,
                "italic": font.i,
                "font_strikeout": font.strike,
                "underline": _UNDERLINES.get(font.u),
                "font_script": _SCRIPTS.get(font.vertAlign),
            }
        )

    def _fill(self, fill: Any) -> dict[str, Any]:
        pattern = _number_of(getattr(fill, "patternType", None), _PATTERNS)
        if pattern <= 1:
            return {"bg_color": pattern and self.colour(fill.fgColor)}
        return {"pattern": pattern, "fg_color": self.colour(fill.fgColor), "bg_color": self.colour(fill.bgColor)}

    def _border(self, border: Any) -> dict[str, Any]:
        properties: dict[str, Any] = {}
        for name in ("left", "right", "top", "bottom"):
            if (side := getattr(border, name)) and side.style:
                properties |= {name: _number_of(side.style, _BORDERS), f"{name}_color": self.colour(side.color)}
        if (side := border.diagonal) and side.style:
            properties |= {"diag_border": _number_of(side.style, _BORDERS), "diag_color": self.colour(side.color)}
            properties["diag_type"] = bool(border.diagonalUp) + 2 * bool(border.diagonalDown)
        return properties

    def of(self, styled: Any) -> dict[str, Any]:
        """Return the properties of a cell, a row or a column."""
        alignment = styled.alignment
        turned = int(styled.alignment.textRotation or 0)
        placing = {
            "text_h_align": _number_of(alignment.horizontal, _ACROSS),
            "text_v_align": _number_of(alignment.vertical, _DOWN),
            "text_wrap": alignment.wrapText,
            "shrink": alignment.shrinkToFit,
            "indent": int(alignment.indent or 0),
            "rotation": _rotation(turned),
            "num_format": styled.number_format != "General" and styled.number_format,
            "quote_prefix": styled.quotePrefix,
        }
        properties = _without_blanks(
            self.font(styled.font) | self._fill(styled.fill) | self._border(styled.border) | placing
        )
        return properties if styled.protection.locked else properties | {"locked": False}
