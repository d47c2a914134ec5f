"""Notice a value that was typed or pasted over a formula, on any sheet.

A gate is a cell that is empty while all is well, and else says why there is no result. It cannot watch the cells that
read it, since that would be a circular reference. So the gates form a chain: each repeats the one before it, and
watches every formula that is still unwatched and does not depend on it or on a later gate.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from ...basics.language import _
from ...spreadsheet.book import Position
from ...spreadsheet.syntax import Area, reference
from . import labels
from .conditions import write_saved_facts
from .labels import Role
from .pages import Formula, Layout, Page, address, literal, stand_ins
from .rectangles import Rectangle, gather_rectangles

FIGURES = "problem"
DECISION = "problem of the decision"
VERDICT = "problem of the verdict"
STATEMENT = "problem of the statement"
WHOLE_FILE = "problem of the file"
GATES = (FIGURES, DECISION, VERDICT, STATEMENT, WHOLE_FILE)
"""The keys of the gates, in the order of the chain. Each is named for what reads it."""

_RANGES_IN_ONE_CELL = 6
_Place = tuple[Role, Position]


def _spell_message(sheet_name: str) -> str:
    return literal(_("No result: a formula was typed over or deleted. See the sheet:") + " ") + f"&{sheet_name}"


def spell_gated(layout: Layout, gate: str, text: str, otherwise: str = "") -> str:
    """Return a formula that gives `text` while a gate is empty, and else `otherwise` or the gate's own words.

    It also gives way if the gate itself is typed over, as when values are pasted over the whole Working sheet.
    """
    cell = layout.ref(gate)
    lost = otherwise or _spell_message(literal(_(labels.WORKING.name)))
    return f'IF(_xlfn.ISFORMULA({cell}),IF({cell}="",{text},{otherwise or cell}),{lost})'


class _Dependents:
    """Finds the cells that depend on a key, by the stand-ins in their formulas."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.readers: dict[str, list[_Place]] = defaultdict(list)
        self.aliases: dict[str, list[str]] = defaultdict(list)
        self.cells: dict[tuple[Role, str], list[str]] = defaultdict(list)
        self.ranges: dict[Role, list[tuple[str, str]]] = defaultdict(list)
        for role, page in layout.pages.items():
            self._note_readers(role, page)
        for key, text in layout.aliases.items():
            for token in stand_ins(text):
                self.aliases[token].append(layout.ref(key))
        for token, (page, cells) in layout.places.items():
            if ":" in cells:
                self.ranges[page.role].append((token, cells))
            else:
                self.cells[page.role, cells.replace("$", "")].append(token)

    def _note_readers(self, role: Role, page: Page) -> None:
        for position, cell in page.cells.items():
            if isinstance(cell.content, Formula) and "\x01" in cell.content:
                for token in stand_ins(cell.content):
                    self.readers[token].append((role, position))

    def _tokens_of(self, role: Role, position: Position) -> Iterator[str]:
        """Yield the stand-ins of a cell, and of the ranges that it is in."""
        row, column = position
        yield from self.cells[role, address(row, column)]
        for token, cells in self.ranges[role]:
            area = reference(cells)
            if isinstance(area, Area) and area.top <= row <= area.bottom and area.left <= column <= area.right:
                yield token

    def find(self, keys: Iterable[Hashable]) -> set[_Place]:
        """Return the cells that read any of these keys, directly or through others."""
        places: set[_Place] = set()
        waiting = [self.layout.ref(key) for key in keys]
        while waiting:
            token = waiting.pop()
            waiting += self.aliases[token]
            for place in self.readers[token]:
                if place not in places:
                    places.add(place)
                    waiting += self._tokens_of(*place)
        return places


def _spell_still_formulas(page: Page, rectangle: Rectangle) -> str:
    """Return the condition that a range has lost no formula. Rows that are put into it do no harm."""
    cells = page.mark((page.role, str(rectangle)), str(rectangle))
    if rectangle.size == 1:
        return f"_xlfn.ISFORMULA({cells})"
    return f"SUMPRODUCT(--_xlfn.ISFORMULA({cells}))>={rectangle.size}"


def _write_gate(working: Page, gate: str, before: str, watched: dict[Role, set[Position]]) -> None:
    """Write the checks of the watched cells, and under them the gate. `before` is the problem so far."""
    top = working.row + 1
    for role in labels.ROLES:
        if watched.get(role):
            page = working.layout.pages[role]
            facts = [_spell_still_formulas(page, rectangle) for rectangle in gather_rectangles(watched[role])]
            write_saved_facts(working, page.name, facts, _RANGES_IN_ONE_CELL)
    names = working.span(top, 1, working.row, 1)
    checks = working.span(top, 2, working.row, 2)
    message = _spell_message(f"INDEX({names},MATCH(FALSE,{checks},0))")
    working.derive(_("Why there is no result"), f"IF(AND({checks}),{before},{message})", "line", key=gate)
    working.merge(2, 4)


def write_gates(working: Page, unsound: str) -> None:
    """Write the chain of gates, once all other formulas are there. `unsound` is the cell of the entries' problem."""
    layout = working.layout
    dependents = _Dependents(layout)
    unwatched = {
        role: {position for position, cell in page.cells.items() if isinstance(cell.content, Formula)}
        for role, page in layout.pages.items()
    }
    working.section(_("Checks of the formulas"))
    working.headings(_("Formulas of the sheet"), _("In place"), gap=0)
    before = unsound
    for number, gate in enumerate(GATES):
        watched = unwatched
        unwatched = defaultdict(set)
        for role, position in dependents.find(GATES[number:]):
            watched[role].discard(position)
            unwatched[role].add(position)
        top = working.row + 1
        _write_gate(working, gate, before, watched)
        unwatched[working.role].update((row, 2) for row in range(top, working.row + 1))
        before = layout.ref(gate)
