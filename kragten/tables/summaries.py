"""Find the rows that sum up others, such as Mean, SD or Total. The name must say so, and the numbers bear it out."""

import math
import re
import statistics
from collections.abc import Iterator, Mapping, Sequence

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.numerals import exact
from . import vocabulary
from .body import Body
from .choices import Choices
from .grid import is_blank
from .reading import Answer, Question, Reading

_SHORT_WORDS = re.compile(r"^\D{1,30}(\(.{1,12}\))?$")
_MOST_GRAND_TOTALS = 200
"""Only so many rows, the last ones, are compared with all the rows above them."""


def is_summary_word(text: str) -> bool:
    """Tell whether a text is a name such as Total, Mean, "%RSD" or "Std dev. (n = 4)"."""
    return vocabulary.SUMMARY.matches(re.sub(r"\(.{1,12}\)$", "", text))


def _last_digit(number: float) -> float:
    return 10.0 ** -len(exact(number).partition("e")[0].partition(".")[2])


def _figures_named(word: str, numbers: Sequence[float]) -> list[float]:
    """Return the figures that a word may mean; with no word, any figure that sums numbers up."""
    mean = math.fsum(numbers) / len(numbers)
    spreads = []
    if len(numbers) > 1:
        squares = math.fsum((number - mean) * (number - mean) for number in numbers)
        deviations = [math.sqrt(squares / len(numbers)), math.sqrt(squares / (len(numbers) - 1))]
        relative = [factor * s / abs(mean) for s in deviations for factor in (1, 100) if mean]
        spreads = [*deviations, squares / (len(numbers) - 1), max(numbers) - min(numbers), *relative]
    figures = {
        vocabulary.TOTAL: [math.fsum(numbers)],
        vocabulary.MEAN: [mean, statistics.median(numbers)],
        vocabulary.EXTREME: [min(numbers), max(numbers)],
        vocabulary.COUNT: [float(len(numbers))],
    }
    if not word:
        return [*spreads, *(figure for named in figures.values() for figure in named)]
    return next((named for words, named in figures.items() if words.starts(word)), spreads)


def sums_up(number: float, others: Sequence[float], word: str = "") -> bool:
    """Tell whether a number is what `word` says of the others, within the rounding of both."""
    if max(map(abs, [number, *others])) > 1e100:
        return False
    slack = 0.51 * _last_digit(number) + 1e-9 * abs(number)
    finest = min(map(_last_digit, others[:20]))
    if finest < 1:
        slack += 0.71 * finest  # the instrument summed up its numbers before it rounded them
    return any(abs(figure - number) <= slack for figure in _figures_named(word, others))


def _bears_out(word: str, position: int, above: Sequence[int], columns: Sequence[Sequence[float]]) -> bool:
    pairs = []
    for numbers in columns:
        others = [numbers[index] for index in above if not math.isnan(numbers[index])]
        if others and not math.isnan(numbers[position]):
            pairs.append((numbers[position], others))
    return all(sums_up(*pair) for pair in pairs) and any(sums_up(*pair, word) for pair in pairs)


def _named_rows(body: Body, label_columns: Sequence[int]) -> dict[int, tuple[int, str]]:
    """Return the column and word of each position that is named like a summary."""
    named: dict[int, tuple[int, str]] = {}
    for column in label_columns:
        words = set(filter(is_summary_word, body.distinct_texts(column, _SHORT_WORDS)))
        # Where every row says "Mean", each is a sample that was measured several times.
        if not words or (len(set(body.columns[column]) - {""}) == 1 and "" not in body.columns[column]):
            continue
        for position, cell in enumerate(body.columns[column]):
            if cell in words and position not in body.problems and (len(str(cell)) > 1 or column == 0):
                named.setdefault(position, (column, str(cell)))
    return dict(sorted(named.items()))


def _spans(body: Body, position: int, group: list[int], samples: list[int]) -> Iterator[list[int]]:
    """Yield the rows that a row may sum up: those since the last summary, those of its own sample, or all."""
    yield group
    names = body.columns[0]
    yield [index for index in group if names[index] == names[position]]
    yield samples


def _ask_about_named_row(body: Body, rows: list[int], word: str, column: int, reading: Reading) -> None:
    message = _("Named like a total, but it does not sum up the rows above; it was taken for a sample.")
    key = f"row-{rows[0] + 1}"
    answer = Answer(_("“{text}” is a sample").format(text=word), Choices(accepted=frozenset([key])))
    reading.ask(Question(key, message, tuple((row, column) for row in rows), tuple(rows), (answer,)))


class _SummaryFinder:
    """Goes down the rows once, and keeps those that a later row may sum up."""

    def __init__(self, body: Body, numbers: Mapping[int, Array], label_columns: Sequence[int]) -> None:
        self.body = body
        self.columns = [column.tolist() for column in numbers.values()]
        self.label_columns = label_columns
        self.samples: list[int] = []
        self.group: list[int] = []
        """The samples since the last summary."""
        self.follows_a_summary = False
        self.unproved: dict[tuple[str, int], list[int]] = {}
        """By word and column, the rows that are named like summaries and are none."""

    def take_sample(self, position: int) -> None:
        """Take a row that has no summary's name."""
        if self.follows_a_summary:
            self.group = []
            self.follows_a_summary = False
        self.group.append(position)
        self.samples.append(position)

    def take_named_row(self, position: int, column: int, word: str, may_sum_all: bool) -> None:
        """Take a row that is named like a summary."""
        labels_before = [self.body.columns[other][position] for other in self.label_columns if other < column]
        is_first_label = is_blank(labels_before)
        if self._is_summary(position, word, is_first_label, may_sum_all):
            self.body.set_unmeasured(position, _("This row sums up the others, so it has no result of its own."))
            self.follows_a_summary = True
            return
        if is_first_label or vocabulary.SPREAD.matches(word):
            self.unproved.setdefault((word, column), []).append(self.body.rows[position])
        if not self.follows_a_summary:
            self.take_sample(position)

    def _is_summary(self, position: int, word: str, is_first_label: bool, may_sum_all: bool) -> bool:
        # Under a proved Mean, an RSD needs no proof: it was worked out from numbers that were not yet rounded.
        if self.follows_a_summary and vocabulary.RELATIVE_SPREAD.starts(word):
            return True
        spans = _spans(self.body, position, self.group, self.samples if may_sum_all else [])
        return any(_bears_out(word, position, span, self.columns) for span in spans if is_first_label or len(span) > 1)


def mark_summaries(body: Body, numbers: Mapping[int, Array], reading: Reading) -> None:
    """Give no result to the rows that sum up others, and ask about those that only seem to.

    `numbers` are those of the used columns, as written and NaN where there is none.
    """
    label_columns = body.other_columns(numbers)
    named = _named_rows(body, label_columns)
    if not named:
        return
    finder = _SummaryFinder(body, numbers, label_columns)
    last_named = set(list(named)[-_MOST_GRAND_TOTALS:])
    for position in range(len(body.rows)):
        if position in named:
            column, word = named[position]
            finder.take_named_row(position, column, word, position in last_named)
        else:
            finder.take_sample(position)
    for (word, column), rows in finder.unproved.items():
        _ask_about_named_row(body, rows, word, column, reading)
