"""Find the lines of headings in a sheet, and read what stands over each column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ...basics.unit_labels import is_unit
from ...basics.words import Words
from ...tables.choices import Choices, by_index
from ...tables.grid import Cell, Table
from ...tables.headings import split_unit
from ...tables.vocabulary import RELATIVE
from ..headings import MOST_COLUMNS, WIDTHS, heading, stacked
from ..row_rule import is_distribution
from .data import Title
from .lines import NAMING

_MOST_LINES = 3
_STARTS_AS_A_NUMBER = re.compile(r"[-+−±√ ]*[.,]?\d(?! ?(σ|sigma))")
_SIGNS_AT_THE_END = re.compile(r"(?:[ ,]+(?:±|\S{1,2}|\S*[(_]\S+)){1,2}$")
"""The symbol in "Divisor d" or "Standard uncertainty u(x)"."""
_PERCENT = re.compile(r"%(?! ?(conf|cl))")
_SHORT_TITLES = {
    "part": Words("type a, type b, tipo a, tipo b, u type a, u type b, u tipo a, u tipo b, u a, u b, ua, ub"),
    "value": Words("x, xi, x i, magnitude, size, amount, nominal, cuantia, stated value, quoted value, raw value"),
    "sensitivity": Words("c, coef*, factor c, cs, c s"),
    "uncertainty": Words(
        "a, ai, a i, ± a, stated uncert*, quoted uncert*, estimated uncert*, source uncert*, input uncert*",
        "original uncert*, incertidumbre original, stated limit*, error limit*, value of uncert*",
    ),
    "source": Words("item, items, term, terms, termino*, cause, causes, causa*"),
    "dof": Words("nu, v, veff, v eff, νeff, ν eff, deg* freedom, deg* of freedom"),
}
"""Headings that mean this only in a table of sources."""


@dataclass(frozen=True)
class HeadingLines:
    """The lines of one heading: those from `top` up to `stop`, counted from 0."""

    top: int
    stop: int
    titles: Mapping[int, Title]
    is_known: bool
    """Whether its words are those of a table of sources."""


def _read_phrase(text: str) -> Title:
    known = heading(text)
    bare = re.sub(r"\s*[(\[/].*", "", text)
    short = next((meaning for meaning, words in _SHORT_TITLES.items() if words.matches(bare)), "")
    if short and (known.subject or not known.role):
        return Title(text, short, known.unit or split_unit(text).tail)
    meaning = "u" if known.role == "part" else known.product or known.role
    return Title(text, meaning, known.unit)


@lru_cache(maxsize=4096)
def _read_title(cells: tuple[str, ...]) -> Title:
    """Read a heading of several lines: a broken phrase, a symbol under its name, a unit under both."""
    lines = [line.strip() for cell in cells for line in cell.splitlines() if line.strip()]
    units = [line for line in lines[1:] if is_unit(line.lstrip("± ")) and line not in ("d", "k", "N")]
    words = [line for line in lines if line not in units]
    phrases = [" ".join(words[:count]) for count in range(len(words), 0, -1)]
    phrases += [*words[1:], _SIGNS_AT_THE_END.sub("", " ".join(words))]
    title = next((title for title in map(_read_phrase, phrases) if title.meaning), Title())
    text = " ".join(" ".join(lines).split())
    unit = units[0].strip("()[]± ") if units else title.unit
    if not unit and title.meaning in ("", "value", "contribution", "square", *WIDTHS):
        unit = _unit_in_words(text)
    return Title(text, title.meaning, unit)


def _unit_in_words(text: str) -> str:
    unit = split_unit(text).tail
    if len(unit) > 1:
        return unit
    if _PERCENT.search(re.sub(r"\d ?%", "", text)):
        return "%"
    return "×" if RELATIVE.found_in(text) else ""


def _read_titles(lines: Sequence[Sequence[str]]) -> dict[int, Title]:
    """Where one heading spans several columns, as "Uncertainty" over "Type A" and "Type B", it counts for each."""
    titles = {column: _read_title(cells) for column, cells in enumerate(zip(*lines, strict=True), 1)}
    headings = stacked(lines[0], lines[1] if len(lines) > 1 else ())
    has_parts = [spanned.role for spanned in headings].count("part") > 1
    for column, spanned in enumerate(headings, 1):
        title = titles[column]
        if spanned.role == "part" and not (has_parts and lines[-1][column - 1][:1].isalpha()):
            continue
        is_no_uncertainty = title.meaning == "uncertainty" == heading(lines[0][column - 1]).role and not spanned.role
        if is_no_uncertainty or (spanned.role and title.meaning in ("", "uncertainty") and len(lines) > 1):
            titles[column] = Title(title.text, spanned.product or spanned.role, spanned.unit)
    return titles


def _names_sources(titles: Sequence[Title]) -> bool:
    meanings = {title.meaning for title in titles} - {""}
    divides = meanings & {"divisor", "distribution"}
    measures = meanings & {*WIDTHS, "contribution"} or ("value" in meanings and (divides or "source" in meanings))
    return bool(measures and (len(meanings) > 2 or divides or meanings & {*NAMING, "sensitivity"}))


def _first_number(row: Sequence[Cell]) -> int | None:
    is_number = (isinstance(cell, float) or (cell and _STARTS_AS_A_NUMBER.match(cell)) for cell in row)
    return next((index for index, is_one in enumerate(is_number) if is_one), None)


def _width_of_words(row: Sequence[Cell]) -> int:
    """Return how many columns a heading in this row may have. Figures may stand beside it, past a blank cell."""
    number = _first_number(row[:MOST_COLUMNS])
    if number is None:
        return MOST_COLUMNS
    before = row[:number]
    if "" not in before[-2:] or len(before) - before.count("") < 3:
        return 0
    return number - 1 - before[::-1].index("")


def _lines_at(table: Table, top: int, width: int) -> list[list[str]]:
    """One cell alone is a title or the heading of a section, unless it goes on from the line above."""
    lines: list[list[str]] = []
    for row in table.rows[top : top + _MOST_LINES]:
        texts = [str(cell) for cell in row[:width]]
        filled = len(texts) - texts.count("")
        if _first_number(row[:width]) is not None or (lines and any(map(is_distribution, texts))):
            break
        if filled < 2 and not (lines and re.match(r"[a-zµ(\[%±]", "".join(texts))):
            break
        lines.append(texts)
    # A total may stand to the right of the last heading.
    width = min(width, max(map(len, lines), default=0) + 4)
    return [[*line, *[""] * (width - len(line))] for line in lines]


def _as_chosen(titles: dict[int, Title], row: Sequence[Cell], choices: Choices) -> dict[int, Title]:
    for index, meaning in by_index(choices.columns, row).items():
        if index + 1 in titles:
            unit = titles[index + 1].unit or ("×" if meaning == "relative" else "")
            titles[index + 1] = replace(titles[index + 1], meaning=meaning.strip("-"), unit=unit, is_chosen=True)
    for index, unit in by_index(choices.units, row).items():
        if index + 1 in titles:
            titles[index + 1] = replace(titles[index + 1], unit=unit)
    return titles


def _heading_at(table: Table, top: int, choices: Choices) -> HeadingLines | None:
    width = _width_of_words(table.rows[top])
    lines = _lines_at(table, top, width) if width else []
    if not lines:
        return None
    meanings = {_read_title((text,)).meaning for text in lines[0] if text} - {""}
    is_beside_figures = width < MOST_COLUMNS
    if (meanings or choices.columns) and not (is_beside_figures and len(meanings) < 2):
        titles = _as_chosen(_read_titles(lines), table.rows[top], choices)
        if _names_sources([*titles.values()]):
            return HeadingLines(top, top + len(lines), titles, is_known=True)
    if len(lines) > 1 or is_beside_figures or sum(bool(re.search(r"\w", text)) for text in lines[0]) < 2:
        return None
    titles = {column: _read_title((text,)) for column, text in enumerate(lines[0], 1)}
    return HeadingLines(top, top + 1, _as_chosen(titles, table.rows[top], choices), is_known=False)


def headings_in(table: Table, choices: Choices) -> list[HeadingLines]:
    """Return each run of lines of text that could head a table."""
    headings: list[HeadingLines] = []
    for top in range(len(table.rows)):
        if (not headings or top >= headings[-1].stop) and (lines := _heading_at(table, top, choices)):
            headings.append(lines)
    return headings


def side_by_side(titles: Mapping[int, Title]) -> list[range]:
    """Return the columns of each table under a heading: a blank column and then another name starts a new one."""
    in_order = [*titles.values()]
    starts = [0]
    for index, title in enumerate(in_order):
        may_start = index and title.meaning in NAMING and not in_order[index - 1].text
        if may_start and _names_sources(in_order[starts[-1] : index]) and _names_sources(in_order[index:]):
            starts.append(index)
    stops = [*starts[1:], len(in_order)]
    return [range(start + 1, stop + 1) for start, stop in zip(starts, stops, strict=True)]
