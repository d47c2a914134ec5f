"""What a kind of source is given, and what it gives back, in numbers and in spreadsheet formulas."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import ClassVar, Literal, Protocol, cast

import numpy as np

from ..basics.arrays import Array, Flags, Real, ratio
from ..basics.language import N_, _
from ..basics.numerals import Entry
from ..basics.problems import BudgetError, FieldError
from ..basics.row_warnings import RowWarning
from ..basics.unit_labels import is_unit
from ..basics.units import conversion, parse_unit
from ..model.checks import not_an_input
from ..model.numeric import compute, why_undefined
from ..model.tree import PI, names_in
from .calibration.fit import Fit
from .calibration.fit_cells import FitCells
from .derivation import Derivation
from .fields import COUNT, NOT_NEGATIVE, POSITIVE, Field, Rule, Series, Table, Value, checked, numbers
from .shapes import NORMAL, Shape
from .widths import measure, parse_width

DOF = Field("dof", N_("Degrees of freedom"), rule=POSITIVE, optional=True)
RELATIVE_SPREAD = Field("relative", N_("Use only their relative spread"), "flag", default=False, optional=True)
TRACE = (
    Field("certificate", N_("Certificate no."), "text", optional=True),
    Field("valid_until", N_("Valid until"), "text", optional=True),
    Field("entry", N_("Laboratory's entry"), "text", optional=True),
)
"""Where a source came from. They change no figure."""
BASIS = Field("basis", N_("Basis"), "text", optional=True)
EVALUATION = Field("evaluation", N_("Type A or B"), "choice", optional=True, choices=(("A", "A"), ("B", "B")))
"""Type A or B (GUM 4.2 and 4.3), where it is not the one that follows from the kind."""
DESCRIPTIVE = (EVALUATION, BASIS, *TRACE)
"""The fields that change no figure."""
COMMON = (
    Field("times", N_("Times it occurs"), rule=COUNT, optional=True),
    DOF,
    Field(
        "reliability",
        N_("Relative uncertainty of u"),
        rule=Rule(
            lambda x: 1e-9 < x <= 1,
            N_("It must be a fraction from 0 to 1, and is {value}; write 2 % as 0.02."),
            "{0}>1E-9,{0}<=1",
        ),
        optional=True,
        fraction=True,
    ),
    Field("shared", N_("Shared error"), "text", optional=True),
    *DESCRIPTIVE,
)


@dataclass(frozen=True)
class ErrorTerm:
    """Weights on independent unit errors. Terms with one `key` are the same errors."""

    weights: Array
    """One weight per error, along the last axis."""
    key: str = ""
    """Empty for an error that is this source's alone."""
    shape: Shape = NORMAL


@dataclass(frozen=True)
class Estimate:
    """What a source works out: its u, its degrees of freedom, its distribution and what it has to say."""

    u: Real
    dof: float = math.inf
    shape: Shape = NORMAL
    terms: tuple[ErrorTerm, ...] = ()
    """Only for a source that shares errors with others."""
    block: str = ""
    """Sources of one block rest on one estimate of variance, and share its degrees of freedom."""
    stated: Real | None = None
    """The figure that u comes from, in the input's unit: a half-width, a U or an s."""
    divisor: float | None = None
    statistics: dict[str, float | bool] = field(default_factory=dict)
    verdict: str = ""
    warnings: tuple[RowWarning, ...] = ()
    times: int = 1
    offset: Real = 0.0
    """Where the middle of its distribution lies, from the input's value. Only the simulation heeds it."""


@dataclass(frozen=True)
class Advice:
    """A warning about a source, with the changes to its fields that would mend it."""

    warning: RowWarning
    changes: Mapping[str, Mapping[str, object]]
    """The fields to change, by the label of their button."""


