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
from .verification import Verification, columns_of, rounds_in_unit
from .written_inputs import fields_of_u, fields_of_value

__all__ = [
    "Approval",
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
    "Verification",
    "WorkingRange",
]

METHODS = {"kragten": N_("Kragten"), "central": N_("Central differences"), "first_order": N_("First-order derivatives")}
ROUNDINGS = {"nearest": N_("to the nearest"), "up": N_("upwards")}
INTERVALS = {"plus_minus": N_("± U"), "factor": N_("×/ a factor"), "simulated": N_("The simulated interval")}
RULES = {
    "simple": N_("Simple acceptance"),
    "guarded_acceptance": N_("Guarded acceptance"),
    "guarded_rejection": N_("Guarded rejection"),
    "guard_band": N_("Guard band of r × U"),
    "probability": N_("Limit on the specific risk"),
    "rss": N_("Root sum square"),
    "rp10": N_("NCSL RP-10"),
}
TIES = {"away": N_("away from zero"), "even": N_("to the even digit")}
DETAILS = {
    "title": N_("Title"),
    "laboratory": N_("Laboratory"),
    "document": N_("Document no."),
    "revision": N_("Revision"),
    "procedure": N_("Procedure"),
    "matrix": N_("Matrix"),
    "analyst": N_("Analyst"),
    "date": N_("Date"),
    "reference": N_("Reference"),
    "notes": N_("Notes"),
}

# No file can hold these, and no reader can see them.
_UNPRINTABLE = dict.fromkeys([*range(9), 11, 12, *range(14, 32), 127, *range(0xD800, 0xE000), 0xFFFE, 0xFFFF])


def _tidy(record: object, read: Callable[[Any], object], *keys: str) -> None:
    """Pass these fields of a frozen record through `read`."""
    for key in keys:
        object.__setattr__(record, key, read(getattr(record, key)))


def clean_text(text: str) -> str:
    """Return a text as the record holds it: composed, printable, and without spaces around it."""
    return unicodedata.normalize("NFC", text.translate(_UNPRINTABLE).replace("\r\n", "\n").replace("\r", "\n")).strip()


def _word(text: str) -> str:
    return clean_text(text).lower()


def _model(text: str) -> str:
    return "\n".join(line.strip() for line in clean_text(text).split("\n"))


def _unit_in(entry: Entry) -> str:
    """Return the unit typed after a number, or ""."""
    return next(units_in([[entry]]), "")


def _unsigned(entry: Entry, signs: str) -> Entry:
    """Return a limit without its sign. It may be typed as a specification writes it: ≤ 125."""
    if isinstance(entry, str) and not re.match(r"\s*=(?![<>])", entry):
        return number_entry(entry.lstrip(signs) or entry)
    return number_entry(entry)


def _number_or(default: float) -> Callable[[Entry], Entry]:
    """Return a reader of numbers that gives `default` for a blank."""

    def read(entry: Entry) -> Entry:
        number = number_entry(entry)
        return default if number is None else number

    return read


def _dof(entry: Entry) -> Entry:
    if str(entry).strip() in ("inf", "∞"):
        return None
    return number_entry(entry)


def _tidy_limits(record: object) -> None:
    _tidy(record, lambda lower: _unsigned(lower, "≥>= "), "lower")
    _tidy(record, lambda upper: _unsigned(upper, "≤<= "), "upper")


