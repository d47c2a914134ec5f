"""The rows that close a table of sources: combined uncertainty, k, expanded uncertainty."""

import re
from collections.abc import Iterator, Mapping

from .headings import COVERAGE, folded
from .source_rows_data import ClosingRow, Figure

_U = r"(uncertaint(y|ies)|uncert|unc|incertidumbres?|incert|inc|u)"
_FILLER = r"((standard|std|relative|rel|measurement|estandar|tipica|relativa|absolute|absoluta|de medida|final) )*"
_ROLES = {
    "subtotal": r"sub ?total.*|(total|combined|combinada|rss)\b.*\b(type|tipo) [ab]"
    r"|(type|tipo) [ab] (total|combined).*",
    "variance": r"(sum|suma) (of |de )?(the |los |las )?(squares|cuadrados|variances|varianzas).*"
    r"|(combined|total) variance.*|varianza (combinada|total).*|u ?c? ?y? ?(²|\^2)( y)?|σ ?u.*²",
    "dof": r"(effective (degrees|dof|df)|grados (efectivos|de libertad)|degrees of freedom).*|[vν] ?eff?",
    "expanded": rf"{_FILLER}(expanded|expandida|extended)( {_FILLER}{_U}\b.*)?|{_FILLER}{_U} {_FILLER}"
    r"(expand\w+|exp|ampliada)\b.*|u ?9[59]",
    "combined": rf"{_FILLER}(combined|total|overall|combinada)( {_FILLER}{_U}\b.*| standard| rsd| rss)?"
    rf"|{_FILLER}{_U} {_FILLER}(combinada|combined|total)\b.*|u ?c( \w{{1,6}})?( ?/ ?\w+)?|u y|rss|root sum.*|sum|suma",
    "k": r"k|(coverage factor|factor de cobertura|factor k|k factor)\b.*",
    "result": r"(final |measured |measurement )?(result|resultado|measurand|mensurando)( value| final| y)?"
    r"|(measured value|valor medido|valor del mensurando)",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}


def closing_role(label: str) -> str:
    text = re.sub(r"\(?\b(?:at |al )?[0-9.,]+ ?%\)?|%", "", COVERAGE.sub("", label)).strip(" ,:=")
    if re.fullmatch(r"U ?(\(.*\)|_?rel|/ ?\w+)?", text):
        return "expanded"
    words = folded(text)
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(words)), "")


def closing_rows(
    number: int, words: Mapping[int, str], figures: Mapping[int, Figure], columns: Mapping[str, int]
) -> Iterator[ClosingRow]:
    """Each label takes a number to its right, before the next label: for choice, the one under the contributions."""
    labels = [(column, role) for column, text in sorted(words.items()) if (role := closing_role(text))]
    for place, (start, role) in enumerate(labels):
        # "U", "Expanded uncertainty" and "k = 2" may all stand before one number.
        follows = place and not any(labels[place - 1][0] < column < start for column in figures)
        if follows and role in ("k", labels[place - 1][1]):
            continue
        ends = (own for own, _role in labels[place + 1 :] if any(start < column < own for column in figures))
        end = next(ends, max(figures, default=0) + 1)
        near = [figure for column, figure in sorted(figures.items()) if start < column < end]
        order = {"result": ("estimate",), "variance": ("square",), "dof": ("dof",), "k": ("divisor",)}
        under = [columns.get(own) for own in order.get(role, ("contribution", "relative", "u", "width", "square"))]
        best = next((figure for column in under for figure in near if figure.column == column), None)
        if not (figure := best or (near[0] if near else None)):
            continue
        if (
            role == "combined"
            and figure.column == columns.get("square")
            and re.match("sum|total$", folded(words[start]))
        ):
            role = "variance"
        yield ClosingRow(role, number, words[start], figure)
        if role == "combined" and (level := figures.get(columns.get("estimate", 0))) and level is not figure:
            yield ClosingRow("result", number, words[start], level)
        if role == "expanded":
            written = next((x[1] for text in words.values() for x in COVERAGE.finditer(text) if x[1]), "")
            if written:
                yield ClosingRow("k", number, words[start], Figure(float(written.replace(",", ".")), start))
            elif (k := figures.get(columns.get("divisor", 0))) and k is not figure and 1 <= k.number < 15:
                yield ClosingRow("k", number, words[start], k)
