"""What a term of a root sum of squares stands for: its name, distribution, divisor and sensitivity."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from ...basics.language import _
from ...basics.numerals import exact, show
from ...basics.problems import Notice
from ...basics.unit_labels import is_unit
from ...budget import Source
from ...sources import KINDS
from ...spreadsheet.book import Book
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address
from ..names import read_label
from .terms import Factor, RootSum, Term, product

_ROOTS = {3: "rectangular", 6: "triangular", 2: "u_shaped", 12: "resolution"}
_SHAPES = {
    "rectangular": re.compile(r"(?i)\b(rect(ang\w*)?|uniforme?)\b"),
    "triangular": re.compile(r"(?i)\btriang"),
    "u_shaped": re.compile(r"(?i)\bu[- ]shape|forma de u\b|\barc ?sin|arcoseno"),
}
_NO_NAME = re.compile(
    r"(?i)((type |tipo )?[ab]\b[ ,]*)?((rect(ang\w*)?|uniforme?|triang\w*|normal|gauss\w*|u[- ]shaped?)\b.{0,14})?"
    r"|[-+±=√\d.,% ]+|[nrtu]|k ?=.*|yes|no|s[ií]"
)
_SENSITIVITY = re.compile(r"(?i)sensi[tb]|^\|?c_?[iᵢ]\|?( ?[(\[].*)?$|^coef\w*\.?$|^∂\w+ ?/ ?∂\w+$")
_DIVISOR = re.compile(r"(?i).*(divis|coverage|cobertura).*|div\.?|(factor,? )?k( factor| ?[=:]| ?[(,].*)?|.*[ (]k\)?")
_SPREAD = re.compile(r"(?i)repe[at]|reprodu|precisi|deviation|desviaci|\b(r?sd|s|cv)\b|\b(type|tipo) a\b|\bnormal\b")
_STANDARD = re.compile(r"(?i:standard|est[aá]ndar|t[ií]pica|contrib|aporte|relat|varian|²)|\bu(_?i)?\b")
_VARIANCE = re.compile(r"(?i)varian[cz]|²|\^ ?2|squared?|cuadrado")


def has_percent(text: str) -> bool:
    """The 95 % of a level of confidence does not count."""
    return "%" in re.sub(r"(68|9\d)([.,]\d+)? ?%", "", text)


class Words:
    """The texts that stand by a cell."""

    def __init__(self, book: Book, names: Mapping[Address, str] | None = None) -> None:
        """`names` are those that are known already, from a table with a row for each source."""
        self.book, self.names = book, names or {}

    def _before(self, cell: Address, turned: bool) -> list[str]:
        """To its left or above it, nearest first, as far as its own table goes."""
        view = View(self.book.sheets[cell.sheet], turned)
        row, column = view.position(*cell[1:])
        texts: list[str] = []
        for other in range(column - 1, max(column - 80, 0), -1):
            text = view.text(row, other).strip("=: ")
            is_first = other == 1 and not turned and text[:1].isalpha() and not texts
            if is_first or (text and not _NO_NAME.fullmatch(text) and not (is_unit(text) and len(text) > 1)):
                texts.append(text)
            elif not text and any(len(x) > 3 for x in texts):
                break
        return texts

    def label(self, cell: Address, turned: bool = False) -> str:
        if cell in self.names and not turned:
            return self.names[cell][:200]
        texts = self._before(cell, turned) or self._before(cell, not turned)[:1]
        texts = texts[:1] if turned else texts
        return next((text for text in reversed(texts) if len(text) > 3), texts[0] if texts else "")[:200]

    def heading(self, cell: Address) -> str:
        view = View(self.book.sheets[cell.sheet], False)
        above = (view.text(row, cell.column) for row in range(cell.row - 1, max(cell.row - 80, 0), -1))
        return next((text for text in above if text and not is_unit(text)), "")

    def left(self, cell: Address) -> str:
        return View(self.book.sheets[cell.sheet], False).text(cell.row, cell.column - 1)

    def row(self, cell: Address) -> str:
        view = View(self.book.sheets[cell.sheet], False)
        texts = (view.text(cell.row, column) for column in range(max(cell.column - 12, 1), cell.column + 4))
        return " | ".join(filter(None, texts))

    def about_row(self, cell: Address) -> str:
        return " | ".join(self._before(cell, False))

    def about(self, cell: Address) -> str:
        """Its label, or its heading if it has none."""
        return self.about_row(cell) or self.heading(cell)

    def unit(self, cell: Address) -> str:
        right = View(self.book.sheets[cell.sheet], False).text(cell.row, cell.column + 1)
        found = right.strip("()[] ") if is_unit(right) and not _NO_NAME.fullmatch(right.replace("%", "x")) else ""
        return found or read_label(self.label(cell)).unit or read_label(self.heading(cell)).unit

    def is_sensitivity(self, cell: Address) -> bool:
        heading, left = self.heading(cell), self.left(cell)
        headed = _SENSITIVITY.search(heading) and not re.search(r"(?i)[×*·]|\bx\b|contrib|aporte", heading)
        return bool(headed or (_SENSITIVITY.search(left) and "coef" in left.lower()))

    def is_divisor(self, factor: Factor) -> bool:
        texts = (text for cell in factor.trail[-2:] for text in (self.heading(cell), self.left(cell)))
        return not factor.cell or any(_DIVISOR.fullmatch(text) for text in texts)

    def is_in_percent(self, part: "Component") -> bool:
        """Whether its figure is a number of per cent, and not a fraction that is shown as one."""
        if any(self.book.sheets[cell.sheet].is_percent(cell[1:]) for cell in part.term.cells):
            return False
        if any(not x.cell and x.base in (100, 0.01) and x.value < 1 for x in part.term.factors):
            return False
        texts = (text for cell in part.term.cells for text in (self.unit(cell), self.heading(cell), self.left(cell)))
        return any(map(has_percent, texts))


@dataclass
class Component:
    """A term, as width / divisor × sensitivity."""

    label: str
    cell: Address
    term: Term
    kind: str = "standard"
    fields: dict[str, float] = field(default_factory=dict)
    widths: list[Factor] = field(default_factory=list)
    sensitivity: float = 1.0
    unit: str = ""
    notices: list[Notice] = field(default_factory=list)
    stretch: float = 1.0
    """From u to the half-width, where the sheet names a distribution and gives only the u."""
    slip: str = ""
    """Why its u is not quite the sheet's."""

    @property
    def place(self) -> str:
        return f"{self.cell} ({self.label})" if self.label != self.cell.cell else str(self.cell)

    @property
    def width(self) -> float:
        return product(self.widths)

    def source(self, width: float, relative: bool = False) -> Source:
        size = float(f"{width * self.stretch * (100 if relative else 1):.14g}")
        key = KINDS[self.kind].own_fields[0].key
        return Source(self.label, self.kind, **{key: f"{exact(size)}%" if relative else size}, **self.fields)


