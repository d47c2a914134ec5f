"""The budget record: immutable values. docs/file-format.md describes each field.

A half-typed budget is still a budget. A number that cannot be read is kept as its text, and
`evaluate` says what is wrong with it.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..basics.language import N_, _
from ..basics.numerals import Entry
from ..model.arithmetic import number_entry
from ..model.parser import parse_model
from ..sources import KINDS
from ..sources.calibration.line import Line
from ..sources.measured import in_unit, units_in
from ..sources.source import Source, unit_of_value, with_figures_in
from ..sources.widths import fraction_entry, width_entry
from .written_inputs import fields_of_u, fields_of_value

__all__ = [
    "Budget",
    "Correlation",
    "Coverage",
    "Decision",
    "Input",
    "Line",
    "MonteCarlo",
    "NaturalLimit",
    "Report",
    "Result",
    "Source",
    "WorkingRange",
]

METHODS = {"kragten": N_("Kragten"), "central": N_("Central differences"), "first_order": N_("First-order derivatives")}
ROUNDINGS = {"nearest": N_("to the nearest"), "up": N_("upwards")}
INTERVALS = {"plus_minus": N_("± U"), "factor": N_("×/ a factor")}
RULES = {
    "simple": N_("Simple acceptance"),
    "guard_band": N_("Guard band of r × U"),
    "probability": N_("Limit on the specific risk"),
    "rss": N_("Root sum square"),
    "rp10": N_("NCSL RP-10"),
}
DETAILS = {
    "title": N_("Title"),
    "laboratory": N_("Laboratory"),
    "document": N_("Document no."),
    "revision": N_("Revision"),
    "analyst": N_("Analyst"),
    "date": N_("Date"),
    "reference": N_("Reference"),
    "notes": N_("Notes"),
}

# No file can hold these, and no reader can see them.
_UNPRINTABLE = dict.fromkeys([*range(9), 11, 12, *range(14, 32), 127, *range(0xD800, 0xE000), 0xFFFE, 0xFFFF])


def _tidy(record: object, read: Callable[[Any], object], *keys: str) -> None:
    for key in keys:
        object.__setattr__(record, key, read(getattr(record, key)))


def _text(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_UNPRINTABLE).replace("\r\n", "\n").replace("\r", "\n")).strip()


def _word(text: str) -> str:
    return _text(text).lower()


def _model(text: str) -> str:
    return "\n".join(line.strip() for line in _text(text).split("\n"))


def _unit_in(given: Entry) -> str:
    return next(units_in([[given]]), "")


def _unsigned(given: Entry, signs: str) -> Entry:
    """A limit may be typed as a specification writes it: ≤ 125."""
    if isinstance(given, str) and not re.match(r"\s*=(?![<>])", given):
        return number_entry(given.lstrip(signs) or given)
    return number_entry(given)


def _tidy_limits(record: object) -> None:
    _tidy(record, lambda lower: _unsigned(lower, "≥>= "), "lower")
    _tidy(record, lambda upper: _unsigned(upper, "≤<= "), "upper")


@dataclass(frozen=True)
class Input:
    name: str
    value: Entry = None
    u: Entry = None
    """Short for one `standard` source. With neither `u` nor `sources`, the input is exact."""
    unit: str = ""
    description: str = ""
    dof: Entry = None
    sources: Sequence[Source] = ()
    cell: str = ""
    """The spreadsheet cell that it was imported from."""

    def __post_init__(self) -> None:
        _tidy(self, _text, "name", "unit", "description", "cell")
        _tidy(self, number_entry, "value")
        _tidy(self, tuple, "sources")
        _tidy(self, lambda dof: None if str(dof).strip() in ("inf", "∞") else number_entry(dof), "dof")
        _tidy(self, width_entry, "u")
        self._spread_written()
        offered = (unit_of_value(s) for s in self.sources if self.value is None or KINDS[s.kind].fixed_unit)
        _tidy(self, lambda unit: unit or _unit_in(self.value) or next(filter(None, offered), ""), "unit")
        _tidy(self, lambda value: in_unit(value, self.unit), "value")
        _tidy(self, lambda sources: tuple(with_figures_in(source, self.unit) for source in sources), "sources")

    def _spread_written(self) -> None:
        """Put the parts of `12.5 ± 0.4 mg, k = 2` in their own fields, unless those are taken."""
        fields = {}
        if isinstance(self.value, str) and self.u is None and not self.sources:
            fields = fields_of_value(self.value, self.unit, self.dof)
        elif isinstance(self.u, str) and not self.sources:
            fields = fields_of_u(self.u, self.dof)
        for key, value in fields.items():
            object.__setattr__(self, key, value)


@dataclass(frozen=True)
class Decision:
    rule: str = "simple"
    lower: Entry = None
    upper: Entry = None
    r: Entry = None
    risk: Entry = None
    decimals: Entry = None
    """The result is rounded to so many decimals before it is judged."""

    def __post_init__(self) -> None:
        _tidy(self, _word, "rule")
        _tidy_limits(self)
        _tidy(self, number_entry, "r", "decimals")
        _tidy(self, fraction_entry, "risk")


@dataclass(frozen=True)
class NaturalLimit:
    lower: Entry = None
    upper: Entry = None

    def __post_init__(self) -> None:
        _tidy_limits(self)


@dataclass(frozen=True)
class Result:
    """A line of the model that is reported."""

    name: str
    unit: str = ""
    description: str = ""
    decision: Decision | None = None
    natural_limit: NaturalLimit | None = None
    reporting_limit: Entry = None
    """Below it, the result is stated as “< limit”."""
    interval: str = "plus_minus"
    """Or "factor": from y/F to y × F, with the uncertainty factor F."""

    def __post_init__(self) -> None:
        _tidy(self, _text, "name", "unit", "description")
        _tidy(self, lambda limit: None if limit == NaturalLimit() else limit, "natural_limit")
        ends = [end for own in (self.decision, self.natural_limit) if own for end in (own.lower, own.upper)]
        _tidy(self, lambda interval: _word(interval) or "plus_minus", "interval")
        _tidy(self, lambda limit: _unsigned(limit, "< "), "reporting_limit")
        offered = map(_unit_in, [*ends, self.reporting_limit])
        _tidy(self, lambda unit: unit or next(filter(None, offered), ""), "unit")
        _tidy(self, lambda limit: in_unit(limit, self.unit), "reporting_limit")
        _tidy(self, self._in_own_unit, "decision", "natural_limit")

    def _in_own_unit(self, limits: Decision | NaturalLimit | None) -> Decision | NaturalLimit | None:
        return limits and replace(
            limits, lower=in_unit(limits.lower, self.unit), upper=in_unit(limits.upper, self.unit)
        )


@dataclass(frozen=True)
class Correlation:
    between: tuple[str, str]
    r: Entry

    def __post_init__(self) -> None:
        _tidy(self, lambda names: tuple(map(_text, names)), "between")
        _tidy(self, number_entry, "r")


@dataclass(frozen=True)
class Coverage:
    """A coverage factor `k` or a level of confidence `p`; with neither, k = 2."""

    k: Entry = None
    p: Entry = None

    def __post_init__(self) -> None:
        _tidy(self, fraction_entry, "p")
        _tidy(self, lambda k: 2.0 if number_entry(k) is None and self.p is None else number_entry(k), "k")


@dataclass(frozen=True)
class Report:
    digits: Entry = 2
    rounding: str = "nearest"

    def __post_init__(self) -> None:
        _tidy(self, lambda digits: 2.0 if number_entry(digits) is None else number_entry(digits), "digits")
        _tidy(self, lambda rounding: _word(rounding) or "nearest", "rounding")


@dataclass(frozen=True)
class MonteCarlo:
    """With no `trials`, the simulation runs until its figures are stable."""

    trials: Entry = None
    seed: Entry = 1

    def __post_init__(self) -> None:
        _tidy(self, number_entry, "trials")
        _tidy(self, lambda seed: 1.0 if number_entry(seed) is None else number_entry(seed), "seed")


@dataclass(frozen=True)
class WorkingRange:
    """The levels of one input at which U is tabulated."""

    input: str = ""
    lower: Entry = None
    upper: Entry = None
    points: Entry = None
    spacing: str = "even"

    def __post_init__(self) -> None:
        _tidy(self, _text, "input")
        _tidy(self, number_entry, "lower", "upper", "points")
        _tidy(self, lambda spacing: _word(spacing) or "even", "spacing")


@dataclass(frozen=True)
class Budget:
    model: str = ""
    inputs: Sequence[Input] = ()
    results: Sequence[Result] = ()
    """With none, the last line of the model is the result."""
    title: str = ""
    analyst: str = ""
    date: str = ""
    reference: str = ""
    notes: str = ""
    method: str = "kragten"
    correlations: Sequence[Correlation] = ()
    lines: Sequence[Line] = ()
    coverage: Coverage = Coverage()
    report: Report = Report()
    monte_carlo: MonteCarlo | None = None
    laboratory: str = ""
    document: str = ""
    revision: str = ""
    working_range: WorkingRange | None = None

    def __post_init__(self) -> None:
        _tidy(self, _model, "model")
        _tidy(self, _text, *DETAILS)
        _tidy(self, lambda method: _word(method) or "kragten", "method")
        _tidy(self, tuple, "inputs", "results", "correlations", "lines")


def results_of(budget: Budget) -> tuple[Result, ...]:
    return tuple(budget.results) or tuple(Result(name) for name in parse_model(budget.model).names[-1:])


def bad_name(name: str, taken: bool) -> str:
    if taken:
        return _("The name {name} is already in use.").format(name=name)
    return _("“{name}” cannot be a name: use letters, digits and _, and start with a letter.").format(name=name)
