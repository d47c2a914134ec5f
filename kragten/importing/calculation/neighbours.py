"""Guess a cell's name, unit and uncertainty from the cells around it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from ...basics.numerals import Entry, read_quantity
from ...basics.problems import BudgetError
from ...basics.unit_labels import is_unit
from ...budget import Budget, Input, Source
from ...propagation.inputs import Inputs
from ...sources.widths import shift_point
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address, Area, parse
from ..headings import ABOUT_U, NAMING, WIDTHS, Heading, heading, stacked
from ..names import Label, read_label, slug, usable
from ..stated import Stated, with_uncertainty, without_coverage
from .twins import Twins

_TOTAL = re.compile(r"(?i)combin|total|expand|\bu_?c\b|sum")
_SIGNS = ("±", "+/-", "+-")
_REACH = 14
_TALLEST = 600


@dataclass
class Guess:
    name: str = ""
    qualifier: str = ""
    """The other label of a cell in a grid, which tells it from its neighbours."""
    unit: str = ""
    description: str = ""
    u: Entry = None
    dof: Entry = None
    sources: tuple[Source, ...] = ()
    doubts: list[str] = field(default_factory=list)
    twin: Address | None = None
    """Where its uncertainty stands, if in a block of uncertainties."""
    is_plain: bool = False
    """Whether the sheet leaves open what kind of uncertainty that is."""
    is_scatter: bool = False
    """Whether it is a standard deviation: beside a mean, that describes the readings and not the mean."""

    @property
    def is_uncertain(self) -> bool:
        return bool(self.u or self.sources)


@dataclass(frozen=True)
class _Headed:
    """A column under its heading."""

    label: Label
    own: Heading
    related: dict[int, Heading]
    """The columns that say something about it, left to right."""


def _words(view: View, row: int, column: int) -> str:
    """A cell's text, unless it is a figure that was typed or printed as text."""
    text = view.text(row, column)
    return "" if re.fullmatch(r"[-+<>±]? ?[0-9][0-9.,]*( \S{1,6})?", text) else text


def _width(row: list[Stated]) -> Heading:
    """The heading of the figure that is trusted."""
    heads = [cell.head for cell in row if cell.content is not None and cell.head.role in WIDTHS]
    return min(heads, key=lambda head: WIDTHS.index(head.role), default=Heading())


def _is_plain(row: list[Stated]) -> bool:
    """A mere "Uncertainty", "±" or "Error", with no k, level or distribution to say what it is."""
    told = any(cell.head.role in ("k", "divisor", "distribution", "level") and cell.content for cell in row)
    return _width(row).role == "uncertainty" and not _width(row).coverage and not told


