"""Tell the lines of a table that are sources from those that sum them up."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...basics.words import Words
from ...tables.vocabulary import RELATIVE, TOTAL
from ..row_rule import written_k
from .data import Figure, Title
from .lines import Line, figures_in, rounding_of

TOTALS = ("combined", "expanded")
_UNCERTAINTY = Words("uncert*, unc, incert*, inc, u")
_COMBINED = Words(TOTAL, "combined, combinada, overall, rss")
_EXPANDED = Words("expand*, exp, extended, ampliada")
_FILLER = Words(RELATIVE, "standard, std, measurement, estandar, tipica, absolut*, de medida, final")
_OPENING = Words(_UNCERTAINTY, _COMBINED, _EXPANDED, _FILLER, "type, tipo, varian*")
_SQUARES = Words("squares, cuadrados, varian*")
_TYPE = Words("type a, type b, tipo a, tipo b")
_STARTS = {
    "subtotal": Words("subtotal, sub total"),
    "combined": Words("root sum"),
    "dof": Words("effective, grados efectivos, grados de libertad, degrees of freedom, veff, νeff, v eff, ν eff"),
    "k": Words("coverage factor, factor de cobertura, factor k, k factor"),
}
_RESULT = Words("result, resultado, measurand, mensurando, measured value, valor medido, valor del mensurando")
_BESIDE_RESULT = Words("final, measurement, value, y")
_SYMBOLS = {
    "variance": re.compile(r"(?i)u_?c? ?(\(y\))? ?(²|\^2).*|[Σ∑] ?u.*²"),
    "expanded": re.compile(r"U ?(\(.*\)|_?rel|/ ?\w+|_?9[59])?"),
    "combined": re.compile(r"(?i)u[_ ]?c(\W+\w{1,6}){0,2}\W*|u ?\(y\)"),
    "k": re.compile(r"(?i)k"),
}
_COVERAGE = re.compile(r"(?i)\(?(?:\bk ?= ?[\d.,]+|\b(?:at |al )?[\d.,]+ ?%)\)?|\(?%\)?")
_OF_A_SOURCE = ("divisor", "k", "sensitivity")


@dataclass(frozen=True)
class TotalLabel:
    """The label of a total, with the figures that follow it in its line."""

    role: str
    line: Line
    text: str
    figures: Sequence[Figure]


@dataclass
class SortedLines:
    """The lines under a heading, sorted."""

    sources: list[Line] = field(default_factory=list)
    labels: list[TotalLabel] = field(default_factory=list)
    below: list[Line] = field(default_factory=list)
    """Lines under the total that are no totals themselves."""


def _role_of_words(text: str) -> str:
    if not _OPENING.starts(text):
        return "result" if _RESULT.matches(text) or _RESULT.matches(_BESIDE_RESULT.removed_from(text)) else ""
    if _COMBINED.found_in(text) and _TYPE.found_in(text):
        return "subtotal"
    if _COMBINED.found_in(text) and _SQUARES.found_in(text):
        return "variance"
    core = _FILLER.removed_from(text)
    for role, words in (("expanded", _EXPANDED), ("combined", _COMBINED)):
        if words.matches(core) or (words.found_in(text) and _UNCERTAINTY.found_in(text)):
            return role
    return "result" if _RESULT.matches(core) else ""


@lru_cache(maxsize=4096)
def closing_role(label: str) -> str:
    """Return which total a label names, as `ClosingRow.role` says it; nothing for any other text."""
    text = _COVERAGE.sub("", label[:120]).strip(" ,:=-")
    by_symbol = [role for role, pattern in _SYMBOLS.items() if pattern.fullmatch(text)]
    by_start = [role for role, words in _STARTS.items() if words.starts(text)]
    return next(iter(by_symbol + by_start), "") or _role_of_words(text)


def labels_in(line: Line) -> list[TotalLabel]:
    """Return each label of a total with the figures up to the next one. A k that is written in a label is one too."""
    labels: list[TotalLabel] = []
    figures: list[Figure] = []
    for column, text in line.cells.items():
        if column in line.figures:
            figures.append(line.figures[column])
        elif (role := closing_role(text)) and (figures or not labels):  # "U" and "Expanded" may share one figure
            figures = []
            labels.append(TotalLabel(role, line, text, figures))
    labels = [label for label in labels if label.figures]
    if labels and "expanded" not in [label.role for label in labels]:
        return labels
    for column, text in line.words.items():
        if (k := written_k(text)) and (labels or closing_role(text)):
            return [*labels, TotalLabel("k", line, text, [Figure(k, column)])]
    return labels


def _is_worked_out(line: Line, titles: Mapping[int, Title]) -> bool:
    """A source may be called "Expanded uncertainty of the balance"; it has a divisor or a sensitivity."""
    meanings = [titles[column].meaning for column in line.figures if column in titles]
    factors = [meaning for meaning in meanings if meaning in _OF_A_SOURCE]
    return "sensitivity" in factors or (bool(factors) and len(meanings) - meanings.count("dof") > 2)


def _sums_up_the_last(line: Line, sources: Sequence[Line]) -> bool:
    """Tell whether a line holds the root sum of squares of some of the lines just above it."""
    for column, figure in line.figures.items():
        root = 0.0
        for part in reversed(figures_in(sources[-50:], column)):
            root = math.hypot(root, part.number)
            if figure.fits(root, 0.01):
                return True
    return False


def _last_total(labelled: Sequence[tuple[Line, list[TotalLabel]]]) -> float:
    """Return the number of the line that closes the sources: the last combined uncertainty, or else expanded one."""
    for role in TOTALS:
        if numbers := [line.number for line, labels in labelled if labels and labels[0].role == role]:
            return numbers[-1]
    return math.inf


def _last_source(labelled: Sequence[tuple[Line, list[TotalLabel]]], end: float) -> int:
    """Return the number of the last line before `end` that has figures, and no label of a total."""
    numbers = [line.number for line, labels in labelled if line.figures and not labels]
    return max((number for number in numbers if number < end), default=0)


def _split_by_labels(lines: Sequence[Line], titles: Mapping[int, Title]) -> SortedLines:
    labelled = [(line, [] if _is_worked_out(line, titles) else labels_in(line)) for line in lines]
    end = _last_total(labelled)
    last_source = _last_source(labelled, end)
    body = SortedLines()
    for line, labels in labelled:
        role = labels[0].role if labels else ""
        is_early = line.number < last_source
        if is_early and role in ("combined", "variance") and _sums_up_the_last(line, body.sources):
            body.labels.append(replace(labels[0], role="subtotal"))
        elif labels and not (is_early and role in (*TOTALS, "k")):
            body.labels += labels
        elif line.number > end:
            body.below.append(line)
        else:
            body.sources.append(line)
    return body


def _is_surely_the_total(figure: Figure, parts: Sequence[Figure], is_set_apart: bool) -> bool:
    """A line that looks like any other needs digits enough to rule out chance."""
    numbers = [part.number for part in parts]
    if len(parts) < 2 or not figure.number or not figure.fits(math.hypot(*numbers), rounding_of(parts)):
        return False
    if is_set_apart:
        return True
    is_close = figure.fits(math.hypot(*numbers), min(rounding_of(parts), 0.002))
    return figure.is_precise and is_close and not figure.fits(max(map(abs, numbers)), rounding_of(parts))


def _lacks_a_figure(line: Line, above: Mapping[int, Sequence[Figure]], count: int) -> bool:
    """Tell whether a line has no figure in a column where all the `count` lines above it have one."""
    return any(len(parts) == count and column not in line.figures for column, parts in above.items())


def _unlabelled_totals(lines: Sequence[Line], titles: Mapping[int, Title]) -> Iterator[tuple[Line, Figure]]:
    """Yield each figure that is the root sum of squares of a whole column above it."""
    above: dict[int, list[Figure]] = defaultdict(list)
    roots: dict[int, float] = defaultdict(float)
    filled = [line for line in lines if line.figures]
    for count, line in enumerate(filled):
        looks_different = not line.words or _lacks_a_figure(line, above, count)
        for column, figure in reversed(line.figures.items()):
            meaning = titles.get(column, Title()).meaning
            is_result = meaning == "relative" and line is filled[-1] and len(line.figures) > 2
            is_set_apart = bool(meaning) and (looks_different or is_result)
            may_be_total = meaning not in (*_OF_A_SOURCE, "dof", "n", "level") and figure.fits(roots[column], 0.05)
            if may_be_total and _is_surely_the_total(figure, above[column], is_set_apart):
                yield line, figure
        for column, figure in line.figures.items():
            above[column].append(figure)
            roots[column] = math.hypot(roots[column], figure.number)


def _row_of_the_result(lines: Sequence[Line], titles: Mapping[int, Title]) -> tuple[Line, Figure] | None:
    """EA-4/02 closes a table with the result's estimate and contribution alone. That is its total, right or wrong."""
    filled = [line for line in lines if line.figures]
    if len(filled) < 3:
        return None
    figures = {titles.get(column, Title()).meaning: figure for column, figure in filled[-1].figures.items()}
    is_bare = figures.keys() <= {"contribution", "value", "dof"} and len(figures) < len(filled[-2].figures)
    return (filled[-1], figures["contribution"]) if is_bare and "contribution" in figures else None


def split_body(lines: Sequence[Line], titles: Mapping[int, Title]) -> SortedLines:
    """Sort the lines under a heading. A total with no label that we know is told by its arithmetic."""
    body = _split_by_labels(lines, titles)
    if any(label.role == "combined" for label in body.labels):
        return body
    total = next(_unlabelled_totals(body.sources, titles), None) or _row_of_the_result(body.sources, titles)
    if total:
        line, figure = total
        body.labels.insert(0, TotalLabel("combined", line, next(iter(line.words.values()), ""), [figure]))
        body.below += [other for other in body.sources if other.number > line.number]
        body.sources = [other for other in body.sources if other.number < line.number]
    return body