@dataclass(frozen=True)
class Input:
    """An input quantity of the model, with its value and its uncertainty.

    A number may be given as text, as it would be typed: "0,05", "0.5 %" or "=2*0.03".

    Attributes:
        name: Its name in the model.
        value: Its estimate. It may be left out where a source gives it, as a list of readings does.
        u: Its standard uncertainty, short for one `standard` source. With neither `u` nor `sources`, it is exact.
        unit: The label of its unit. Kragten does not convert units in the model.
        description: What it is, in words.
        dof: The degrees of freedom of `u`. None means infinitely many.
        sources: Its sources of uncertainty, in place of `u` and `dof`.
        cell: The spreadsheet cell that it was imported from.
        basis: Where the figure `u` comes from, in words. With `sources`, it goes to each that has no basis.
        evaluation: "A" if `u` comes from the statistics of observations (GUM 4.2). Otherwise it is of type B.

    Example:
        >>> mass = Input("m", "100.28 mg", u=0.05)
        >>> mass.value, mass.unit
        (100.28, 'mg')
    """

    name: str
    value: Entry = None
    u: Entry = None
    unit: str = ""
    description: str = ""
    dof: Entry = None
    sources: Sequence[Source] = ()
    cell: str = ""
    basis: str = ""
    evaluation: str = ""

    def __post_init__(self) -> None:
        _tidy(self, clean_text, "name", "unit", "description", "cell", "basis")
        _tidy(self, lambda letter: clean_text(letter).upper(), "evaluation")
        _tidy(self, number_entry, "value")
        _tidy(self, tuple, "sources")
        _tidy(self, _dof, "dof")
        _tidy(self, width_entry, "u")
        self._spread_written()
        self._hand_down_basis()
        offered = (unit_of_value(s) for s in self.sources if self.value is None or KINDS[s.kind].fixed_unit)
        _tidy(self, lambda unit: unit or _unit_in(self.value) or next(filter(None, offered), ""), "unit")
        _tidy(self, lambda value: in_unit(value, self.unit), "value")
        _tidy(self, lambda sources: tuple(with_figures_in(source, self.unit) for source in sources), "sources")

    def _spread_written(self) -> None:
        """Put the parts of `12.5 ± 0.4 mg, k = 2` in their limits fields, unless those are taken."""
        fields = {}
        if isinstance(self.value, str) and self.u is None and not self.sources:
            fields = fields_of_value(self.value, self.unit, self.dof)
        elif isinstance(self.u, str) and not self.sources:
            fields = fields_of_u(self.u, self.dof)
        for key, value in fields.items():
            object.__setattr__(self, key, value)

    def _hand_down_basis(self) -> None:
        """Move `basis` and `evaluation` to the sources, if there are any. Type B is what a plain u is anyway."""
        stated = {key: getattr(self, key) for key in ("basis", "evaluation") if getattr(self, key)}
        if stated and self.sources:
            sources = tuple(source.with_changes(stated | source.fields) for source in self.sources)
            object.__setattr__(self, "sources", sources)
            object.__setattr__(self, "basis", "")
        if self.sources or self.evaluation == "B":
            object.__setattr__(self, "evaluation", "")


def plain_source(item: Input, name: str = "") -> Source | None:
    """Return the source that an input's plain u is short for, or None if it has none.

    A basis or a type with no u is a source whose figure is still to be typed.
    """
    if item.sources or (item.u is None and not item.basis and not item.evaluation):
        return None
    return Source(name, "standard", u=item.u, dof=item.dof, basis=item.basis, evaluation=item.evaluation)


@dataclass(frozen=True)
class Decision:
    """The limits of a specification, and the rule by which a result is judged against them.

    Attributes:
        rule: "simple", "guarded_acceptance", "guarded_rejection", "probability", "rss" or "rp10". "guard_band" is
            guarded acceptance, or guarded rejection if its r is negative.
        lower: The lower limit, if there is one.
        upper: The upper limit, if there is one.
        r: The width of a guard band, as a multiple of U. It is 1 if none is given.
        risk: For "probability", the largest specific risk that is accepted.
        decimals: The result is rounded to so many decimals before it is judged.
        ties: Where a half goes in that rounding: "away" from zero, or to the "even" digit (ASTM E29).
        outcomes: 2, or 4 to add ILAC G8's conditional pass and conditional fail to guarded acceptance.
        specification: Where the limits come from (ISO/IEC 17025, 7.8.6.2).

    Example:
        >>> Decision("guarded_acceptance", upper="≤ 125", r=1).upper
        125.0
    """

    rule: str = "simple"
    lower: Entry = None
    upper: Entry = None
    r: Entry = None
    risk: Entry = None
    decimals: Entry = None
    ties: str = "away"
    outcomes: Entry = 2
    specification: str = ""

    def __post_init__(self) -> None:
        _tidy(self, _word, "rule")
        _tidy_limits(self)
        _tidy(self, number_entry, "r", "decimals")
        _tidy(self, fraction_entry, "risk")
        _tidy(self, lambda ties: _word(ties) or "away", "ties")
        _tidy(self, _number_or(2.0), "outcomes")
        _tidy(self, clean_text, "specification")


