"""What an evaluation holds. Names follow the keys of `kragten evaluate --json`."""

from dataclasses import dataclass, field

from ..basics.problems import Problem, WarningMessage
from ..budget import Budget, Result
from ..propagation.covariance import Covariance
from ..propagation.inputs import Inputs
from ..propagation.monte_carlo import Simulated
from ..propagation.propagator import Propagator
from ..reporting.conformity import Verdict
from ..reporting.natural_limits import Bounded
from ..reporting.statement import Statement
from .line_outcome import LineOutcome


@dataclass(frozen=True)
class SourceOutcome:
    u: float
    dof: float
    statistics: dict[str, float | bool]
    verdict: str


@dataclass(frozen=True)
class InputOutcome:
    value: float
    unit: str
    u: float
    dof: float
    sources: dict[str, SourceOutcome]


@dataclass(frozen=True)
class Contribution:
    u_y: float
    share: float
    sensitivity: float
    """∂y/∂x; NaN where the model has no derivative."""


@dataclass(frozen=True)
class StepOutcome:
    value: float
    u: float


@dataclass(frozen=True)
class ResultOutcome:
    value: float
    unit: str
    u: float
    dof: float
    k: float
    U: float
    statement: str
    contributions: dict[str, Contribution]
    cross_share: float
    """The cross terms' part of u², which brings the shares to 100 %."""
    correlations: dict[str, float]
    u_by_method: dict[str, float | None]
    decision: Verdict | None = None
    bounded: Bounded | None = None
    monte_carlo: Simulated | None = None
    factor: float | None = None
    """The expanded uncertainty factor F, where the result is stated with one."""
    interval: tuple[float, float] | None = None
    """With a factor: y/F and y × F."""
    reporting_limit: float | None = None
    below_reporting_limit: bool | None = None


@dataclass(frozen=True)
class Evaluation:
    budget: Budget
    inputs: dict[str, InputOutcome]
    results: dict[str, ResultOutcome]
    steps: dict[str, StepOutcome]
    lines: dict[str, LineOutcome]
    warnings: tuple[WarningMessage, ...]


@dataclass(frozen=True)
class Examination:
    """A budget worked as far as it goes, for the views of this package. With problems there is no evaluation."""

    budget: Budget
    results: tuple[Result, ...]
    """Those that the budget names, or the model's last line."""
    inputs: Inputs
    problems: tuple[Problem, ...] = ()
    propagator: Propagator | None = None
    covariance: Covariance | None = None
    evaluation: Evaluation | None = field(default=None, repr=False)

    def result(self, name: str) -> Result:
        return next(result for result in self.results if result.name == name)

    def outcome(self, name: str) -> ResultOutcome | None:
        return self.evaluation.results.get(name) if self.evaluation else None


def statement_of(evaluation: Evaluation, name: str) -> Statement:
    return stated(name, evaluation.results[name], evaluation.budget)


def stated(name: str, found: ResultOutcome, budget: Budget) -> Statement:
    below = found.reporting_limit if found.below_reporting_limit else None
    return Statement(
        name, found.value, found.u, found.dof, found.k, found.unit, budget.coverage, budget.report, found.factor, below
    )