def _root_of(factor: Factor) -> int | None:
    """3 for SQRT(3), and for 1.73 or 1.732 as well."""
    if factor.power == -0.5:
        return round(factor.base) if factor.base == round(factor.base) else None
    if factor.power != -1:
        return None
    places = len(f"{factor.base:.12g}".partition(".")[2])
    return next((n for n in _ROOTS if places > 1 and abs(factor.base - math.sqrt(n)) < 10.0**-places), None)


def _take_divisor(part: Component, words: Words, model: Collection[Address]) -> None:
    row = words.row(part.cell)
    named = next((kind for kind, pattern in _SHAPES.items() if pattern.search(row)), "")
    spread = next((factor for factor in part.widths if factor.is_spread and factor.power == 1), None)
    below = [factor for factor in part.widths if factor.power < 0 and factor.cell not in model]
    roots = [(x, n) for x in below if (n := _root_of(x)) and n > 1 and (x.power == -0.5 or words.is_divisor(x))]
    ks = [x for x in below if x.power == -1 and 1.6 <= x.base <= 4.5 and (x.function == "TINV" or words.is_divisor(x))]
    if roots:
        factor, n = roots[0]
        is_count = factor.power == -0.5 and (factor.function or not words.is_divisor(factor))
        if n in _ROOTS and not spread and (named or not (is_count or n == 2 or _SPREAD.search(row))):
            part.kind = _ROOTS[n]
        else:
            part.kind, part.fields = "precision", {"replicates": n}
        if not math.isclose(factor.value, n**-0.5, rel_tol=1e-9):
            part.slip = _("{place} divides by {divisor}, and Kragten by √{n}.").format(
                place=part.place, divisor=show(factor.base, 10), n=n
            )
        part.widths.remove(factor)
    elif ks:
        part.kind, part.fields = "expanded", {"k": ks[0].base}
        part.widths.remove(ks[0])
    if twice := next((x for x in part.widths if not x.cell and (x.base, x.power) == (2, 0.5)), None):
        part.fields["times"] = 2  # as for a tare and a gross weighing
        part.widths.remove(twice)
    if spread and part.kind in ("standard", "precision"):
        part.fields["dof"] = spread.readings - 1
    divided = any(x.power < 0 and x.base < 13 and words.is_divisor(x) for x in part.term.factors)
    if named and part.kind == "standard" and not divided and _STANDARD.search(words.heading(part.cell)):
        part.kind, part.stretch = named, math.sqrt(next(n for n, kind in _ROOTS.items() if kind == named))
    if named and (divided or part.kind == "standard") and named != part.kind.replace("resolution", "rectangular"):
        message = _("{place} says “{shape}”, but its divisor does not fit that. The formula was followed.")
        part.notices.append(Notice("divisor", message.format(place=part.place, shape=_(KINDS[named].title))))


