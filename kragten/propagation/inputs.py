"""Each input's value, u and degrees of freedom, from its sources."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..basics.arrays import Array, Real
from ..basics.distributions import misspelt_distribution
from ..basics.language import _
from ..basics.numerals import Entry, Typed
from ..basics.problems import FieldError, Place, Problem, located
from ..basics.row_warnings import RowWarning
from ..budget import Budget, Input, Line, Source, bad_name, plain_source
from ..model.tokens import is_name
from ..sources import KINDS
from ..sources.calibration.fit import Fit, fit
from ..sources.calibration.line import EXCLUSION, KNOWN
from ..sources.fields import checked
from ..sources.kind import Estimate, SourceContext
from ..sources.source import estimate
from ..sources.statistics import satterthwaite
from ..sources.widths import width_for_file


@dataclass(frozen=True)
class Quantity:
    """An input, worked out. What a problem keeps from being known is NaN."""

    name: str
    value: Real
    u: Real
    dof: Real
    sources: tuple[Estimate | None, ...]
    """In step with `sources_of`; None for a source with a problem."""


@dataclass(frozen=True)
class Rows:
    """What a batch puts in place of the budget's own figures, by input: one number per row."""

    values: Mapping[str, Array] = field(default_factory=dict)
    u: Mapping[str, Array] = field(default_factory=dict)
    relative_u: Mapping[str, Array] = field(default_factory=dict)
    """Where a row gives its u as a percentage, that fraction; its `u` is then 0."""
    responses: Mapping[str, Array] = field(default_factory=dict)
    """A column for each replicate, with NaN for one that a row lacks."""

    def take(self, which: NDArray[np.intp]) -> "Rows":
        """Return only these rows."""
        parts = self.values, self.u, self.relative_u, self.responses
        return Rows(*({name: column[which] for name, column in part.items()} for part in parts))


def sources_of(item: Input) -> tuple[Source, ...]:
    """Return an input's sources, a plain u being one without a name."""
    if item.sources or item.u is None or item.basis or item.evaluation:
        source = plain_source(item)
        return (source,) if source else tuple(item.sources)
    return (_bare_source(item.u, item.dof, (_spelling(item.u), _spelling(item.dof))),)


def _spelling(figure: Entry) -> str:
    if isinstance(figure, str):
        return width_for_file(figure)
    return figure.text if isinstance(figure, Typed) else ""


@lru_cache(maxsize=2048)
def _bare_source(u: float | str, dof: float | str | None, _spellings: tuple[str, str]) -> Source:
    """The spellings are for the cache, which could not otherwise tell =2*3 or 6.0 from 6."""
    return Source("", "standard", u=u, dof=dof)


def value_source(item: Input) -> int | None:
    """Return which source gives the input its value, if it states none."""
    giving = [index for index, source in enumerate(item.sources) if KINDS[source.kind].offers_value(source.fields)]
    return giving[0] if giving and item.value is None else None


def source_at(item: Input, index: int) -> tuple[str, Place]:
    """Return what to call a source in a warning, and where it is."""
    if not item.sources:
        return item.name, Place("input", item.name, "u")
    return f"{item.name}, {item.sources[index].name}", Place("input", item.name, "u", index)


def _combine(estimates: list[Estimate]) -> tuple[Real, Real]:
    """Return the u and the dof of an input with these independent sources."""
    if len(estimates) == 1:
        return estimates[0].u, estimates[0].dof
    u: Real = 0.0
    for part in estimates:
        u = np.hypot(u, part.u)
    return u, satterthwaite([(part.u * part.u, part.dof) for part in estimates])


