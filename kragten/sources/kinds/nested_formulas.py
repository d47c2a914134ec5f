"""The workbook's side of `nested_anova`."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...basics.arrays import Array
from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import exact
from ..kind import Cells, Formulas
from .nested_anova import CLIPPED_SHARE, LEVELS, robust_levels


class _Sums(NamedTuple):
    """The formulas of the centre, and of the sum of squares at each level."""

    centre: str
    squares: Sequence[str]


def _number(x: float) -> str:
    return exact(without_noise(x, 15)).upper()


class _Table:
    """The results or their logarithms, with columns of working beside them."""

    def __init__(self, cells: Cells, size: int) -> None:
        self.cells = cells
        self.size = size
        self.columns: list[str] = []
        self.all = cells["values"]
        if cells.context.flag("log"):
            cells.require(f"MIN({self.all})>0")
            for n in range(max(map(len, cells.context.table("values")))):
                self.columns.append(cells.per_row("values", f"ln {n + 1}", self._logarithm(n)))
            self.all = ",".join(self.columns)
            cells.require(f"COUNT({self.all})=COUNT({cells['values']})")

    @staticmethod
    def _logarithm(n: int) -> Callable[[list[str]], str]:
        return lambda row: f'IF(ISNUMBER({row[n]}),LN({row[n]}),"")'

    def column(self, label: str, formula: Callable[[list[list[str]]], str]) -> str:
        """Add a column, and return its range. `formula` is given its row's cells, sample by sample."""

        def of_row(row: list[str]) -> str:
            return formula([row[at : at + self.size] for at in range(0, len(row), self.size)])

        return self.cells.per_row("values", label, of_row, *self.columns)

    def total(self, label: str, of_sample: str, of_row: str = "{sum}") -> str:
        """Add a column of sums, and return its range.

        In the formulas, {s} is a sample's range, {t} is the row's, and {sum} is the sum of `of_sample` over the row.
        """

        def formula(samples: list[list[str]]) -> str:
            t = f"{samples[0][0]}:{samples[-1][-1]}"
            ranges = [f"{sample[0]}:{sample[-1]}" for sample in samples]
            parts = "+".join(f"IF(COUNT({s})>0,{of_sample.format(s=s, t=t)},0)" for s in ranges)
            whole = of_row.replace("{sum}", f"({parts})").replace("{t}", t)
            return f"IF(COUNT({t})>0,{whole},0)"

        return self.column(label, formula)


def _classical(table: _Table) -> _Sums:
    """Write the sums of squares of the classical analysis."""
    centre = table.cells.derive(_("Mean of all results"), f"AVERAGE({table.all})")
    between = table.total(_("Squares between targets"), "", f"COUNT({{t}})*(AVERAGE({{t}})-{centre})^2")
    middle = table.total(_("Squares between samples"), "COUNT({s})*(AVERAGE({s})-AVERAGE({t}))^2")
    within = table.total(_("Squares between analyses"), "DEVSQ({s})")
    return _Sums(centre, [f"SUM({column})" for column in (between, middle, within)])


def _robust(table: _Table, data: Array, rows: list[int]) -> _Sums:
    """Write the sums of squares of the robust analysis.

    The centres and limits at which the iteration stood still are constants, so the data must not change.
    """
    cells = table.cells
    levels = robust_levels(data)
    _targets, samples, analyses = data.shape

    def by_row(label: str, formula: Callable[[int, list[str]], str], *earlier: str) -> str:
        """Add a column whose formula is given its target's index and cells. An empty row stays empty."""
        numbers = itertools.count(1)

        def of_row(row: list[str]) -> str:
            number = next(numbers)
            if number not in rows:
                return '""'
            return formula(rows.index(number), row)

        return cells.per_row("values", label, of_row, *earlier)

    def as_iterated(at: int, row: list[str]) -> str:
        typed = zip(row, cells.context.table("values")[rows[at] - 1], strict=False)
        tests = (f"ABS({cell}-({_number(float(x))}))<=1E-14*ABS({cell})" for cell, x in typed)
        return f"IFERROR(IF(AND({','.join(tests)}),1,0),0)"

    def constants(label: str, numbers: Array) -> str:
        return by_row(label, lambda at, _row: _number(numbers[at]))

    same = by_row(_("As iterated"), as_iterated)
    cells.hold(f"SUM({same})={len(rows)}", f"COUNT({cells['values']})={data.size}")
    centre = cells.derive(_("Robust mean, found by iteration"), _number(float(levels[0].centres)))
    top, middle, low = (
        cells.derive(f"{_(label)}: {_('clipped at')}", _number(level.limit))
        for label, level in zip(LEVELS.values(), levels, strict=True)
    )
    of_samples = [
        constants(_("Centre of sample {number}").format(number=n + 1), levels[2].centres[:, n]) for n in range(samples)
    ]
    of_target = constants(_("Centre of the target"), levels[1].centres)

    def clipped(members: Sequence[str], about: str, limit: str) -> str:
        return "+".join(f"MIN(ABS({member}-{about}),{limit})^2" for member in members)

    def of_analyses(_at: int, row: list[str]) -> str:
        return "+".join(clipped(row[n * analyses : (n + 1) * analyses], row[n - samples], low) for n in range(samples))

    results = table.columns or [cells.column("values", n) for n in range(samples * analyses)]
    columns = (
        by_row(_("Squares between targets"), lambda _at, row: clipped(row, centre, top), of_target),
        by_row(
            _("Squares between samples"), lambda _at, row: clipped(row[:-1], row[-1], middle), *of_samples, of_target
        ),
        by_row(_("Squares between analyses"), of_analyses, *results, *of_samples),
    )
    sizes = samples * analyses, analyses, 1
    return _Sums(centre, [f"{n}*SUM({column})/{CLIPPED_SHARE}" for n, column in zip(sizes, columns, strict=True)])