class Neighbours:
    def __init__(self, book: Book, is_barred: Callable[[Address], bool] = lambda _cell: False) -> None:
        """A barred cell is never taken for an uncertainty."""
        self.book, self.calculator, self.is_barred = book, Calculator(book), is_barred
        self._head_row = cache(self._find_head_row)
        self._twins = Twins(book, is_barred)
        self.plain_k: float | None = None
        """What a plain "Uncertainty" is divided by."""
        self.defined: dict[Address, str] = {}
        for (_scope, name), text in book.names.items():
            area = parse(f"={text}")
            if isinstance(area, Area) and area.is_cell and (sheet := book.sheet(area.sheet)):
                self.defined[Address(sheet.name, area.top, area.left)] = book.spelled.get(name, name)

    def _find_head_row(self, sheet: str, turned: bool, row: int, column: int) -> int | None:
        """The row of the nearest words above the cell, across numbers and short gaps."""
        view, gap = View(self.book.sheets[sheet], turned), 0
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
        columns, title = range(max(column - _REACH, 1), column + _REACH), view.text(head, column)
        above = view.text(head - 1, column)
        if above and (is_unit(title) or (heading(above).role == "value" and len(title) < 4)):
            head, title = head - 1, above
        lower = [view.text(head + 1, other) for other in columns] if head + 1 < row else []
        if view.turned and not is_unit(view.text(head + 1, column)):
            lower = []
        if any(view.has_figure(head + 1, other) for other in columns):
            lower = []
        heads = dict(zip(columns, stacked([view.text(head, other) for other in columns], lower), strict=True))
        own, label = heads[column], read_label(title)
        left = dict(self._beside(view, heads, row, column, -1, label.name))
        right: dict[int, Heading] = {}
        for other, read in (
            () if own.role in (*ABOUT_U, "computed") else self._beside(view, heads, row, column, 1, label.name)
        ):
            if read.role in NAMING and any(read.role == earlier.role for earlier in left.values()):  # the next table
                break
            if view.turned and read.role in NAMING and heading(view.text(row, other)).role in ("value", *WIDTHS):
                break  # the headings of a table below
            right[other] = read
        nearest = {read.role: other for other, read in reversed(left.items())}
        if any(read.role == "unit" for read in right.values()):
            nearest.pop("unit", None)
        related = {other: left[other] for other in sorted(nearest.values())} | right
        return _Headed(Label() if own.role == "value" else label, own, related)

    def _beside(
        self, view: View, heads: dict[int, Heading], row: int, column: int, step: int, subject: str
    ) -> Iterator[tuple[int, Heading]]:
        """Going one way along the headings. Past another quantity's column, a plain "u" is that one's."""
        mine, listed = True, heads[column].role == "value"
        for other in range(column + step, max(column + step * _REACH, 0), step):
            read, filled = heads[other], view.has_figure(row, other)
            if read.subject and read.role != "part":
                fits = read.subject == subject or (listed and step > 0 and mine)
                read = replace(read, role="part") if read.subject != subject and read.role == "u" else read
            elif read.role in NAMING:
                fits = step < 0 or mine
            elif read.role not in ("", "value"):
                fits = mine and (step > 0 or (read.role == "unit" and not view.turned))
            else:
                gap = not filled and not view.text(row, other) and (view.turned or other != column + 1)
                fits, mine = False, mine and not read.role and (listed or not (filled or gap))
            if fits:
                yield other, read

    def _stated(self, view: View, row: int, column: int, head: Heading) -> Stated:
        address, value = view.address(row, column), view.stored(row, column)
        if head.role in ABOUT_U and self.is_barred(address):
            return Stated(head, None)
        value = self.calculator.value(address) if value is None else value
        text = value.strip(" -–—") and value.strip() if isinstance(value, str) else ""
        if head.role not in WIDTHS:
            return Stated(head, value if isinstance(value, float) else text or None)
        if isinstance(value, float):
            if view.sheet.is_percent(address[1:]):
                return Stated(replace(head, unit="%"), shift_point(abs(value), 2))
            # In a list, each figure has its unit on its right.
            right = View(view.sheet, False).text(address.row, address.column + 1) if view.turned else ""
            return Stated(replace(head, unit=right) if is_unit(right) else head, abs(value))
        if not text or text[0].isalpha():  # "n/a" or "exact"
            return Stated(head, None)
        text, head = without_coverage(text, head)
        number, unit = read_quantity(text)
        return Stated(replace(head, unit=unit or head.unit), abs(number))

    def _rows(self, view: View, row: int, column: int, related: dict[int, Heading]) -> list[list[Stated]]:
        """The cell's own row, and those under it that add a source: a width, and no value or name."""
        rows = [row]
        names = [other for other, head in related.items() if head.role in ("symbol", "name")]
        widths = [other for other, head in related.items() if head.role in WIDTHS]
        while not view.turned and len(rows) < 30 and any(view.has_figure(rows[-1] + 1, other) for other in widths):
            below = rows[-1] + 1
            labels = (_TOTAL.search(view.text(below, other)) for other in range(1, max(related)))
            if any(view.stored(below, other) or view.has_figure(below, other) for other in (column, *names)) or any(
                labels
            ):
                break
            rows.append(below)
        return [[self._stated(view, own, other, head) for other, head in related.items()] for own in rows]

    def _label(self, view: View, row: int, column: int) -> Label:
        """From the nearest texts to the left, such as "Mass", "m" and "=" in three cells."""
        texts: list[str] = []
        for other in range(column - 1, max(column - _REACH, 0), -1):
            if text := _words(view, row, other).strip("=: "):
                texts.append(text)
            elif texts and view.has_figure(row, other):
                break
        texts = [text for text in texts if heading(text).role != "value"] or texts
        unit = texts.pop(0).strip("()[]") if len(texts) > 1 and is_unit(texts[0]) and len(texts[0]) > 1 else ""
        if not texts:
            return Label()
        label = read_label(texts[0])
        words = texts[1] if len(texts) > 1 and not label.description and len(texts[1]) > len(texts[0]) else ""
        return Label(label.name, label.unit or unit, label.description or words)

    def _statements(
        self, address: Address, views: list[View], headed: list[_Headed]
    ) -> Iterator[tuple[list[list[Stated]], Address | None]]:
        """Where its uncertainty may stand, the surest first."""
        if address in self._twins.found:
            twin, head = self._twins.found[address]
            yield [[self._stated(View(self.book.sheets[twin.sheet], False), *twin[1:], head)]], twin
        for view, own in zip(views, headed, strict=True):
            yield self._rows(view, *view.position(*address[1:]), own.related), None
        (_sheet, row, column), view = address, views[0]
        sign = column + 1 + is_unit(view.text(row, column + 1))  # the unit may come first: 8 | g | ± | 0.1
        if view.text(row, sign) in _SIGNS:
            yield [[self._stated(view, row, sign + 1, heading("±"))]], None
        elif re.match(r"± ?\d", view.text(row, sign)):
            yield [[self._stated(view, row, sign, heading("±"))]], None

    def guess(self, address: Address) -> Guess:
        views = [View(self.book.sheets[address.sheet], turned) for turned in (False, True)]
        headed = [self._headed(view, *view.position(*address[1:])) for view in views]
        guess = self._named(address, views, headed)
        item = bare = Input("x", 1.0, unit=guess.unit)
        try:
            for rows, twin in self._statements(address, views, headed):
                item = with_uncertainty(bare, rows)
                if item.u is not None or item.sources:
                    scatter = all(_width(row).role == "sd" for row in rows)
                    guess = replace(guess, twin=twin, is_plain=any(map(_is_plain, rows)), is_scatter=scatter)
                    if self.plain_k and guess.is_plain:
                        k = Stated(Heading("k"), self.plain_k)
                        item = with_uncertainty(bare, [[*row, k] if _is_plain(row) else row for row in rows])
                    break
            if problems := Inputs(Budget(inputs=[item])).problems if item.sources else ():
                raise BudgetError(problems[0].message.partition(": ")[2])
        except BudgetError as error:
            return replace(guess, doubts=[str(error)])
        return replace(guess, u=item.u, dof=item.dof, sources=tuple(item.sources))

    def _named(self, address: Address, views: list[View], headed: list[_Headed]) -> Guess:
        texts: dict[str, str] = {}
        for view, own in zip(views, headed, strict=True):
            row = view.position(*address[1:])[0]
            for other, head in own.related.items():
                if text := view.text(row, other).strip("=:-–— "):
                    texts.setdefault(head.role, text)
        (_sheet, row, column), plain = address, views[0]
        across, down = self._label(plain, row, column), headed[0].label
        if headed[1].own.role == "value":  # the inputs run across, as in the Kragten sheet
            down = self._label(views[1], column, row)
            across = Label() if down.name else across
        # Under "Mass / g", beside "Run 1", the heading names the quantity. In a list, what is above is another table's.
        numbered = re.search(r"\d$", across.name) and not re.fullmatch(r"[A-Za-z]{1,2}\d", across.name)
        in_grid = numbered or any(plain.has_figure(row, column + step) for step in (-1, 1))
        top = self._head_row(address.sheet, False, row, column) or 0
        in_grid = in_grid and bool(down.name) and any(plain.text(top, column + step) for step in (-1, 1))
        first, second = (down, across) if in_grid or not across.name else (across, Label())
        named, symbol = read_label(texts.get("name", "")), texts.get("symbol", "")
        names = (
            symbol if usable(symbol) else slug(symbol),
            slug(self.defined.get(address, "")),
            named.name,
            first.name,
        )
        name = next(filter(None, names), "")
        right = plain.text(row, column + (3 if plain.text(row, column + 1) in _SIGNS else 1))
        above = headed[0].own.unit if first is down or headed[0].own.role == "value" else ""
        units = (texts.get("unit"), named.unit, first.unit, is_unit(right) and right.strip("()[]"), above, second.unit)
        words = (*(texts.get(role) for role in ("description", "name", "source")), first.description, first.name)
        description = next((text for text in words if text and text != name), "")
        return Guess(name, second.name if name == first.name else "", str(next(filter(None, units), "")), description)