@dataclass
class SourceContext:
    """A source's fields, checked as they are asked for, with the budget around them."""

    kind: "Kind"
    fields: Mapping[str, Value]
    lines: Mapping[str, Fit | None]
    unit: str = ""
    value: Real = math.nan
    values: Mapping[str, Real] = field(default_factory=dict)
    responses: Array | None = None
    """In a batch: each row's responses, padded with NaN."""
    name: str = ""
    """The input's name, under which `values` holds its value."""

    def has(self, key: str) -> bool:
        """Return whether a field is filled in."""
        return key in self.fields

    def _raw(self, key: str) -> Value | None:
        return self.fields.get(key, self.kind.field(key).default)

    def number(self, key: str) -> float:
        """Return a field's number, checked against its rule."""
        return checked(key, cast(Entry, self._raw(key)), self.kind.field(key).rule)

    def flag(self, key: str) -> bool:
        """Return whether a flag is set."""
        return bool(self._raw(key))

    def text(self, key: str) -> str:
        """Return a field's text, or the key of the option that is chosen."""
        text = str(self._raw(key) or "")
        declared = self.kind.field(key)
        if declared.choices:
            return declared.choice(text)
        return text

    def wants(self, key: str) -> bool:
        """Return whether the option that a field belongs to is chosen. Under another, the field must be empty."""
        declared = self.kind.field(key)
        assert declared.only_with
        choice, option = declared.only_with
        if self.has(key) and self.text(choice) != option:
            label = _(dict(self.kind.field(choice).choices)[option])
            raise FieldError(key, _("It counts only with the choice “{choice}”.").format(choice=label))
        return self.text(choice) == option

    def series(self, key: str, least: int, gaps: bool = True) -> list[float]:
        """Return the numbers of a series, which must have at least `least` of them."""
        values = numbers(key, cast(Series, self._raw(key) or ()), self.kind.field(key).rule, gaps)
        if least == 1 and not values:
            raise FieldError(key, _("Enter at least one number."))
        if len(values) < least:
            message = _("At least {least} needed; {count} given.")
            raise FieldError(key, message.format(least=least, count=len(values)))
        return values

    def with_gaps(self, key: str) -> Array:
        """Return a series that has been checked, with NaN for an empty cell."""
        cells = cast(Series, self._raw(key) or ())
        return np.array([math.nan if cell == "" else float(cell) for cell in cells])

    def paired(self, first: str, second: str, least: int) -> tuple[list[float], list[float]]:
        """Return two series that must be equally long, and have no gaps."""
        one = self.series(first, least, gaps=False)
        other = self.series(second, least, gaps=False)
        if len(one) != len(other):
            message = _("“{first}” and “{second}” must be equally long, and have {one} and {other} numbers.")
            labels = {"first": _(self.kind.field(first).label), "second": _(self.kind.field(second).label)}
            raise FieldError(second, message.format(one=len(one), other=len(other), **labels))
        return one, other

    def table(self, key: str) -> Table:
        """Return the rows of a table, unchecked."""
        return cast(Table, self._raw(key) or ())

    def either(self, *ways: tuple[str, ...]) -> str:
        """Return the first key of the one group of fields that is filled in, or of the first group if none is."""
        filled = [way for way in ways if any(map(self.has, way))]
        if len(filled) > 1:
            labels = [_(self.kind.field(way[0]).label) for way in filled]
            raise FieldError(
                filled[1][0], _("Give either “{one}” or “{other}”.").format(one=labels[0], other=labels[1])
            )
        return (filled or ways)[0][0]

    def width(self, key: str) -> Real:
        """Return a width in the input's unit. In a batch, a row whose width is impossible gets NaN."""
        raw = cast(Entry, self._raw(key))
        try:
            width = self._spelled_width(raw) if isinstance(raw, str) else raw
        except BudgetError as error:
            raise FieldError(key, str(error)) from None
        if isinstance(width, np.ndarray) and width.ndim:
            return np.where(width >= 0, width, np.nan)
        return checked(key, None if width is None else float(width), NOT_NEGATIVE)

    def _spelled_width(self, text: str) -> Real:
        """Return a width that is a text: a percentage, a number with a unit, or a formula."""
        if measured := measure(text):
            number = checked("", measured.number, NOT_NEGATIVE)
            if measured.unit == "%":
                return number / 100 * np.abs(self.value)
            return number * _conversion_of_width(measured.unit, self.unit)
        return self._computed_width(text)

    def _computed_width(self, text: str) -> Real:
        """Return a width that is a formula of the inputs."""
        tree = parse_width(text)
        for use in names_in(tree):
            if use.name not in self.values and use.name not in PI:
                raise BudgetError(not_an_input(use.name, self.values))
            if np.ndim(self.values.get(use.name, 0.0)) == 0 and np.isnan(self.values.get(use.name, 0.0)):
                raise BudgetError(_("{name} needs a value.").format(name=use.name))
        width = compute(tree, self.values)
        if np.ndim(width) == 0 and np.isnan(width):
            raise BudgetError(_("It cannot be computed: {cause}.").format(cause=why_undefined(tree, self.values)))
        return width


