"""Name the terms of a total by the sheet's own labels, however the sheet is laid out."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from ...basics.language import _
from ...spreadsheet.syntax import Address
from ...tables import vocabulary
from .labels import Labels
from .terms import Term

_SQUARED = re.compile(r"(?<=\))(\^?2|²)$")


def cells_of_terms(terms: Sequence[Term], labels: Labels, model: Collection[Address]) -> list[list[Address]]:
    """Return the cells of each term. The one that belongs most to that term alone comes first."""
    uses = Counter(cell for term in terms for cell in set(term.cells))

    def rank(cell: Address) -> tuple[bool, bool, bool]:
        return cell in model, uses[cell] > 1, labels.is_sensitivity(cell)

    return [sorted(term.cells, key=rank) or [term.at] for term in terms]


def _across(row: list[Address], labels: Labels) -> list[str]:
    beside = [labels.text(cell, 0, -1) for cell in row]
    if all(beside) and len(set(beside)) == len(beside):
        return beside
    return labels.shared_headings(row)


def _down(column: list[Address], labels: Labels) -> list[str]:
    on_two_lines = [labels.two_line_label(cell) for cell in column]
    if all(on_two_lines) and not any(map(labels.is_one_line, column)):
        return on_two_lines
    options = zip(labels.shared_row_labels(column), on_two_lines, map(labels.label, column), strict=True)
    return [next(filter(None, texts), "") for texts in options]


def _labels_by_layout(cells: Sequence[Address], labels: Labels) -> dict[Address, str]:
    """Terms in one column are named by their rows, and terms in one row by their headings."""
    columns = defaultdict(list)
    rows = defaultdict(list)
    for cell in dict.fromkeys(cells):
        columns[cell.sheet, cell.column].append(cell)
        rows[cell.sheet, cell.row].append(cell)
    names = {cell: labels.label(cell) for cell in cells}
    for row in rows.values():
        if len(row) > 1:
            names.update(zip(row, _across(row, labels), strict=True))
    for column in columns.values():
        texts = _down(column, labels) if len(column) > 1 else []
        if len(set(texts)) > 1:
            names.update(zip(column, texts, strict=True))
    return names


def _is_telling(label: str) -> bool:
    return bool(label) and not vocabulary.VALUE_ALONE.matches(label)


def name_terms(cells: Sequence[Sequence[Address]], labels: Labels) -> list[str]:
    """Return a name for each term, given its cells. Where two would be named alike, their other cells are tried."""
    by_layout = _labels_by_layout([term[0] for term in cells], labels)
    options = []
    for first, *others in cells:
        texts = [by_layout[first], *map(labels.label, others[:12])]
        options.append(list(dict.fromkeys(_SQUARED.sub("", text) for text in texts if _is_telling(text))))
    uses = Counter(text for texts in options for text in texts)
    firsts = Counter(texts[0] for texts in options if texts)
    names = []
    for number, texts in enumerate(options, 1):
        if not texts:
            names.append(_("Source {number}").format(number=number))
        elif firsts[texts[0]] == 1:
            names.append(texts[0])
        else:
            names.append(next((text for text in texts if uses[text] == 1), texts[0]))
    return names
