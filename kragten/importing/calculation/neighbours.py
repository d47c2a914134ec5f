"""Guess a cell's name, unit and uncertainty from the cells around it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from ...basics.numerals import Entry, read_quantity
from ...basics.problems import BudgetError
from ...basics.unit_labels import is_unit
from ...basics.words import Words
from ...budget import Budget, Input, Source
from ...propagation.inputs import Inputs
from ...sources.widths import shift_point
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address, Area, parse
from ...tables import vocabulary
from ..headings import ABOUT_U, NAMING, WIDTHS, Heading, heading, stacked
from ..names import Label, read_label, slug, usable
from ..stated import Stated, is_plain, trusted_heading, with_uncertainty, without_coverage
from .blocks import UncertaintyBlocks

_TOTAL = Words(vocabulary.TOTAL, vocabulary.COMBINED)
_SIGNS = ("±", "+/-", "+-")
_REACH = 14
_TALLEST = 600


@dataclass
class Guess:
    """What a cell seems to be called, and what its uncertainty seems to be."""

    name: str = ""
    qualifier: str = ""
    """The other label of a cell in a grid, which tells it from its neighbours."""
    unit: str = ""
    description: str = ""
    u: Entry = None
    dof: Entry = None
    sources: tuple[Source, ...] = ()
    warnings: list[str] = field(default_factory=list)
    twin: Address | None = None
    """Where its uncertainty stands, if in a block of uncertainties."""
    is_plain: bool = False
    """Whether the sheet leaves open what kind of uncertainty that is."""
    is_scatter: bool = False
    """Whether it is a standard deviation: beside a mean, that describes the readings and not the mean."""

    @property
    def is_uncertain(self) -> bool:
        """Whether an uncertainty was found for it."""
        return bool(self.u or self.sources)


@dataclass(frozen=True)
class _Headed:
    """A column under its heading."""

    label: Label
    head: Heading
    related: dict[int, Heading]
    """The columns that say something about it, left to right."""


def _words(view: View, row: int, column: int) -> str:
    """Return a cell's text, unless it is a figure that was typed or printed as text."""
    text = view.text(row, column)
    return "" if re.fullmatch(r"[-+<>±]? ?[0-9][0-9.,]*( \S{1,6})?", text) else text


def _headings_around(view: View, head: int, row: int, column: int) -> dict[int, Heading]:
    """Return the headings near a column. They take two lines if the next one holds no figures."""
    columns = range(max(column - _REACH, 1), column + _REACH)
    has_second_line = head + 1 < row and not any(view.has_figure(head + 1, other) for other in columns)
    lower = []
    if has_second_line and (not view.turned or is_unit(view.text(head + 1, column))):
        lower = [view.text(head + 1, other) for other in columns]
    return dict(zip(columns, stacked([view.text(head, other) for other in columns], lower), strict=True))


def _ends_the_quantity(view: View, heads: dict[int, Heading], row: int, column: int, other: int) -> bool:
    """Tell whether the column `other` holds another quantity, or is a gap between two tables."""
    if heads[other].role:
        return True
    if heads[column].role == "value":
        return False
    is_gap = not view.text(row, other) and (view.turned or other != column + 1)
    return view.has_figure(row, other) or is_gap


def _on_the_left(view: View, heads: dict[int, Heading], row: int, column: int, subject: str) -> dict[int, Heading]:
    """Return the columns on the left that name the quantity or give its unit, nearest first."""
    columns = {}
    is_same_quantity = True
    for other in range(column - 1, max(column - _REACH, 0), -1):
        head = heads[other]
        if head.subject and head.role != "part":
            if head.subject == subject:
                columns[other] = head
        elif head.role in NAMING or (head.role == "unit" and is_same_quantity and not view.turned):
            columns[other] = head
        elif head.role in ("", "value") and _ends_the_quantity(view, heads, row, column, other):
            is_same_quantity = False
    return columns