@dataclass(frozen=True)
class NaturalLimit:
    """The bounds that the true value cannot pass, such as 0 for a concentration or 100 % for a purity.

    Attributes:
        lower: The lower bound, if there is one.
        upper: The upper bound, if there is one.

    Example:
        >>> NaturalLimit(lower=0)
        NaturalLimit(lower=0.0, upper=None)
    """

    lower: Entry = None
    upper: Entry = None

    def __post_init__(self) -> None:
        _tidy_limits(self)


@dataclass(frozen=True)
class Result:
    """A line of the model that is reported.

    Attributes:
        name: The name of the line.
        unit: The label of its unit.
        description: What it is, in words.
        decision: The limits and the rule by which it is judged.
        natural_limit: The bounds that its true value cannot pass.
        reporting_limit: Below this, the result is stated as “< limit”.
        verification: The proficiency rounds against which its u is checked.
        interval: "plus_minus" for y ± U; "factor" for y/F to y × F, with the uncertainty factor F; or "simulated"
            for the limits that a Monte Carlo run gives.

    Example:
        >>> Result("c", "mg/L", decision=Decision(upper=125)).decision.rule
        'simple'
    """

    name: str
    unit: str = ""
    description: str = ""
    decision: Decision | None = None
    natural_limit: NaturalLimit | None = None
    reporting_limit: Entry = None
    interval: str = "plus_minus"
    verification: Verification | None = None

    def __post_init__(self) -> None:
        _tidy(self, clean_text, "name", "unit", "description")
        _tidy(self, lambda limit: None if limit == NaturalLimit() else limit, "natural_limit")
        ends = [end for limits in (self.decision, self.natural_limit) if limits for end in (limits.lower, limits.upper)]
        _tidy(self, lambda interval: _word(interval) or "plus_minus", "interval")
        _tidy(self, lambda limit: _unsigned(limit, "< "), "reporting_limit")
        rounds = columns_of(self.verification or Verification())
        offered = units_in([ends, [self.reporting_limit], *rounds])
        _tidy(self, lambda unit: unit or next(filter(None, offered), ""), "unit")
        _tidy(self, lambda limit: in_unit(limit, self.unit), "reporting_limit")
        _tidy(self, self._in_result_unit, "decision", "natural_limit")
        _tidy(self, lambda rounds: rounds and rounds_in_unit(rounds, self.unit), "verification")

    def _in_result_unit(self, limits: Decision | NaturalLimit | None) -> Decision | NaturalLimit | None:
        if limits is None:
            return None
        return replace(limits, lower=in_unit(limits.lower, self.unit), upper=in_unit(limits.upper, self.unit))


@dataclass(frozen=True)
class Correlation:
    """A stated correlation between two inputs (GUM 5.2.2).

    Attributes:
        between: The names of the two inputs.
        r: The correlation coefficient, from −1 to 1.

    Example:
        >>> Correlation(("gross", "tare"), "0,8").r
        0.8
    """

    between: tuple[str, str]
    r: Entry

    def __post_init__(self) -> None:
        _tidy(self, lambda names: tuple(map(clean_text, names)), "between")
        _tidy(self, number_entry, "r")


@dataclass(frozen=True)
class Coverage:
    """How the expanded uncertainty U follows from u. With neither field, k = 2.

    Attributes:
        k: A fixed coverage factor.
        p: A level of confidence. Then k is Student's t at the effective degrees of freedom (GUM G.4.1).

    Example:
        >>> Coverage().k
        2.0
        >>> Coverage(p="95 %").p
        0.95
    """

    k: Entry = None
    p: Entry = None

    def __post_init__(self) -> None:
        _tidy(self, fraction_entry, "p")
        _tidy(self, _number_or(2.0) if self.p is None else number_entry, "k")


@dataclass(frozen=True)
class Report:
    """How U is rounded in the statement of a result.

    Attributes:
        digits: The significant digits of U.
        rounding: "nearest", or "up" to round U upwards.

    Example:
        >>> Report(rounding="up")
        Report(digits=2.0, rounding='up')
    """

    digits: Entry = 2
    rounding: str = "nearest"

    def __post_init__(self) -> None:
        _tidy(self, _number_or(2.0), "digits")
        _tidy(self, lambda rounding: _word(rounding) or "nearest", "rounding")


