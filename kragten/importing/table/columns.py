"""Which column is which. The total proves the contributions, and they prove the columns that they come from."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ...basics.distributions import distribution_named
from ...basics.words import Words
from ...tables.vocabulary import MEAN
from ..row_rule import DIVISORS, written_k
from .closing import TotalLabel
from .data import Figure, Title
from .lines import NAMING, Line, figures_in, rounding_of

USUAL_K = (2.0, 1.96, 3.0, 2.58)
_STATED = ("U", "half_width", "sd", "resolution", "uncertainty")
_ESTIMATE = Words(MEAN, "estima*, nominal, measured, x, xi")
_LINES_TRIED = 8
_COLUMNS_TRIED = 8


class Match(NamedTuple):
    """A column, and the total that it adds up to."""

    column: int
    total: Figure
    holds_squares: bool


class Columns:
    """Gives the columns of one table their roles, as `SourceTable.columns` has them."""

    def __init__(self, titles: Mapping[int, Title], lines: Sequence[Line], labels: Sequence[TotalLabel]) -> None:
        self.titles = titles
        self.lines = [line for line in lines if line.figures]
        self.numeric = [column for column in titles if figures_in(self.lines, column)]
        self.roles: dict[str, int] = {}
        self._take_words(lines)
        self._take_headed_figures()
        self.match = next(self._matches(labels), None)
        self._take_results()
        self._take_stated()

    def _headed(self, *meanings: str) -> list[int]:
        """Return the columns of figures that have one of these headings, and no role yet."""
        free = [column for column in self.numeric if column not in self.roles.values()]
        return [column for meaning in meanings for column in free if self.titles[column].meaning == meaning]

    def _take(self, role: str, columns: Sequence[int]) -> None:
        if columns and role not in self.roles:
            self.roles[role] = columns[0]

    def _titled(self, *meanings: str) -> list[int]:
        """Return the columns that have one of these headings, whatever they hold."""
        return [column for meaning in meanings for column, title in self.titles.items() if title.meaning == meaning]

    def _take_words(self, lines: Sequence[Line]) -> None:
        words = [line.words for line in lines]
        texts = {column: [line[column] for line in words if column in line] for column in self.titles}
        wordy = {column: cells for column, cells in texts.items() if len(cells) > len(figures_in(lines, column))}
        self._take("unit", self._titled("unit"))
        self._take("distribution", self._titled("distribution"))
        self._take("distribution", [x for x in self._titled("") if x in wordy and _names_distributions(wordy[x])])
        self._take_names(wordy)

    def _take_names(self, wordy: Mapping[int, Sequence[str]]) -> None:
        """With no heading for them, the names are the longer of the first two columns of words."""
        names = [column for column in self._titled(*NAMING) if column in wordy]
        self._take("name", names)
        self._take("group", [column for column in names[1:] if column in self._titled("name", "symbol")])
        unheaded = [column for column in self._titled("") if column in wordy and column not in self.roles.values()]
        leading = [column for column in unheaded if column < max(self.numeric, default=0)]
        self._take("name", sorted((leading or unheaded)[:2], key=lambda column: -sum(map(len, wordy[column]))))
        self._take("name", self._titled(*NAMING))

    def _take_headed_figures(self) -> None:
        for role in ("sensitivity", "square", "dof", "n", "level", "relative"):
            self._take(role, self._headed(role))
        self._take("divisor", self._headed("divisor", "k"))
        products = [column for column in self._headed("contribution") if not self._holds_shares(column)]
        if products and self._holds_squares(products[0]):
            self._take("square", [products.pop(0)])
        self._take("contribution", products)

    def _holds_shares(self, column: int) -> bool:
        figures = figures_in(self.lines, column)
        in_percent = self.titles[column].unit == "%" or all(figure.unit == "%" for figure in figures)
        return in_percent and abs(sum(x.number for x in figures) - 100) < 2 and not self.titles[column].is_chosen

    def _holds_squares(self, column: int) -> bool:
        """Tell whether a "contribution" is one to the variance."""
        standard = self._headed("u")
        if not standard or self.titles[column].is_chosen:
            return False
        sensitivity = self.roles.get("sensitivity")
        plain = self._count_explained(column, standard[0], sensitivity, divisor=False)
        return self._count_explained(column, standard[0], sensitivity, divisor=False, power=2) > plain

    def _may_be_added_up(self) -> list[int]:
        """A figure that is still to be divided or multiplied proves nothing: a total of those is a mistake."""
        if "contribution" in self.roles:
            return [self.roles["contribution"]]
        last_factor = max(self.roles.get("divisor", 0), self.roles.get("sensitivity", 0))
        standard = [column for column in self._headed("u") if column > self.roles.get("sensitivity", 0)]
        others = [] if standard else self._headed("uncertainty", "value", "sd", "")
        others = [column for column in others if column > last_factor and not self.titles[column].is_chosen]
        relative = [self.roles["relative"]] if "relative" in self.roles else []
        return [*relative, *reversed(standard), *sorted(others, reverse=True)]

    def _matches(self, labels: Sequence[TotalLabel]) -> Iterator[Match]:
        """Yield each column whose root sum of squares is a total of the table, the likeliest first."""
        stated_k = [label.figures[0].number for label in labels if label.role == "k"]
        factors = {"combined": [1.0], "expanded": stated_k or USUAL_K}
        totals = [(figure, k) for x in labels for k in factors.get(x.role, ()) for figure in x.figures]
        for column in self._may_be_added_up():
            yield from self._matches_of(column, totals, holds_squares=False)
        for column in filter(None, [self.roles.get("square"), *self._headed("")]):
            yield from self._matches_of(column, totals, holds_squares=True)

    def _matches_of(self, column: int, totals: Sequence[tuple[Figure, float]], holds_squares: bool) -> Iterator[Match]:
        """Each total comes with its k. Under a heading that says nothing, a short total may fit by chance."""
        figures = figures_in(self.lines, column)
        numbers = [abs(figure.number) for figure in figures]
        root = math.sqrt(sum(numbers)) if holds_squares else math.hypot(*numbers)
        is_headed = self.titles[column].meaning not in ("", "value", "sd")
        for total, k in totals:
            is_telling = is_headed or total.is_precise or (total.column == column and not holds_squares)
            if root and is_telling and total.fits(k * root, rounding_of(figures)):
                yield Match(column, total, holds_squares)

    def _take_match(self, match: Match, standard: Sequence[int]) -> None:
        """Give a role to the column that adds up to the total. `standard` are the others that are headed as a u."""
        if match.holds_squares:
            self._take("square", [match.column])
        elif standard or "sensitivity" in self.roles:
            self._take("contribution", [match.column])
        else:
            self._take("u", [match.column])

    def _take_results(self) -> None:
        """Find the standard uncertainty and the contribution."""
        standard = self._headed("u", "part")
        if "divisor" in self.roles and len(self._headed("value", *_STATED)) > 1:
            standard += [column for column in self._headed("uncertainty") if column > self.roles["divisor"]]
        if self.match and self.match.column not in self.roles.values():
            standard = [column for column in standard if column != self.match.column]
            self._take_match(self.match, standard)
        self._take("u", standard)
        late = [column for column in standard[1:] if column > self.roles.get("sensitivity", column)]
        self._take("contribution", [column for column in late if self.titles[column].meaning != "part"])

    def _take_stated(self) -> None:
        """Find the figure that was stated, the estimate, and any divisor or sensitivity that no heading names."""
        standard = self.roles.get("u", math.inf)
        self._take("width", [x for x in self._headed(*_STATED) if self.titles[x].meaning != "U" or x < standard])
        self._explain_results()
        values = self._headed("value")
        has_results = self.roles.keys() & {"u", "contribution", "relative"}
        is_divided = "divisor" in self.roles or ("distribution" in self.roles and not has_results)
        if values and is_divided and not self.titles[values[-1]].is_chosen:
            self._take("width", [x for x in values[-1:] if not _ESTIMATE.found_in(self.titles[x].text)])
        self._take("estimate", self._headed("value"))
        if self._u_holds_the_sensitivity():
            self.roles["contribution"] = self.roles.pop("u")

    def _free(self, *meanings: str) -> list[int]:
        """Return the columns with these headings that arithmetic may give another role."""
        return [column for column in self._headed(*meanings) if not self.titles[column].is_chosen][:_COLUMNS_TRIED]

    def _trials(self) -> list[tuple[int, int | None, int | None]]:
        """Return each way to choose the columns of the stated figure, the divisor and the sensitivity."""
        unheaded = self._free("", "name", "symbol")
        values = self._free("value") if self.roles.keys() & {"divisor", "distribution"} else []
        widths = [self.roles["width"]] if "width" in self.roles else sorted(unheaded + values)
        divisors = [self.roles["divisor"]] if "divisor" in self.roles else [None, *unheaded]
        sensitivities = [None, self.roles["sensitivity"]] if "sensitivity" in self.roles else [None, *unheaded]
        return [x for x in product(widths, divisors, sensitivities) if x[0] not in x[1:] and (x[1] or 0) != x[2]]

    def _explain_results(self) -> None:
        """Take the columns for which most rows are stated ÷ divisor × sensitivity."""
        target = self.roles.get("u") or self.roles.get("contribution") or self.roles.get("relative")
        if not target:
            return
        trials = self._trials()
        counts = [self._count_explained(target, width, c, divisor or True) for width, divisor, c in trials]
        if counts and 2 * max(counts) >= len(self.lines[:_LINES_TRIED]):
            best = trials[counts.index(max(counts))]
            for role, column in zip(("width", "divisor", "sensitivity"), best, strict=True):
                self._take(role, [column] if column else [])
            if best[2] and self.match and self.match.column == self.roles.get("u"):
                self.roles["contribution"] = self.roles.pop("u")

    def _u_holds_the_sensitivity(self) -> bool:
        u, width, sensitivity = (self.roles.get(role, 0) for role in ("u", "width", "sensitivity"))
        if "contribution" in self.roles or not (width and 0 < sensitivity < u) or self.titles[u].is_chosen:
            return False
        return self._count_explained(u, width, sensitivity) >= self._count_explained(u, width, None)

    def _count_explained(
        self, target: int, stated: int, sensitivity: int | None, divisor: int | bool = True, power: int = 1
    ) -> int:
        """Count the lines in which `target` follows from the others. `divisor` is a column, or True for the usual."""
        count = 0
        for line in self.lines[:_LINES_TRIED]:
            if target in line.figures and stated in line.figures:
                factor = line.figures[sensitivity].number if sensitivity in line.figures else 1.0
                expected = line.figures[stated].number * factor / (self._divisor(line, divisor) or math.nan)
                count += line.figures[target].fits(math.prod([expected] * power), 0.01)
        return count

    def _divisor(self, line: Line, column: int | bool) -> float:
        if column is False:
            return 1.0
        if figure := line.figures.get(self.roles.get("divisor", 0) if column is True else column):
            return figure.number
        word = line.cells.get(self.roles.get("distribution", 0), "")
        return DIVISORS.get(distribution_named(word)) or written_k(word) or (1.96 if "95" in word else 1.0)


def _names_distributions(texts: Sequence[str]) -> bool:
    shapes = [distribution_named(text) for text in texts]
    return "rectangular" in shapes and 4 * shapes.count("") <= len(shapes) and max(map(len, texts)) < 20
