"""What stands behind a mean: days that have means of their own, or readings that were taken together."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ...model.tree import Name, Node, names_in
from ...spreadsheet.orientation import View
from ...spreadsheet.values import Traced, node_of
from ..headings import folded
from .trace import Statistic, Tracer, reached

_TOGETHER = re.compile(
    r"\b(in[jy]\w*|runs?|scans?|vials?|viales|c[h]?romatogram\w*|cycles?|ciclos?|corridas?|barridos?|areas?|peaks?"
    r"|picos?|internal|interno|istd|simultane\w*)\b"
)
_APART = re.compile(r"\b(blanks?|blancos?|standardi[sz]ation|normalizacion|estandarizacion)\b")


@dataclass(frozen=True)
class Nested:
    """A mean of results that are themselves worked out."""

    groups: tuple[tuple[float, ...], ...]
    """What each result is the mean of; the result alone, if it is no mean."""
    own: frozenset[str]
    """The cells and steps that serve one result only."""
    is_raw: bool
    """Whether the groups are all there is: typed numbers, which nothing else uses."""


def mean_at(tracer: Tracer, node: Node) -> Statistic | None:
    statistic = tracer.statistics.get(node.name) if isinstance(node, Name) else None
    return statistic if statistic and statistic.function == "AVERAGE" else None


def is_sure(tracer: Tracer, mean: Statistic) -> bool:
    """(a + b)/2 may be a midpoint, as of two temperatures, and no pair of replicates."""
    return not mean.spelled_out or len(mean.columns[0]) > 2 or "COUNT" in (tracer.book.formula(mean.at) or "").upper()


def _under(tracer: Tracer, value: float) -> Statistic | None:
    """The mean that a value is, through any ROUND in a cell of its own."""
    node = node_of(value)
    while isinstance(node, Name) and node.name not in tracer.statistics and node.name in tracer.steps:
        node = tracer.steps[node.name]
    return mean_at(tracer, node)


def nested(
    tracer: Tracer, steps: Mapping[str, Node], root: str, key: str, is_plain: Callable[[str], bool]
) -> Nested | None:
    """None unless each result has numbers of its own with no uncertainty stated, whose scatter would be lost."""
    mean = tracer.statistics[key]
    results, graph = mean.columns[0], dict(steps)
    if len(results) < 2 or not all(isinstance(x, Traced) for x in results):
        return None
    behind = [reached(graph, [use.name for use in names_in(node_of(x))]) for x in results]
    counts = Counter(name for names in behind for name in names)
    own = [[name for name in names if counts[name] == 1] for names in behind]
    data = [tuple(tracer.inputs[name] for name in names if is_plain(name)) for names in own]
    typed = all(isinstance(node := node_of(x), Name) and node.name in tracer.inputs for x in results)
    has_means = any(mean_at(tracer, Name(name)) for names in own for name in names)
    if typed or not all(data) or len(set(data)) < 2 or not (has_means or is_sure(tracer, mean)):
        return None

    def only_means(value: float) -> bool:
        if inner := _under(tracer, value):
            return all(map(only_means, inner.columns[0]))
        return isinstance(node := node_of(value), Name) and is_plain(node.name) and counts[node.name] == 1

    groups = tuple(tuple(map(float, inner.columns[0] if (inner := _under(tracer, x)) else [x])) for x in results)
    elsewhere = reached({name: node for name, node in graph.items() if name != key}, [root])
    is_raw = all(map(only_means, results)) and not counts.keys() & elsewhere
    return Nested(groups, frozenset(name for names in own for name in names), is_raw)


def _labels(view: View, rows: Iterable[int], column: int) -> list[str] | None:
    """The heading and the labels of the nearest column on the left that names or numbers each row."""
    rows = list(rows)
    for other in range(column - 1, max(column - 14, 0), -1):
        cells = [view.stored(row, other) for row in rows]
        if all(isinstance(cell, str) for cell in cells) or cells == [float(n + 1) for n in range(len(rows))]:
            return [view.text(row, other) for row in (rows[0] - 1, *rows)]
        if _TOGETHER.search(folded(title := view.text(rows[0] - 1, other))) and not re.search("(?i)[aá]rea", title):
            return [title]
        if not any(cell is not None for cell in cells):
            break
    return None


def side_by_side(tracer: Tracer, means: Mapping[str, tuple[str, ...]]) -> Iterator[tuple[list[str], bool]]:
    """Means whose readings fill the same rows of one table, and whether the sheet shows that a row is one occasion.

    It does where the rows are named or numbered, or the headings speak of injections or peaks. A blank is a
    determination of its own, in whichever row it is written.
    """
    tables: dict[tuple[str, bool, tuple[int, ...]], dict[int, str]] = defaultdict(dict)
    for key, members in means.items():
        cells = [tracer.cells[member] for member in members]
        for turned in (False, True):
            rows, columns = zip(*(cell[:0:-1] if turned else cell[1:] for cell in cells), strict=True)
            if len({cell.sheet for cell in cells}) == len(set(columns)) == 1:
                tables[cells[0].sheet, turned, tuple(sorted(map(int, rows)))][int(columns[0])] = key
    for (sheet, turned, lines), keys in tables.items():
        view, runs = View(tracer.book.sheets[sheet], turned), list[list[int]]()
        for column in sorted(keys):
            if runs and all(_continues(view, lines[0], other) for other in range(runs[-1][-1] + 1, column)):
                runs[-1].append(column)
            else:
                runs.append([column])
        for run in runs:
            titles = {at: folded(" ".join(view.text(lines[0] - up, at) for up in (1, 2))) for at in run}
            kept = [at for at in run if not _APART.search(titles[at])]
            labels = _labels(view, lines, run[0])
            if len(kept) > 1:
                sure = labels is not None or any(_TOGETHER.search(titles[at]) for at in kept)
                yield [keys[at] for at in kept], sure
            elif len(run) > 1:
                yield [keys[at] for at in run], False


def _continues(view: View, row: int, column: int) -> bool:
    """An empty column, or one that labels the rows afresh, starts another table."""
    return view.has_figure(row, column) and (view.stored(row, column), view.stored(row + 1, column)) != (1.0, 2.0)
