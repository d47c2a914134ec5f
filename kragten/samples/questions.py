"""Ask where a table of samples and a budget may not fit: a column taken for the wrong input, or one left unused."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.numerals import typed
from ..basics.problems import listed
from ..basics.unit_labels import CONCENTRATION, kind_of_unit
from ..basics.words import Words, words_of
from ..budget import Budget, Input, results_of
from ..tables import vocabulary
from ..tables.body import Body
from ..tables.cells import Content, content_of, quantity_in
from ..tables.choices import Choices
from ..tables.grid import cell_at, cell_text
from ..tables.headings import name_key, split_unit
from ..tables.reading import Answer, Question, Reading
from .columns import LIMIT_ROLES, Column, input_of, meanings, takes_responses, wanted_headings
from .sure_columns import leave_answer, use_answer

_NEARLY_THE_SAME = 0.8
_LONGEST_SYMBOL = 2
"""Letters. In a longer name, letter case carries no meaning."""
_FAR_APART = 10
_MOST_ANSWERS = 8
_STATISTICS = Words(vocabulary.BESIDE_A_SIGNAL, vocabulary.MEAN, vocabulary.EXTREME, vocabulary.SIGNAL, "is, istd")


def _is_element(text: str) -> bool:
    """Tell whether a heading is a chemical element or an oxide, in its own letter case or in capitals."""
    match = re.fullmatch(r"([A-Z][A-Za-z]?)(?:\d?O\d?)?", split_unit(text).name)
    if not match:
        return False
    import periodictable

    return match[1].capitalize() in {element.symbol for element in periodictable.elements}


def _is_among_elements(body: Body, column: Column, unused: Sequence[int]) -> bool:
    short = [body.heading[index] for index in unused if len(split_unit(body.heading[index]).name) <= 5]
    return len(short) > 1 and _is_element(column.heading) and sum(map(_is_element, short)) > 1


def _is_far_from(numbers: Array, item: Input) -> bool:
    sizes = np.abs(numbers[np.isfinite(numbers)])
    if not sizes.size or not isinstance(item.value, float) or not item.value:
        return False
    return not 1 / _FAR_APART <= np.median(sizes) / abs(item.value) <= _FAR_APART


class BudgetQuestions:
    """Compares the columns of one table with the inputs of one budget."""

    def __init__(self, body: Body, budget: Budget, used: Sequence[Column], free: Sequence[int], reading: Reading):
        self.body = body
        self.budget = budget
        self.used = used
        self.reading = reading
        self.unused_numbers = [column for column in free if body.holds_numbers(column)]
        filled = {column.quantity for column in used if column.role in ("value", "responses")}
        self.without_column = [item for item in budget.inputs if item.name not in filled]

    def _about_columns(self, columns: Sequence[int], message: str, answers: list[Answer], withholds: bool) -> Question:
        cells = tuple((self.body.heading_index, column) for column in columns)
        answers = [*answers[:_MOST_ANSWERS], leave_answer(self.body.heading, columns)]
        return Question(f"column-{columns[0] + 1}", message, cells, None, tuple(answers), withholds)

    def _use(self, columns: Sequence[int], meaning: str) -> Answer:
        return use_answer(self.body.heading, columns, meaning, meanings(self.budget)[meaning])

    def ask_about_symbol(self, column: Column, numbers: Array) -> None:
        """Ask whether a symbol is the input at all: fluorine's F is no factor f, nor vanadium's V a volume."""
        item = input_of(column, self.budget)
        if column.is_chosen or column.role != "value" or len(item.name) > _LONGEST_SYMBOL or not item.name.isalpha():
            return
        is_content = kind_of_unit(item.unit) == CONCENTRATION
        among_elements = not is_content and _is_among_elements(self.body, column, self.unused_numbers)
        has_foreign_unit = kind_of_unit(column.unit) == CONCENTRATION and column.unit != "%" and not is_content
        is_far = column.unit in ("", item.unit) and _is_far_from(numbers, item)
        is_likely = column.is_recased and not _is_element(item.name) and (among_elements or has_foreign_unit)
        if (
            is_likely
            or (column.is_recased and is_far)
            or (among_elements and (item.unit or (is_far and item.name.isupper())))
        ):
            message = _("“{heading}” may or may not be {name}.").format(heading=column.heading, name=item.name)
            answers = [self._use([column.index], item.name)]
            self.reading.ask(self._about_columns([column.index], message, answers, is_likely))

    def ask_about_unused_columns(self) -> None:
        """Ask about each column of numbers that passes through, and may have been meant for the budget."""
        remaining = [column for column in self.unused_numbers if not self._ask_about_near_match(column)]
        remaining = [column for column in remaining if not self._ask_about_limit(column)]
        for item in self.without_column:
            if takes_responses(item):
                self._ask_about_responses(item, remaining)

    def _ask_about_near_match(self, column: int) -> bool:
        heading = self.body.heading[column]
        for item in self.without_column:
            is_likely = _nearly_names(heading, item)
            if is_likely or _may_describe(heading, item):
                message = _("“{heading}” is not used, and {name} has no column. Are they the same?")
                message = message.format(heading=self.body.title(column), name=item.name)
                answers = [self._use([column], item.name)]
                self.reading.ask(self._about_columns([column], message, answers, is_likely))
                return True
        for used in self.used:
            if used.role in ("value", "responses") and _also_names(heading, used.quantity):
                message = _("“{heading}” also names {name}, which was taken from “{other}”. Is that the right column?")
                message = message.format(heading=self.body.title(column), name=used.quantity, other=used.heading)
                answers = [self._use([column], used.quantity), self._use([column], f"u({used.quantity})")]
                self.reading.ask(self._about_columns([column], message, answers, False))
                return True
        return False

    def _ask_about_limit(self, column: int) -> bool:
        heading = self.body.heading[column]
        judged = [result for result in results_of(self.budget) if result.decision]
        if not judged or any(used.role in LIMIT_ROLES for used in self.used):
            return False
        if not vocabulary.LIMIT.found_in(heading) or vocabulary.LIMIT_OF_THE_METHOD.found_in(heading):
            return False
        message = _("“{heading}” is not used, and every row is judged by the budget's own limits. Should it be?")
        roles = ("lower", "upper") if vocabulary.LOWER.found_in(heading) else ("upper", "lower")
        answers = [self._use([column], f"{role}({result.name})") for result in judged for role in roles]
        self.reading.ask(self._about_columns([column], message.format(heading=self.body.title(column)), answers, False))
        return True

    def _ask_about_responses(self, item: Input, columns: Sequence[int]) -> None:
        columns = [column for column in columns if not _counts_rows(self.body, column)]
        if not columns:
            return
        signals = [column for column in columns if _is_signal(self.body.heading[column])]
        message = _("{name} is read off a line and has no column, so the budget's own responses would serve every row.")
        unused = _("Not used: {names}.").format(names=listed(map(self.body.title, columns)))
        answers = [self._use(group, item.name) for group in _groups_of_replicates(self.body, signals or columns)]
        question = self._about_columns(columns, f"{message.format(name=item.name)} {unused}", answers, bool(signals))
        self.reading.ask(question)

    def ask_about_notes(self) -> None:
        """Ask about titles and footnotes that give an input a value, or that hold another table of samples."""
        for row in self.body.notes:
            cells = self.body.table.rows[row]
            for item in self.without_column:
                stated = _value_stated_for(item, [cell_text(cell) for cell in cells if cell != ""])
                if stated:
                    message = _("Row {row} gives {name} as {text}, but the budget's {value} was used.")
                    message = message.format(row=row + 1, name=item.name, text=stated, value=typed(item.value))
                    self._ask_about_row(row, message, _("The budget's value is right"))

    def ask_about_earlier_table(self) -> None:
        """Ask about a table of samples that stands above the one that was read."""
        rows = self.body.table.rows
        for row in range(self.body.heading_index - 1):
            headings = wanted_headings(rows[row], self.budget)
            columns = [index for index, cell in enumerate(rows[row]) if cell in headings]
            if any(content_of(cell_at(rows[row + 1], index)) is Content.NUMBER for index in columns):
                message = _("Row {row} starts another table that names inputs, and it was not read.")
                self._ask_about_row(row, message.format(row=row + 1), _("Leave that table out"), may_head=True)
                return

    def _ask_about_row(self, row: int, message: str, label: str, may_head: bool = False) -> None:
        key = f"row-{row + 1}"
        answers = [Answer(label, Choices(accepted=frozenset([key])))]
        if may_head:
            answers.append(Answer(_("Read that table instead"), Choices(heading_row=row + 1)))
        cells = tuple((row, column) for column in range(len(self.body.table.rows[row])))
        self.reading.ask(Question(key, message, cells, None, tuple(answers)))


def _has_name(heading: str, name: str) -> bool:
    """Tell whether a heading holds a name as whole words. A short name must have its own letter case."""
    pattern = "[ _.-]?".join(map(re.escape, name.split("_")))
    flags = re.IGNORECASE if len(name) > _LONGEST_SYMBOL or not name.isalpha() else 0
    return bool(re.search(rf"(?<![^\W_]){pattern}(?![^\W_])", split_unit(heading).name, flags))


def _other_words(heading: str, name: str) -> str:
    return Words(" ".join(words_of(name))).removed_from(split_unit(heading).name)


def _nearly_names(heading: str, item: Input) -> bool:
    """Tell whether a heading is an input's name misspelt or with more words, or the start of its description."""
    name = split_unit(heading).name
    if _has_name(heading, item.name):
        return not vocabulary.BESIDE_A_SIGNAL.matches(_other_words(heading, item.name))
    words = words_of(name)
    if words and len(name) > 3 and words_of(item.description)[: len(words)] == words:
        return not vocabulary.COUNTER.matches(name)
    keys = name_key(name).casefold(), name_key(item.name).casefold()
    same_digits = re.findall(r"\d+", keys[0]) == re.findall(r"\d+", keys[1])
    if sorted(words) == sorted(words_of(item.name)) and len(words) > 1:
        return True
    return same_digits and min(map(len, keys)) > 2 and SequenceMatcher(None, *keys).ratio() >= _NEARLY_THE_SAME


