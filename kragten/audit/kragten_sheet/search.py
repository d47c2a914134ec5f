"""Find the hand-made Kragten sheets of a worksheet, wherever they sit and whichever way they are turned."""

import math
from collections.abc import Iterator

from ...basics.language import _
from ...basics.problems import BudgetError
from ...basics.progress import allow_stop
from ...spreadsheet.book import Sheet
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address
from .block.judge import Block
from .block.structure import candidates
from .copies import Copies
from .differences import Judge, Term, paired, terms_of
from .handmade import HandMade
from .inline.judge import Inline
from .inline.search import inline_rows
from .links import Links
from .shifts import Shifts
from .shortlist import Shortlist

_MOST_ALIKE = 20
"""A row is tried as one half of central differences with this many others at most."""


def _pairs_with_one_result(rows: list[Shifts]) -> list[tuple[int, int]]:
    """Return the numbers of each two rows whose unshifted results agree."""
    results = sorted((row.trials[0].y, number) for number, row in enumerate(rows) if not math.isnan(row.trials[0].y))
    pairs = []
    for place, (y, one) in enumerate(results):
        for other_y, other in results[place + 1 : place + 1 + _MOST_ALIKE]:
            if math.isclose(y, other_y, rel_tol=1e-10):
                pairs.append((min(one, other), max(one, other)))
    return sorted(pairs)


def _ways_to_read(rows: list[Shifts]) -> Iterator[tuple[list[Shifts], list[Term]]]:
    """Yield the pairs of rows that shift the same inputs opposite ways, and then each row alone."""
    for one, other in _pairs_with_one_result(rows):
        if terms := paired(rows[one], rows[other]):
            yield [rows[one], rows[other]], terms
    for row in rows:
        yield [row], terms_of(row)


def _judge_rows(rows: list[Shifts], taken: set[Address]) -> Iterator[HandMade]:
    """Yield the Kragten sheets that these rows make, and add their cells to `taken`."""
    for used, terms in _ways_to_read(rows):
        allow_stop()
        # Under a sheet, its differences look like one more step of the model.
        if any(not taken.isdisjoint(row.computed) for row in used):
            continue
        judge = Judge(used, terms)
        sheet = HandMade(judge)
        if not sheet.is_kragten:
            continue
        taken.update(judge.view.address(row, column) for row in judge.forms for column in judge.terms)
        if judge.central or not isinstance(used[0], Block):
            taken.update(cell for term in terms for cell in term.cells)
        yield sheet


def handmade_sheets(sheet: Sheet, links: Links) -> list[HandMade]:
    """Return the worksheet's Kragten sheets, judged: first the blocks, then those that shift inside a formula."""
    shortlist = Shortlist(sheet, links)
    views = [Copies(View(sheet, turned), links.calculator, links) for turned in (False, True)]
    sheets: list[HandMade] = []
    taken: set[Address] = set()
    try:
        for copies in views:
            sheets += _judge_rows([Block(block) for block in candidates(copies, shortlist.subtracted)], taken)
        taken.update(*(block.judge.judged for block in sheets))
        for copies in views:
            sheets += _judge_rows([Inline(*row) for row in inline_rows(copies, shortlist.squared, taken)], taken)
    except (OverflowError, ZeroDivisionError) as error:
        raise BudgetError(_("This number is too large.")) from error
    return sheets