class Cells(Protocol):
    """Where a source's fields stand in the workbook, and room for its working."""

    context: SourceContext
    value: str
    unit: str

    def __getitem__(self, key: str) -> str:
        """Return a field's cell or range. A width comes in the input's unit, and a flag as a condition."""

    def chose(self, key: str, option: str) -> str:
        """Return the condition that a choice is this option.

        If no formula asks about a choice or a flag, changing it ends the statement.
        """

    def require(self, *conditions: str) -> None:
        """Add conditions for what the program would refuse, and the formulas would take without an error."""

    def hold(self, *conditions: str) -> None:
        """Add conditions that the formulas were built from. If one fails, the statement gives way."""

    def complete(self, key: str) -> str:
        """Return the range of a series or table, and require that none of its cells is empty."""

    def derive(self, label: str, formula: str) -> str:
        """Add a labelled row of working, and give its cell."""

    def per_row(self, key: str, label: str, formula: Callable[[list[str]], str], *earlier: str) -> str:
        """Add a column beside the data, and give its range.

        Each formula is made from its row's cells: those of the `earlier` columns, or else the data from this field on.
        """

    def cell(self, key: str, row: int, column: int) -> str:
        """Return one cell of a table."""

    def column(self, key: str, column: int) -> str:
        """Return the range of one column of a table, which `per_row` takes too."""

    def line(self, name: str) -> FitCells:
        """Return the cells of a calibration line's fit."""


@dataclass(frozen=True)
class Formulas:
    """The spreadsheet formulas for the figures of an `Estimate`, each without its equals sign."""

    u: str
    """Empty where it is `stated` over `divisor`."""
    dof: str | None = None
    """None for infinite."""
    value: str | None = None
    shared: Mapping[str, str] = field(default_factory=dict)
    """For each key of `Estimate.terms`, an expression for the weights."""
    stated: str = ""
    divisor: str = ""


class MenuGroup(Enum):
    """The headings under which the kinds are offered, in their order."""

    STATED = N_("A stated figure, for this input")
    OTHER_STATED = N_("Other stated figures")
    DATA = N_("Your own data, for this input")
    PRECISION = N_("Precision studies")
    SAMPLING = N_("Sampling studies")
    BIAS = N_("Bias studies")


