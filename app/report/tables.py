"""The report's tables of the budget and of its raw data."""

import math
import textwrap
from itertools import zip_longest

from kragten.basics.language import N_, _
from kragten.evaluation.outcomes import Examination
from kragten.views import budget_table
from kragten.views.symbols import Run, runs

from .paper import Table, Text, runs_of

_LETTERS_ACROSS = 100
_HEADING_LETTERS = 16
_MOST_BLOCKS = 4
_DEPTH_OF_ONE_BLOCK = 8
_CONTRIBUTIONS = {
    "kragten": N_(
        "{contribution} is Kragten's difference: the change in the result when that input alone is raised by its u "
        "(QUAM E.2). The sensitivity is the slope at the input's value. Where the model curves, as it does for a "
        "divisor, the slope changes over that step, and so the difference is not exactly sensitivity × u(x)."
    ),
    "central": N_(
        "{contribution} is half the change in the result when that input alone goes from x − u to x + u. "
        "The sensitivity is the slope at the input's value. Where the model curves, "
        "the difference is not exactly sensitivity × u(x)."
    ),
    "first_order": N_("{contribution} is sensitivity × u(x) (GUM 5.1.3)."),
}


def budget(examination: Examination, result: str) -> Table:
    """Return the budget table. A symbol shares its column with the words about it, to fit the page."""
    body = budget_table.budget_table(examination, result)
    rows: list[list[Text]] = [[runs(text, [result]) for text in budget_table.narrow_headings(result)]]
    rows[0][-2] = [*runs_of(rows[0][-2]), Run("*")]
    for row in body:
        name, words, *rest = row.texts()
        rows.append([[*runs(name, [name]), Run(f"\u00a0\u00a0 {words}")] if name else words, *rest])
    last = {(len(body), column) for column in range(len(rows[0]))}
    sources = {number for number, row in enumerate(body, 1) if row.role == "source"}
    return Table(rows, budget_table.NARROW_LEFT, last, size=9, indented=sources, loose=0)


def budget_footnote(examination: Examination, result: str) -> Text:
    """Return the note on the budget table's column of contributions."""
    sentences = ["*", _(_CONTRIBUTIONS[examination.budget.method]).format(contribution=f"u({result},xi)")]
    if any(len(item.sources) > 1 for item in examination.budget.inputs):
        sentences.append(_("A source's contribution is that of its input, times the source's u over the input's u."))
    return runs(" ".join(sentences), [result])


def side_by_side(rows: list[list[str]]) -> Table:
    """Return a heading and its numbered rows in as many blocks as fit side by side, each read downwards."""
    heading, *body = rows
    width = sum(max(map(len, column)) + 3 for column in zip(*rows, strict=True))
    if width > _LETTERS_ACROSS:
        heading = [textwrap.fill(text, _HEADING_LETTERS, break_long_words=False) for text in heading]
    block_count = min(_MOST_BLOCKS, _LETTERS_ACROSS // width, math.ceil(len(body) / _DEPTH_OF_ONE_BLOCK))
    depth = math.ceil(len(body) / max(block_count, 1))
    blocks = [[heading, *body[start : start + depth]] for start in range(0, len(body), depth)]
    lines = zip_longest(*blocks, fillvalue=[""] * len(heading))
    cells = [[text for row in line for text in row] for line in lines]
    numbers = {(row, block * len(heading)) for row in range(1, len(cells)) for block in range(len(blocks))}
    return Table(cells, left=(), marked=numbers, fills_page=False)
