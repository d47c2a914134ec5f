"""What stands behind a mean: days that have means of their own, or readings that were taken together."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from ...basics.words import Words
from ...model.tree import Name, Node, names_in
from ...spreadsheet.orientation import View
from ...spreadsheet.values import Traced, node_of
from ...tables import vocabulary
from .trace import Statistic, Tracer, reached

_TOGETHER = Words(vocabulary.ONE_OCCASION, vocabulary.PEAK)


@dataclass(frozen=True)
class Nested:
    """A mean of results that are themselves worked out."""

    groups: tuple[tuple[float, ...], ...]
    """What each result is the mean of; the result alone, if it is no mean."""
    members: frozenset[str]
    """The cells and steps that serve one result only."""
    is_raw: bool
    """Whether the groups are all there is: typed numbers, which nothing else uses."""


def mean_at(tracer: Tracer, node: Node) -> Statistic | None:
    """Return the mean that a name stands for, if it is one."""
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


def _is_typed(tracer: Tracer, value: float) -> bool:
    node = node_of(value)
    return isinstance(node, Name) and node.name in tracer.inputs


def _averaged(tracer: Tracer, value: float) -> tuple[float, ...]:
    """Return the numbers that a value is the mean of, or the value alone."""
    mean = _under(tracer, value)
    return tuple(map(float, mean.columns[0] if mean else [value]))


def _is_mean_of(tracer: Tracer, value: float, numbers: set[str]) -> bool:
    """Tell whether a value is one of these numbers, or only means of them."""
    if mean := _under(tracer, value):
        return all(_is_mean_of(tracer, reading, numbers) for reading in mean.columns[0])
    node = node_of(value)
    return isinstance(node, Name) and node.name in numbers


def _unshared(behind: list[list[str]]) -> list[list[str]]:
    counts = Counter(name for names in behind for name in names)
    return [[name for name in names if counts[name] == 1] for names in behind]


def _has_scatter(tracer: Tracer, mean: Statistic, unshared: list[list[str]], is_plain: Callable[[str], bool]) -> bool:
    data = [tuple(tracer.inputs[name] for name in names if is_plain(name)) for names in unshared]
    has_means = any(mean_at(tracer, Name(name)) for names in unshared for name in names)
    return all(data) and len(set(data)) > 1 and (has_means or is_sure(tracer, mean))


def nested(
    tracer: Tracer, steps: dict[str, Node], root: str, key: str, is_plain: Callable[[str], bool]
) -> Nested | None:
    """Return what a mean of results rests on, if each has numbers of its own whose scatter would be lost."""
    mean = tracer.statistics[key]
    results = mean.columns[0]
    if not all(isinstance(x, Traced) for x in results) or all(_is_typed(tracer, x) for x in results):
        return None
    behind = [reached(steps, [use.name for use in names_in(node_of(x))]) for x in results]
    unshared = _unshared(behind)
    if not _has_scatter(tracer, mean, unshared, is_plain):
        return None
    members = frozenset(chain.from_iterable(unshared))
    numbers = set(filter(is_plain, members))
    elsewhere = set(reached({name: node for name, node in steps.items() if name != key}, [root]))
    is_raw = all(_is_mean_of(tracer, x, numbers) for x in results) and elsewhere.isdisjoint(chain(*behind))
    return Nested(tuple(_averaged(tracer, x) for x in results), members, is_raw)


def _labels(view: View, rows: Iterable[int], column: int) -> list[str] | None:
    """The heading and the labels of the nearest column on the left that names or numbers each row."""
    rows = list(rows)
    for other in range(column - 1, max(column - 14, 0), -1):
        cells = [view.stored(row, other) for row in rows]
        if all(isinstance(cell, str) for cell in cells) or cells == [float(n + 1) for n in range(len(rows))]:
            return [view.text(row, other) for row in (rows[0] - 1, *rows)]
        title = view.text(rows[0] - 1, other)
        if vocabulary.ONE_OCCASION.found_in(title) and not vocabulary.PEAK.found_in(title):
            return [title]
        if not any(cell is not None for cell in cells):
            break
    return None


def side_by_side(tracer: Tracer, means: Mapping[str, tuple[str, ...]]) -> Iterator[tuple[list[str], bool]]:
    """Means whose readings fill the same rows of one table, and whether the sheet shows that a row is one occasion.

    It does where the rows are named or numbered, or the headings speak of injections or peaks. A blank is a
    determination of its own, in whichever row it is written.
    """
    for (sheet, turned, lines), keys in _by_rows(tracer, means).items():
        view = View(tracer.book.sheets[sheet], turned)
        for run in _runs(view, lines[0], sorted(keys)):
            titles = {at: f"{view.text(lines[0] - 1, at)} {view.text(lines[0] - 2, at)}" for at in run}
            kept = [at for at in run if not vocabulary.SEPARATE_DETERMINATION.found_in(titles[at])]
            if len(kept) > 1:
                is_labelled = _labels(view, lines, run[0]) is not None
                yield [keys[at] for at in kept], is_labelled or any(_TOGETHER.found_in(titles[at]) for at in kept)
            elif len(run) > 1:
                yield [keys[at] for at in run], False


def _by_rows(
    tracer: Tracer, means: Mapping[str, tuple[str, ...]]
) -> dict[tuple[str, bool, tuple[int, ...]], dict[int, str]]:
    """Return the mean of each column, by the sheet, its orientation and the rows that the readings fill."""
    tables: dict[tuple[str, bool, tuple[int, ...]], dict[int, str]] = defaultdict(dict)
    for key, members in means.items():
        cells = [tracer.cells[member] for member in members]
        for turned in (False, True):
            view = View(tracer.book.sheets[cells[0].sheet], turned)
            rows, columns = zip(*(view.position(cell.row, cell.column) for cell in cells), strict=True)
            if len({cell.sheet for cell in cells}) == len(set(columns)) == 1:
                tables[cells[0].sheet, turned, tuple(sorted(rows))][columns[0]] = key
    return tables


def _runs(view: View, row: int, columns: list[int]) -> list[list[int]]:
    """Group the columns by the table that they stand in."""
    runs: list[list[int]] = []
    for column in columns:
        if runs and all(_continues(view, row, other) for other in range(runs[-1][-1] + 1, column)):
            runs[-1].append(column)
        else:
            runs.append([column])
    return runs


def _continues(view: View, row: int, column: int) -> bool:
    """An empty column, or one that labels the rows afresh, starts another table."""
    return view.has_figure(row, column) and (view.stored(row, column), view.stored(row + 1, column)) != (1.0, 2.0)