class Kind(ABC):
    """A kind of source: its fields, its estimate and its formulas.

    The rest of the program never asks for a kind by its key. It reads the attributes and methods declared here.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    menu_label: ClassVar[str]
    """What the chemist has in hand, in their words."""
    distribution_label: ClassVar[str]
    """The distribution and divisor, or the method, as a course names them."""
    specific_fields: ClassVar[tuple[Field, ...]]
    always_relative: ClassVar[bool] = False
    gives_value: ClassVar[bool] = False
    sign: ClassVar[str] = "s ="
    """What stands before its stated figure in the budget table."""

    menu_group: ClassVar[MenuGroup | None] = MenuGroup.OTHER_STATED
    """None for a kind that is offered only as a factor of the whole result."""
    menu_order: ClassVar[int] = 99
    """Its place in that group."""
    chart: ClassVar[Literal["", "groups", "level"]] = ""
    """The plot that shows its data, if any."""
    row_label: ClassVar[str] = N_("Row")
    """What one row of its data is called in that plot."""

    starting_fields: ClassVar[Mapping[str, object]] = {}
    """What a source that is added in the window starts with, where that differs from a file's defaults."""

    is_statistical: ClassVar[bool] = False
    """Whether its u comes from the statistics of a series of observations, which is type A (GUM 4.2)."""
    is_plain_u: ClassVar[bool] = False
    """Whether it states u itself, as an input with no sources does."""
    states_width: ClassVar[bool] = False
    """Whether its first field is the figure that the budget table shows as stated."""
    has_free_distribution: ClassVar[bool] = False
    """Whether that width could as well be given another distribution."""
    k_field: ClassVar[str] = ""
    """The field whose coverage factor divides the stated width, if any."""
    fixed_unit: ClassVar[str] = ""
    """The unit of the value that it gives, if that is always the same."""
    holds_readings: ClassVar[bool] = False
    """Whether its `values` are plain repeated readings of the input."""
    has_open_lists: ClassVar[bool] = False
    """Whether its formulas pass over the empty rows of its lists."""
    reads_line: ClassVar[bool] = False
    """Whether it rests on the calibration line that its field `line` names."""
    knows_shared_errors: ClassVar[bool] = False
    """Whether it works out for itself which errors it shares with other sources."""
    tests_bias: ClassVar[bool] = False
    """Whether it tests a bias, which is left out of its u."""
    counts_bias: ClassVar[bool] = False
    """Whether a bias is a part of its u."""
    is_recovery: ClassVar[bool] = False
    """Whether its field `mean` is a recovery, so that its bias is a factor and no difference."""

    @property
    def fields(self) -> tuple[Field, ...]:
        """Its specific fields, then those that every kind has."""
        return self.specific_fields + COMMON

    def field(self, key: str) -> Field:
        """Return the declared field with this key."""
        return next(field for field in self.fields if field.key == key)

    def gathered(self, fields: dict[str, object]) -> dict[str, object]:
        """Return the fields that a file or a program gave, in the shape that is declared."""
        return fields

    def completed(self, changes: Mapping[str, object]) -> dict[str, object]:
        """Return the fields as they were typed, with what one of them says about another."""
        return dict(changes)

    def fields_from_value(self, value: object, unit: str) -> Mapping[str, object]:
        """Return the fields that a new source can take from the value which its input has already."""
        return {}

    def fitted_to(self, unit: str, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Return the fields that must change on an input in this unit, besides those that are converted to it."""
        return {}

    def written(self, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Return the fields in the shape that a text file holds. This undoes `gathered`."""
        return fields

    def usual_evaluation(self, fields: Mapping[str, Value]) -> str:
        """Return the type, "A" or "B", of a source with these fields that states none."""
        return "A" if self.is_statistical else "B"

    def evaluation(self, fields: Mapping[str, Value]) -> str:
        """Return the type, "A" or "B", of a source with these fields."""
        return str(fields.get(EVALUATION.key) or self.usual_evaluation(fields))

    def is_relative(self, fields: Mapping[str, Value]) -> bool:
        """Return whether the unit of its figures cancels."""
        flags = (flag for flag in self.specific_fields if flag.key in ("relative", "log"))
        return self.always_relative or any(fields.get(flag.key, flag.default) for flag in flags)

    def can_grow(self, context: SourceContext) -> bool:
        """Return whether a workbook can offer empty rows under this source's lists."""
        return self.has_open_lists

    def offers_value(self, fields: Mapping[str, Value]) -> bool:
        """Return whether a source with these fields can give the input its value."""
        return self.gives_value

    def value(self, context: SourceContext) -> Real:
        """Return the input's value, for kinds that give one."""
        raise NotImplementedError

    def pinned_fields(self, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Return the fields that write down what it would otherwise look up in a table."""
        return {}

    def is_of_another_size(self, context: SourceContext) -> Flags:
        """Return whether the typed value, if not 0, is over twice or under half what the data give."""
        size = ratio(context.value, self.value(context), np.inf)
        return np.not_equal(context.value, 0) & ((size > 2) | (size < 0.5))

    def check_typed_value(self, context: SourceContext, u: Real) -> tuple[str, Flags]:
        """Return a warning about a typed value that does not suit the data, and the rows in which it is due.

        In the text, {typed} stands for the typed value and {own} for the one that the source gives.
        """
        message = _("These data lie near {own}, but the value is {typed}, and their spread is used as it stands.")
        return message, self.is_of_another_size(context)

    def offer_relative_spread(self, context: SourceContext) -> tuple[str, Mapping[str, object]] | None:
        """Return the label and the fields of a change that uses only the data's relative spread, if it has one."""
        if RELATIVE_SPREAD not in self.specific_fields:
            return None
        return _("Use their relative spread"), {"relative": True}

    def advise(self, context: SourceContext) -> Advice | None:
        """Return a warning about a source that has an estimate, if other fields would serve it better."""
        return None

    @abstractmethod
    def estimate(self, context: SourceContext) -> Estimate:
        """Return u and its degrees of freedom, or raise a FieldError that names the field at fault."""

    @abstractmethod
    def derivation(self, context: SourceContext) -> Derivation:
        """Return the formula that `estimate` applies to these fields, and its clause. No figure need be typed yet."""

    @abstractmethod
    def formulas(self, cells: Cells) -> Formulas:
        """Write the rows of working into `cells`, and return the formulas that match `estimate`."""


class ValueKind(Kind):
    """A kind that is there to give the value, so that any other typed value is worth a warning."""

    gives_value = True

    def check_typed_value(self, context: SourceContext, u: Real) -> tuple[str, Flags]:
        """Warn of a typed value that is more than half of u from the source's."""
        message = _(
            "The typed value {typed} is used, but this source gives {own}. Clear the value to use the source's."
        )
        return message, np.abs(self.value(context) - context.value) > 0.5 * u


def t_test_rows(cells: Cells, difference: str, u: str, dof: str) -> None:
    """Add the rows of `statistics.t_test` to the workbook."""
    t = cells.derive("t", f'IF({u}=0,"—",ABS({difference})/({u}))')
    critical = cells.derive(_("95 % limit"), f"TINV(0.05,{dof})")
    cells.derive(_("Significant"), f'IF(ISNUMBER({t}),IF({t}>{critical},"{_("yes")}","{_("no")}"),"—")')


def _conversion_of_width(word: str, unit: str) -> float:
    """Return the factor from the word after a width to the input's unit. An unknown word is not called a unit."""
    try:
        return conversion(word, unit)
    except BudgetError:
        if is_unit(word) or parse_unit(word):
            raise
        message = _("“{word}” is not understood: it is neither a distribution nor a unit that fits this input.")
        raise BudgetError(message.format(word=word[:60])) from None