def _own_cells(root: RootSum, words: Words, model: Collection[Address]) -> Iterator[Address]:
    """For each term, the cell that is most its own."""
    uses = Counter(cell for term in root.terms for cell in set(term.cells))
    for term in root.terms:
        yield min(term.cells, key=lambda x: (x in model, uses[x] > 1, words.is_sensitivity(x)), default=term.at)


def components(root: RootSum, words: Words, model: Collection[Address]) -> list[Component]:
    """`model` holds the cells that the result is computed from."""
    cells, parts = list(_own_cells(root, words, model)), []
    for term, cell in zip(root.terms, cells, strict=True):
        across = any(other != cell and other[:2] == cell[:2] for other in cells)
        part = Component(words.label(cell, across) or cell.cell, cell, term)
        slopes = [x for x in term.factors if x.cell and x.power == 1 and words.is_sensitivity(x.cell)]
        slopes = slopes if any(x.power > 0 and x not in slopes for x in term.factors) else []
        part.widths, part.sensitivity = [x for x in term.factors if x not in slopes], product(slopes)
        part.sensitivity *= math.prod(math.copysign(1, root.values[str(x.cell)]) for x in slopes)
        if term.is_square:
            _take_divisor(part, words, model)
        if len(stated := [x for x in part.widths if x.base != 1 or x.power > 0]) == 1 and stated[0].cell:
            part.unit = words.unit(stated[0].cell)
        if not term.is_square and not _VARIANCE.search(f"{words.about(cell)} {words.heading(cell)}"):
            if not any(other.is_square for other in root.terms):
                raise root.refusal(_("{cell} adds or subtracts its terms without squaring them.").format(cell=term.at))
            message = _("{place} is added without being squared, so it was taken as a variance. Check it.")
            part.notices.append(Notice("not-squared", message.format(place=part.place)))
        parts.append(part)
    # A template's unused rows give 0, and have no name of their own.
    used = [x for x in parts if product(x.term.factors) or (x.term.cells and words.about_row(x.cell))]
    return used or parts


def left_out(root: RootSum, parts: list[Component], words: Words) -> Iterator[Notice]:
    """Labelled figures in the column of the terms, among or next to them, that the total does not use."""
    cells = [part.cell for part in parts]
    if len({(cell.sheet, cell.column) for cell in cells}) > 1 or len(cells) < 2:
        return
    view, column = View(root.book.sheets[cells[0].sheet], False), cells[0].column
    first, last = min(cell.row for cell in cells), max(cell.row for cell in cells)
    for row in range(first, last + 2):
        cell = view.address(row, column)
        if cell in root.tracer.known or not view.has_figure(row, column) or last - first > len(cells) + 1:
            continue
        uses = root.tracer.references(view.formula(row, column) or "=0", cell)
        # Past the last term, only a row that leads straight on to the total is one of the list.
        closes = row < last or view.address(row + 1, column) in root.tracer.known
        if closes and all(use[:2] == cell[:2] for use in uses) and not _DIVISOR.fullmatch(words.about(cell)):
            message = _("{cell} ({label}) is not part of the sheet's total, so it is left out here too. Should it be?")
            yield Notice("left-out", message.format(cell=cell, label=words.label(cell)))
