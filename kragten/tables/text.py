"""Split text into a table: a CSV file, an instrument's export, or what was copied to the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence

from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.progress import with_progress
from .grid import Cell, Table

_DECIMAL_COMMA = re.compile(r"\s*[-+−]?[0-9.]*,[0-9]+(?:[eE][-+]?[0-9]+)?\s*")
_COMMAS_IN_AND_BETWEEN_NUMBERS = re.compile(r"\d,\d+, +[-+−]?\d|\d, +[-+−]?\d+,\d")
_SEPARATING_COMMA = re.compile(r"[^\W\d],\S|,[^\W\d]|\.[0-9]+,|,[^\s,]*,|, .*, ")
_LINES_SAMPLED = 60


def _count_split_lines(lines: Sequence[str], sign: str) -> int:
    try:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=sign, skipinitialspace=True))
    except csv.Error:
        return 0
    return sum(times for width, times in widths.items() if width > 1)


def _separates(lines: Sequence[str], sign: str) -> bool:
    """Tell whether a tab, semicolon or bar parts the cells, or only strayed into the text of one."""
    split = _count_split_lines(lines, sign)
    if not split:
        return False
    if split == 1 and len(lines) > 2 and all("," in line for line in lines):
        return False
    return 2 * split >= len(lines) or sign in lines[-1] or (split > 1 and "," not in lines[-1])


def _commas_separate(lines: Sequence[str]) -> bool:
    """Tell whether commas part the cells. In a single column of numbers they are decimal marks."""
    split = _count_split_lines(lines, ",")
    if split in (0, len(lines)):
        return bool(split)
    return not all(_DECIMAL_COMMA.fullmatch(line) for line in lines[-split:] if "," in line)


def _find_separator(text: str) -> str:
    lines = text[:20_000].split("\n")[:_LINES_SAMPLED]
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    for sign in "\t;|":
        if _separates(lines, sign):
            return sign
    return "," if _commas_separate(lines) else "\t"


def clean_cell(text: str) -> str:
    """Return a cell's text without spaces, invisible marks, or the ="…" that keeps it text in Excel."""
    text = text.strip().strip("\u200b\ufeff")
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text


def _open_quote(row: int) -> BudgetError:
    return BudgetError(_("Row {row} has a quotation mark that is never closed.").format(row=row))


def _split_rows(text: str, separator: str) -> list[list[Cell]]:
    needs_cleaning = any(sign in text for sign in ("\u200b", "\ufeff", '="'))
    clean = clean_cell if needs_cleaning else str.strip
    rows: list[list[Cell]] = []
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for row in with_progress(reader, _("Reading the table…"), text.count("\n")):
            rows.append(list(map(clean, row)))
    except csv.Error:
        raise _open_quote(len(rows) + 1) from None
    # An unclosed quotation mark swallows every line after it.
    if text.count('"') % 2 and rows and any("\n" in str(cell) for cell in rows[-1]):
        raise _open_quote(len(rows))
    return rows


def parse_text(text: str, separator: str | None = None) -> Table:
    """Return the table that a text holds. With no `separator`, the sign that splits most lines alike is taken."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "```" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    hint = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    if hint:
        separator = hint[1]
        text = "\n" + text[hint.end() :]
    separator = separator or _find_separator(text)
    return Table(_split_rows(text, separator), separator)


def parse_clipboard(text: str) -> Table:
    """Return a pasted table. Spreadsheets copy with tabs, so a comma is a decimal mark unless the text is CSV."""
    if not re.search(r"[\t;.]", text) and _COMMAS_IN_AND_BETWEEN_NUMBERS.search(text):
        text = re.sub(", +", ";", text)  # 122,1, 123,4
    is_csv = "\t" not in text and any(";" in line or _SEPARATING_COMMA.search(line) for line in text.splitlines())
    table = parse_text(text.rstrip("\r\n"), None if is_csv else "\t")
    table.settle_mark(cell for row in table.rows[:2000] for cell in row)
    return table