def _derive_levels(cells: Cells, what: str, *formulas: str) -> list[str]:
    """Add a row of working for each of the three levels, and return their cells."""
    labelled = zip(LEVELS.values(), formulas, strict=True)
    return [cells.derive(f"{_(label)}: {what}", formula) for label, formula in labelled]


def _design(table: _Table) -> tuple[list[str], list[str]]:
    """Write the degrees of freedom and k₁ to k₃, and return their cells."""
    cells = table.cells
    counts = table.total(_("Count"), "", "COUNT({t})")
    samples = table.total(_("Samples"), "1")
    mixed = table.total("Σn²/n", "COUNT({s})^2", "{sum}/COUNT({t})")
    total = f"SUM({counts})"
    targets = f'COUNTIF({counts},">0")'
    dof = _derive_levels(cells, "ν", f"{targets}-1", f"SUM({samples})-{targets}", f"{total}-SUM({samples})")
    return dof, [
        cells.derive(_("Analyses in a sample, k₁"), f"({total}-SUM({mixed}))/{dof[1]}"),
        cells.derive(_("Analyses in a sample, k₂"), f"(SUM({mixed})-SUMPRODUCT({mixed},{counts})/{total})/{dof[0]}"),
        cells.derive(_("Analyses in a target, k₃"), f"({total}-SUMSQ({counts})/{total})/{dof[0]}"),
    ]


def _scale_formula(cells: Cells, value: str) -> str:
    """Return the factor from the data's spread to the input's, as the end of a formula."""
    if cells.context.flag("log"):
        return f"*ABS({cells.value})"
    if cells.context.flag("relative"):
        return f"*ABS({cells.value}/{value})"
    return ""


def nested_formulas(cells: Cells, data: Array, rows: list[int]) -> Formulas:
    """Write the analysis of variance of the targets in `rows`, and return the formulas of the source."""
    context = cells.context
    table = _Table(cells, data.shape[2])
    cells.hold(f"{cells['analyses']}={table.size}")
    sums = _robust(table, data, rows) if context.flag("robust") else _classical(table)
    dof, (k1, k2, k3) = _design(table)

    squares = _derive_levels(cells, _("SS"), *sums.squares)
    a, b, e = _derive_levels(cells, _("MS"), *(f"{top}/{bottom}" for top, bottom in zip(squares, dof, strict=True)))
    s = _derive_levels(
        cells, "s", f"SQRT(MAX(({a}-{e}-{k2}*({b}-{e})/{k1})/{k3},0))", f"SQRT(MAX(({b}-{e})/{k1},0))", f"SQRT({e})"
    )
    whole = f"SUMSQ({','.join(s)})"
    _derive_levels(cells, _("share, in %"), *(f"IF({whole}>0,100*{level}^2/{whole},0)" for level in s))
    value = cells.derive(_("Geometric mean"), f"EXP({sums.centre})") if context.flag("log") else sums.centre
    # Satterthwaite needs the variance as weights on the mean squares, and the three weights add up to 1.
    on_a = cells.derive(_("Weight of the first MS"), f"IF(AND({cells.chose('of', 'total')},{s[0]}>0),1/{k3},0)")
    on_b = cells.derive(_("Weight of the second MS"), f"(IF({s[1]}>0,1,0)-{on_a}*{k2})/{k1}")
    parts = f"{on_a}*{a}", f"{on_b}*{b}", f"(1-{on_a}-{on_b})*{e}"
    s_used = cells.derive(_("s, as used"), f"SQRT({'+'.join(parts)})")
    under = "+".join(f"({part})^2/{v}" for part, v in zip(parts, dof, strict=True))
    u = s_used + _scale_formula(cells, value)
    return Formulas(u, f"IF({s_used}>0,{s_used}^4/({under}),{dof[2]})", value)