def _on_the_right(
    view: View, heads: dict[int, Heading], row: int, column: int, subject: str
) -> Iterator[tuple[int, Heading]]:
    """Yield the columns on the right that are about the quantity. Past another's column, a plain u is that one's."""
    is_same_quantity = True
    for other in range(column + 1, column + _REACH):
        head = heads[other]
        if head.subject and head.role != "part":
            if head.subject == subject:
                yield other, head
            elif is_same_quantity and heads[column].role == "value":
                yield other, replace(head, role="part") if head.role == "u" else head
        elif head.role in ("", "value"):
            is_same_quantity = is_same_quantity and not _ends_the_quantity(view, heads, row, column, other)
        elif is_same_quantity:
            yield other, head


def _related(view: View, heads: dict[int, Heading], row: int, column: int, subject: str) -> dict[int, Heading]:
    """Return the columns that say something about a cell, left to right."""
    left = _on_the_left(view, heads, row, column, subject)
    nearest = {head.role: other for other, head in reversed(left.items())}
    right = {}
    if heads[column].role not in (*ABOUT_U, "computed"):
        for other, head in _on_the_right(view, heads, row, column, subject):
            is_table_below = view.turned and heading(view.text(row, other)).role in ("value", *WIDTHS)
            if head.role in NAMING and (head.role in nearest or is_table_below):
                break
            right[other] = head
    if any(head.role == "unit" for head in right.values()):
        nearest.pop("unit", None)
    return {other: left[other] for other in sorted(nearest.values())} | right


def _width_in_number(view: View, address: Address, number: float, head: Heading) -> Stated:
    if view.sheet.is_percent(address[1:]):
        return Stated(replace(head, unit="%"), shift_point(abs(number), 2))
    # In a list, each figure has its unit on its right.
    right = View(view.sheet, False).text(address.row, address.column + 1)
    if view.turned and is_unit(right):
        head = replace(head, unit=right)
    return Stated(head, abs(number))


def _width_in_text(text: str, head: Heading) -> Stated:
    if text[0].isalpha():  # "n/a" or "exact"
        return Stated(head, None)
    text, head = without_coverage(text, head)
    number, unit = read_quantity(text)
    return Stated(replace(head, unit=unit or head.unit), abs(number))


def _adds_a_source(view: View, row: int, column: int, related: dict[int, Heading]) -> bool:
    """Tell whether a row has a width, and is no total, and has no value in `column` nor a name."""
    if not any(view.has_figure(row, other) for other, head in related.items() if head.role in WIDTHS):
        return False
    if any(_TOTAL.found_in(view.text(row, other)) for other in range(1, max(related))):
        return False
    names = [other for other, head in related.items() if head.role in ("symbol", "name")]
    return not any(view.stored(row, other) or view.has_figure(row, other) for other in (column, *names))


def _texts_on_the_left(view: View, row: int, column: int) -> list[str]:
    """Return the texts left of a cell, nearest first, as far as another quantity's figure."""
    texts: list[str] = []
    for other in range(column - 1, max(column - _REACH, 0), -1):
        if text := _words(view, row, other).strip("=: "):
            texts.append(text)
        elif texts and view.has_figure(row, other):
            break
    return [text for text in texts if heading(text).role != "value"] or texts


def _label_on_the_left(view: View, row: int, column: int) -> Label:
    """Return the label made of the nearest texts, such as "Mass", "m" and "=" in three cells."""
    texts = _texts_on_the_left(view, row, column)
    if not texts:
        return Label()
    unit = ""
    if len(texts) > 1 and is_unit(texts[0]) and len(texts[0]) > 1:
        unit = texts.pop(0).strip("()[]")
    label = read_label(texts[0])
    if not label.description and len(texts) > 1 and len(texts[1]) > len(texts[0]):
        label = label._replace(description=texts[1])
    return label._replace(unit=label.unit or unit)


def _first(*texts: str | None) -> str:
    return next(filter(None, texts), "")