class Inputs:
    """Works out every input that can be, and collects the problems of the others."""

    def __init__(self, budget: Budget, rows: Rows | None = None) -> None:
        self.problems: list[Problem] = []
        self.warnings: list[RowWarning] = []
        self.line_problems: dict[str, Problem] = {}
        """Why a line has no fit. It is a problem of the budget only if an input is read off that line."""
        self.rows = rows or Rows()
        with np.errstate(all="ignore"):
            self.fits = {line.name: self._fit(line) for line in budget.lines}
            self._check_names(budget)
            self.values: dict[str, Real] = {}
            for item in budget.inputs:
                self.values[item.name] = self._value(item)
            self.quantities = [self._quantity(item) for item in budget.inputs]

    def given(self, item: Input, source: Source) -> SourceContext:
        """Return all that a source's kind needs to work it out."""
        value = self.values.get(item.name, math.nan)
        responses = self.rows.responses.get(item.name)
        kind = KINDS[source.kind]
        return SourceContext(kind, source.fields, self.fits, item.unit, value, self.values, responses, item.name)

    def _fit(self, line: Line) -> Fit | None:
        where = _("Line {name}").format(name=line.name)
        try:
            return fit(line)
        except FieldError as error:
            labels = {**KNOWN, "excluded": _(EXCLUSION["excluded"])}
            message = located(f"{where}, {labels.get(error.field, error.field)}", error)
            if not (line.x or line.y):
                message = located(where, _("Type or paste its standards, on the Calibration page."))
            self.line_problems[line.name] = Problem(message, Place("line", line.name, error.field))
            return None

    def _check_names(self, budget: Budget) -> None:
        for name, count in Counter(item.name for item in budget.inputs).items():
            if count > 1 or not _is_name(name):
                self.problems.append(Problem(bad_name(name, count > 1), Place("input", name, "name")))
        for name, count in Counter(line.name for line in budget.lines).items():
            if count > 1:
                self.problems.append(Problem(bad_name(name, True), Place("line", name)))

    def _add_problem(self, item: Input, index: int | None, error: FieldError) -> None:
        """Record a field's error as a problem, named for its input and source."""
        labels = {"value": _("Value"), "u": "u(x)", "dof": _("Degrees of freedom")}
        where = [item.name]
        if index is not None and item.sources:
            labels = {field.key: _(field.label) for field in KINDS[item.sources[index].kind].fields}
            where.append(item.sources[index].name)
        label = labels.get(error.field, "")
        if not label.endswith("?"):  # a question names no place, and the message puts it again
            where.append(label)
        place = Place("input", item.name, error.field, index if item.sources else None)
        problem = Problem(located(", ".join(dict.fromkeys(filter(None, where))), error), place)
        if index is not None and error.field == "line":
            problem = self.line_problems.get(str(item.sources[index].fields.get("line")), problem)
        if problem not in self.problems:
            self.problems.append(problem)

    def _value(self, item: Input) -> Real:
        if item.name in self.rows.values:
            return self.rows.values[item.name]
        index = value_source(item)
        try:
            if index is not None:
                context = self.given(item, item.sources[index])
                return context.kind.value(context)
            if isinstance(item.value, str) and (message := misspelt_distribution(item.value)):
                raise FieldError("value", message)
            if item.value is not None:
                return checked("value", item.value)
            self.problems.append(
                Problem(_("{name} needs a value.").format(name=item.name), Place("input", item.name, "value"))
            )
        except FieldError as error:
            self._add_problem(item, index, error)
        return math.nan

    def _quantity(self, item: Input) -> Quantity:
        if item.name in self.rows.u:
            return self._quantity_from_rows(item)
        value = self.values[item.name]
        estimates = tuple(self._estimate(item, index, source) for index, source in enumerate(sources_of(item)))
        sound = [part for part in estimates if part]
        if not self._is_coherent(item, sound) or len(sound) < len(estimates):
            return Quantity(item.name, value, math.nan, math.nan, estimates)
        u, dof = _combine(sound)
        return Quantity(item.name, value, u, dof, estimates)

    def _quantity_from_rows(self, item: Input) -> Quantity:
        """Return an input whose u the rows of a batch state."""
        value = self.values[item.name]
        u = self.rows.u[item.name] + self.rows.relative_u.get(item.name, 0.0) * np.abs(value)
        dof = item.dof if isinstance(item.dof, float) else math.inf
        return Quantity(item.name, value, u, dof, (Estimate(u, dof),))

    def _is_coherent(self, item: Input, estimates: list[Estimate]) -> bool:
        """Tell whether an input's u, dof and sources fit together, and record a problem if not."""
        names = [source.name for source in item.sources]
        keys = [term.key for part in estimates for term in part.terms if term.key]
        if item.sources and (item.u is not None or item.dof is not None):
            error = FieldError("u", _("It has both a plain u or dof and sources; keep one of the two."))
        elif "" in names or len(set(names)) < len(names):
            error = FieldError("u", _("Each of its sources needs a name of its own."))
        elif len(set(keys)) < len(keys):
            error = FieldError("u", _("Two of its sources share their errors; make them two inputs."))
        elif item.u is None and item.dof is not None:
            error = FieldError("u", _("It has degrees of freedom but no u."))
        else:
            return True
        self._add_problem(item, None, error)
        return False

    def _estimate(self, item: Input, index: int, source: Source) -> Estimate | None:
        context = self.given(item, source)
        unknown = isinstance(context.value, float) and math.isnan(context.value)
        try:
            # Without a value, check the source at 1: its own problems show, and a percentage yields no figure.
            estimated = estimate(replace(context, value=1.0) if unknown else context)
            if unknown and not np.array_equal(estimated.u, estimate(replace(context, value=2.0)).u):
                return None
        except FieldError as error:
            self._add_problem(item, index, error)
            return None
        self.warnings += [warning.about(*source_at(item, index)) for warning in estimated.warnings]
        return estimated


_is_name = lru_cache(maxsize=2048)(is_name)