@dataclass(frozen=True)
class MonteCarlo:
    """The settings of the Monte Carlo simulation (JCGM 101).

    Attributes:
        trials: The number of trials. With None, the simulation runs until its figures are stable.
        seed: The seed of the random numbers. One seed always gives the same figures.

    Example:
        >>> MonteCarlo(trials=100_000)
        MonteCarlo(trials=100000.0, seed=1.0)
    """

    trials: Entry = None
    seed: Entry = 1

    def __post_init__(self) -> None:
        _tidy(self, number_entry, "trials")
        _tidy(self, _number_or(1.0), "seed")


@dataclass(frozen=True)
class WorkingRange:
    """The levels of one input at which U is tabulated.

    Attributes:
        input: The name of the input that is varied.
        lower: Its lowest level.
        upper: Its highest level.
        points: The number of levels.
        spacing: "even", or "ratio" for levels in a constant ratio.

    Example:
        >>> WorkingRange("c0", 0.1, 10, points=5).spacing
        'even'
    """

    input: str = ""
    lower: Entry = None
    upper: Entry = None
    points: Entry = None
    spacing: str = "even"

    def __post_init__(self) -> None:
        _tidy(self, clean_text, "input")
        _tidy(self, number_entry, "lower", "upper", "points")
        _tidy(self, lambda spacing: _word(spacing) or "even", "spacing")


@dataclass(frozen=True)
class Approval:
    """Who approved a budget, and for which entries. It is a note in the record, and no signature.

    Attributes:
        by: The name of the person who approved it.
        date: When they did.
        fingerprint: The budget's fingerprint at that time. The approval stands only while the budget still has it.

    Example:
        >>> Approval("Quality manager", "2026-03-02", "3F9A0C51D2E7").fingerprint
        '3f9a0c51d2e7'
    """

    by: str = ""
    date: str = ""
    fingerprint: str = ""

    def __post_init__(self) -> None:
        _tidy(self, clean_text, "by", "date")
        _tidy(self, _word, "fingerprint")


@dataclass(frozen=True)
class Budget:
    """An uncertainty budget: the model, its inputs, and how its results are reported.

    A budget cannot be changed; `dataclasses.replace` makes an edited copy.

    Attributes:
        model: The equations, one to a line, such as "c = m / V".
        inputs: An `Input` for each name that no line of the model defines.
        results: The lines that are reported. With none, the last line of the model is the result.
        title, laboratory, document, revision, analyst, date, reference, notes: Text for the record.
        method: "kragten", "central" (central differences) or "first_order" (derivatives).
        correlations: The stated correlations between inputs.
        lines: The calibration lines that inputs are read off.
        coverage: The coverage factor or the level of confidence.
        report: How the result is rounded.
        monte_carlo: The settings of the Monte Carlo simulation.
        working_range: The levels of one input at which U is tabulated.
        procedure: The test method that the budget is for.
        matrix: The kind of sample that it is for.
        approval: Who approved it, and for which entries.

    Example:
        >>> from kragten import evaluate
        >>> budget = Budget("m = gross - tare", [Input("gross", 25, u=3), Input("tare", 5, u=4)])
        >>> result = evaluate(budget).results["m"]
        >>> result.value, result.u
        (20.0, 5.0)
    """

    model: str = ""
    inputs: Sequence[Input] = ()
    results: Sequence[Result] = ()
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
    procedure: str = ""
    matrix: str = ""
    approval: Approval | None = None

    def __post_init__(self) -> None:
        _tidy(self, _model, "model")
        _tidy(self, clean_text, *DETAILS)
        _tidy(self, lambda method: _word(method) or "kragten", "method")
        _tidy(self, tuple, "inputs", "results", "correlations", "lines")
        _tidy(self, lambda approval: None if approval == Approval() else approval, "approval")


def results_of(budget: Budget) -> tuple[Result, ...]:
    """Return the results that are reported: those listed, or else the last line of the model."""
    return tuple(budget.results) or tuple(Result(name) for name in parse_model(budget.model).names[-1:])


def bad_name(name: str, taken: bool) -> str:
    """Return the message for a name that is `taken`, or that cannot be a name."""
    if taken:
        return _("The name {name} is already in use.").format(name=name)
    return _("“{name}” cannot be a name: use letters, digits and _, and start with a letter.").format(name=name)