def _texts_by_role(address: Address, views: list[View], headed: list[_Headed]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for view, column in zip(views, headed, strict=True):
        row = view.position(*address[1:])[0]
        for other, head in column.related.items():
            if text := view.text(row, other).strip("=:-–— "):
                texts.setdefault(head.role, text)
    return texts


class Neighbours:
    """Guesses what the cells of one workbook are, from the cells around each."""

    def __init__(self, book: Book, is_barred: Callable[[Address], bool] = lambda _cell: False) -> None:
        """A barred cell is never taken for an uncertainty."""
        self.book = book
        self.calculator = Calculator(book)
        self.is_barred = is_barred
        self._head_row = cache(self._find_head_row)
        self._blocks = UncertaintyBlocks(book, is_barred)
        self.plain_k: float | None = None
        """What a plain "Uncertainty" is divided by."""
        self.defined: dict[Address, str] = {}
        for (_scope, name), text in book.names.items():
            area = parse(f"={text}")
            if isinstance(area, Area) and area.is_cell and (sheet := book.sheet(area.sheet)):
                self.defined[Address(sheet.name, area.top, area.left)] = book.spelled.get(name, name)

    def _find_head_row(self, sheet: str, turned: bool, row: int, column: int) -> int | None:
        """Return the row of the nearest words above the cell, across numbers and short gaps."""
        view = View(self.book.sheets[sheet], turned)
        gap = 0
        for above in range(row - 1, max(row - _TALLEST, 0), -1):
            if _words(view, above, column):
                return above
            gap = 0 if view.stored(above, column) is not None or view.formula(above, column) else gap + 1
            # A blank heading, as over a column of results, belongs to the row of headings all the same.
            beside = (heading(view.text(above, column + step)).role for step in ((1,) if turned else (-2, -1, 1, 2)))
            roles = ("u", "U", "uncertainty") if turned else ("value", "u", "U", "uncertainty")
            if gap and not view.text(above - 1, column) and any(role in roles for role in beside):
                return above
            if gap > 6:
                break
        return None

    def _headed(self, view: View, row: int, column: int) -> _Headed:
        head = self._head_row(view.sheet.name, view.turned, row, column)
        if head is None:
            return _Headed(Label(), Heading(), {})
        title = view.text(head, column)
        above = view.text(head - 1, column)
        if above and (is_unit(title) or (heading(above).role == "value" and len(title) < 4)):
            head -= 1
            title = above
        heads = _headings_around(view, head, row, column)
        label = read_label(title)
        related = _related(view, heads, row, column, label.name)
        return _Headed(Label() if heads[column].role == "value" else label, heads[column], related)

    def _stated(self, view: View, row: int, column: int, head: Heading) -> Stated:
        """Return a cell under its heading."""
        address = view.address(row, column)
        if head.role in ABOUT_U and self.is_barred(address):
            return Stated(head, None)
        value = view.stored(row, column)
        if value is None:
            value = self.calculator.value(address)
        if isinstance(value, float):
            return _width_in_number(view, address, value, head) if head.role in WIDTHS else Stated(head, value)
        if not isinstance(value, str) or not value.strip().strip(" -–—"):
            return Stated(head, None)
        return _width_in_text(value.strip(), head) if head.role in WIDTHS else Stated(head, value.strip())

    def _rows(self, view: View, row: int, column: int, related: dict[int, Heading]) -> list[list[Stated]]:
        """Return the cell's own row, and those under it that add a source."""
        rows = [row]
        while not view.turned and len(rows) < 30 and _adds_a_source(view, rows[-1] + 1, column, related):
            rows.append(rows[-1] + 1)
        return [[self._stated(view, line, other, head) for other, head in related.items()] for line in rows]

    def _statements(
        self, address: Address, views: list[View], headed: list[_Headed]
    ) -> Iterator[tuple[list[list[Stated]], Address | None]]:
        """Yield where its uncertainty may stand, the surest first."""
        if address in self._blocks.by_value:
            twin, head = self._blocks.by_value[address]
            yield [[self._stated(View(self.book.sheets[twin.sheet], False), *twin[1:], head)]], twin
        for view, column_headed in zip(views, headed, strict=True):
            yield self._rows(view, *view.position(*address[1:]), column_headed.related), None
        _sheet, row, column = address
        view = views[0]
        sign = column + 1 + is_unit(view.text(row, column + 1))  # the unit may come first: 8 | g | ± | 0.1
        if view.text(row, sign) in _SIGNS:
            yield [[self._stated(view, row, sign + 1, heading("±"))]], None
        elif re.match(r"± ?\d", view.text(row, sign)):
            yield [[self._stated(view, row, sign, heading("±"))]], None

    def guess(self, address: Address) -> Guess:
        """Return the name, unit and uncertainty that the sheet seems to give a cell."""
        views = [View(self.book.sheets[address.sheet], turned) for turned in (False, True)]
        headed = [self._headed(view, *view.position(*address[1:])) for view in views]
        guess = self._named(address, views, headed)
        item = bare = Input("x", 1.0, unit=guess.unit)
        try:
            for rows, twin in self._statements(address, views, headed):
                item = with_uncertainty(bare, rows)
                if item.u is not None or item.sources:
                    scatter = all(trusted_heading(row).role == "sd" for row in rows)
                    guess = replace(guess, twin=twin, is_plain=any(map(is_plain, rows)), is_scatter=scatter)
                    if self.plain_k and guess.is_plain:
                        k = Stated(Heading("k"), self.plain_k)
                        item = with_uncertainty(bare, [[*row, k] if is_plain(row) else row for row in rows])
                    break
            if problems := Inputs(Budget(inputs=[item])).problems if item.sources else ():
                raise BudgetError(problems[0].message.partition(": ")[2])
        except BudgetError as error:
            return replace(guess, warnings=[str(error)])
        return replace(guess, u=item.u, dof=item.dof, sources=tuple(item.sources))

    def _is_in_a_grid(self, address: Address, view: View, row_name: str) -> bool:
        """Under "Mass / g", beside "Run 1", the heading names the quantity. In a list it is another table's."""
        _sheet, row, column = address
        is_numbered = re.search(r"\d$", row_name) and not re.fullmatch(r"[A-Za-z]{1,2}\d", row_name)
        if not is_numbered and not any(view.has_figure(row, column + step) for step in (-1, 1)):
            return False
        top = self._head_row(address.sheet, False, row, column) or 0
        return any(view.text(top, column + step) for step in (-1, 1))

    def _labels(self, address: Address, views: list[View], headed: list[_Headed]) -> tuple[Label, Label, bool]:
        """Return the label that names the cell, its other label, and whether the first is its heading."""
        across = _label_on_the_left(views[0], address.row, address.column)
        down = headed[0].label
        if headed[1].head.role == "value":  # the inputs run across, as in the Kragten sheet
            down = _label_on_the_left(views[1], address.column, address.row)
            if down.name:
                across = Label()
        if not across.name or (down.name and self._is_in_a_grid(address, views[0], across.name)):
            return down, across, True
        return across, Label(), False

    def _named(self, address: Address, views: list[View], headed: list[_Headed]) -> Guess:
        texts = _texts_by_role(address, views, headed)
        first, second, is_by_heading = self._labels(address, views, headed)
        named = read_label(texts.get("name", ""))
        symbol = texts.get("symbol", "")
        if not usable(symbol):
            symbol = slug(symbol)
        name = _first(symbol, slug(self.defined.get(address, "")), named.name, first.name)
        _sheet, row, column = address
        right = views[0].text(row, column + (3 if views[0].text(row, column + 1) in _SIGNS else 1))
        beside = right.strip("()[]") if is_unit(right) else ""
        above = headed[0].head.unit if is_by_heading or headed[0].head.role == "value" else ""
        unit = _first(texts.get("unit"), named.unit, first.unit, beside, above, second.unit)
        words = (*map(texts.get, ("description", "name", "source")), first.description, first.name)
        description = _first(*(text for text in words if text != name))
        return Guess(name, second.name if name == first.name else "", unit, description)