def _may_describe(heading: str, item: Input) -> bool:
    """Tell whether a heading has an input's initials or one of its long words, or is a mass or volume like it."""
    name, unit = split_unit(heading)
    kind = kind_of_unit(unit)
    if kind in ("mass", "volume") and kind == kind_of_unit(item.unit):
        return True
    described = words_of(item.description)
    if len(described) > 1 and name == "".join(word[0] for word in described if len(word) > 2).upper():
        return True
    long_words = {word for word in (*words_of(item.name), *described) if len(word) > 3}
    return not long_words.isdisjoint(words_of(name)) and not vocabulary.COUNTER.found_in(name)


def _also_names(heading: str, name: str) -> bool:
    """Tell whether a heading such as "c0 corrected" may be the input too. "c0 SD" and "c0 (mg/L)" are not."""
    return _has_name(heading, name) and bool(_STATISTICS.removed_from(_other_words(heading, name)))


def _counts_rows(body: Body, column: int) -> bool:
    """Tell whether a column of numbers only names or counts the rows."""
    if vocabulary.COUNTER.starts(body.heading[column]):
        return True
    whole_numbers = all(cell_text(cell).isdigit() for cell in body.columns[column][:200] if cell != "")
    return column == 0 and whole_numbers and not _is_signal(body.heading[column])


def _is_signal(heading: str) -> bool:
    return vocabulary.SIGNAL.found_in(heading) and not vocabulary.BESIDE_A_SIGNAL.found_in(heading)


def _groups_of_replicates(body: Body, columns: Sequence[int]) -> list[list[int]]:
    """Group the columns whose headings differ only in a last number, as "Abs 1" and "Abs 2" do."""
    groups: dict[str, list[int]] = {}
    for column in columns:
        groups.setdefault(re.sub(r"\W*(?<!\d)\d{1,2}\W*$", "", body.heading[column]), []).append(column)
    return list(groups.values())


def _value_stated_for(item: Input, texts: Sequence[str]) -> str:
    """Return the number in a note such as "V = 25 mL", if it is not the input's own."""
    names = "|".join(re.escape(name) for name in (item.name, item.name.replace("_", " "), item.description) if name)
    match = re.search(rf"(?<!\w)(?:{names}) ?(?:\([^()]*\) ?)?(?:[=:][ \t]?|\t)([-+]?\d[^\t;]*)", "\t".join(texts))
    quantity = quantity_in(match[1].replace(",", ".")) if match else None
    if not match or not quantity or item.value is None or quantity[0] == item.value:
        return ""
    return match[1]
