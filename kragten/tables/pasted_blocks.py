"""Fit a pasted block of data to the grid that it is pasted into."""

import re
from dataclasses import dataclass

from ..basics.language import _
from ..basics.numerals import exact
from ..basics.problems import BudgetError, listed
from ..basics.unit_labels import is_unit
from .cells import converted_note, is_number, value_rescaling, why_no_number
from .grid import Table, plain_grouping
from .replicates import spaces_part_numbers, split_numbers
from .text import parse_clipboard
from .vocabulary import BESIDE_A_SIGNAL, COUNTER, GROUP, MEAN, SUMMARY, WEIGHT


@dataclass
class Block:
    rows: list[list[str]]
    mark: str
    """The decimal mark that settles its doubtful numbers."""
    notes: list[str]
    """What was done to it, for the user to check."""


def _is_label(cell: str) -> bool:
    """Not a number, nor nd or a mistyped one such as 1O.2, which must stay to be seen."""
    if is_number(cell) or why_no_number(cell):
        return False
    return not re.match(r"[-+<>~]?[0-9]", cell) or bool(re.fullmatch(r"\d+[-/]\d+[-/]\d+.*", cell))


def _transposed(rows: list[list[str]]) -> list[list[str]]:
    return [list(column) for column in zip(*rows, strict=True)]


def pasted_block(text: str, mark: str, width: int | None, replicates: bool = False, unit: str = "") -> Block:
    """`width` is the grid's, or None for groups. With `replicates`, extra columns are further y for the same x.

    Numbers whose heading or cell names another unit are converted to `unit`, if one is given.
    """
    table = parse_clipboard(text)
    rows = [[str(cell) for cell in row] for row in table.rows]
    if all(len(row) <= 1 for row in rows):
        rows = _split_lines(["".join(row) for row in rows], width)
        table.settle_mark(cell for row in rows for cell in row)
    longest = max(map(len, rows), default=0)
    rows = [[*map(plain_grouping, row), *[""] * (longest - len(row))] for row in rows]
    block = Block(rows, table.mark(mark) or mark, [])
    if not any(any(map(is_number, row)) for row in rows):
        return block
    start = next(index for index, row in enumerate(rows) if not all(map(_is_label, row)))
    above, rows = [row for row in rows[:start] if any(row)], _without_summaries(block, rows[start:])
    for row in above:
        block.notes.append(_("The heading “{heading}” was left out.").format(heading=", ".join(filter(None, row))[:60]))
    if len(above) > 1 and all(is_unit(cell) for cell in above[-1] if cell):
        above[-2:] = [[f"{top} ({own.strip('()[]')})" if own else top for top, own in zip(*above[-2:], strict=True)]]
    heading = above[-1] if above else []
    first = [row[0] for row in rows if any(row)]
    counts = len(first) > 2 and first == [str(n) for n in range(1, len(first) + 1)]
    named = bool(heading and COUNTER.starts(heading[0]) and not COUNTER.starts(heading[-1]))
    spare = longest > (width or 2) and (named or (counts and not replicates))
    if longest > 1 and (all(map(_is_label, first)) or spare):
        block.notes.append(_("The first column was taken for labels, and left out."))
        rows, heading = [row[1:] for row in rows], heading[1:]
    rows, heading = _without_statistics(block, rows, heading, width or 1)
    if unit:
        titles = heading or [""] * len(rows[0])
        rows = [[_converted(block, *pair, unit) for pair in zip(row, titles, strict=True)] for row in rows]
    block.rows = _oriented(block, rows, heading, width, replicates)
    return block


def _split_lines(lines: list[str], width: int | None) -> list[list[str]]:
    """Numbers typed, or copied from a document, with spaces between them."""
    spaces_part = spaces_part_numbers(lines)
    if len(lines) == 1 and len(words := lines[0].split()) > 2 and len(set(map(len, words))) == 1:
        spaces_part = True  # 122 123 121, typed where readings are asked for
    if width != 1 and spaces_part is None and any(spaces_part_numbers([line]) for line in lines):
        # Beside 4 2031, the line 1 510 is a pair too.
        return [line.split() if all(map(is_number, line.split())) else [line] for line in lines]
    split = ((line, split_numbers(line, spaces_part)) for line in lines)
    return [words if all(map(is_number, words)) else [line] for line, words in split]


def _without_summaries(block: Block, rows: list[list[str]]) -> list[list[str]]:
    """A closing row such as "Mean 122.3" is not one more reading."""
    named = [row for row in rows if len(row) > 1 and len(row[0]) > 1 and SUMMARY.matches(row[0])]
    if not named or SUMMARY.matches(rows[0][0]):
        return rows
    block.notes.append(_("Left out, as summing up the others: {names}.").format(names=listed(row[0] for row in named)))
    return [row for row in rows if row not in named]


def _without_statistics(
    block: Block, rows: list[list[str]], heading: list[str], needed: int
) -> tuple[list[list[str]], list[str]]:
    """Nor is a column of SDs, or of means beside what they are the means of."""
    spreads = {n for n, text in enumerate(heading) if any(map(BESIDE_A_SIGNAL.matches, (text, *_last_word(text))))}
    means = {n for n, text in enumerate(heading) if MEAN.found_in(text)}
    left_out = next((own for own in (spreads | means, spreads) if len(heading) - len(own) >= needed), set())
    if not left_out:
        return rows, heading
    names = listed(heading[n] for n in sorted(left_out))
    block.notes.append(_("Left out, as summing up the others: {names}.").format(names=names))
    heading, *rows = ([cell for n, cell in enumerate(row) if n not in left_out] for row in (heading, *rows))
    return rows, heading


def _last_word(heading: str) -> list[str]:
    """The RSD of "Area (RSD)", or the mg of "m / mg"."""
    found = re.search(r"\(([^()]+)\)$|\[([^\]]+)\]$| / (.+)$|(\S+)$", heading)
    return [found[found.lastindex or 0]] if found else []


def _converted(block: Block, cell: str, heading: str, wanted: str) -> str:
    if not is_number(cell):
        return cell
    number, given = Table([]).quantity(cell, block.mark)
    # A heading that is one letter, such as m or V, is a symbol.
    given = given or next((word for word in _last_word(heading) if is_unit(word) and len(heading) > 1), "")
    scale, offset = value_rescaling(given, wanted)
    if (scale, offset) != (1, 0) and (note := converted_note(heading or given, given, wanted)) not in block.notes:
        block.notes.append(note)
    return exact(float(f"{number * scale + offset:.15g}")).replace(".", block.mark) if given else cell


def _oriented(
    block: Block, rows: list[list[str]], heading: list[str], width: int | None, replicates: bool
) -> list[list[str]]:
    if width is None:
        if heading and all(GROUP.starts(cell) for cell in heading):
            block.notes.append(_("Each column was taken for a group."))
            return _transposed(rows)
        return rows
    if width == 1 and len(rows[0]) > 1:
        return [[cell] for row in rows for cell in row if cell]
    if len(rows[0]) > width >= len(rows) > 1 and not heading:
        return _transposed(rows)
    if replicates and len(rows[0]) > 2 and not (len(heading) == 3 and WEIGHT.starts(heading[2])):
        block.notes.append(_("The columns after the first were taken for replicate responses."))
        return [[row[0], y] for row in rows for y in row[1:] if y]
    if len(rows[0]) > width:
        raise BudgetError(
            _("The block has {count} columns, and there is room for {room}.").format(count=len(rows[0]), room=width)
        )
    return rows
