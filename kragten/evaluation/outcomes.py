"""What an evaluation holds. Names follow the keys of `kragten evaluate --json`."""

from dataclasses import dataclass, field

from ..basics.problems import Problem, WarningMessage
from ..basics.severity import worst_first
from ..budget import Budget, Result
from ..propagation.covariance import Covariance
from ..propagation.coverage import claimed_level, is_about_two
from ..propagation.held_level import holds_level
from ..propagation.inputs import Inputs
from ..propagation.monte_carlo import Simulated
from ..propagation.propagator import Propagator
from ..reporting.conformity import Verdict
from ..reporting.natural_limits import Bounded
from ..reporting.statement import Statement
from ..reporting.zeta_scores import Scores
from .line_outcome import LineOutcome


@dataclass(frozen=True)
class SourceOutcome:
    """One source's standard uncertainty, and the statistics of its data."""

    u: float
    dof: float
    statistics: dict[str, float | bool]
    verdict: str


@dataclass(frozen=True)
class InputOutcome:
    """An input's value, and its sources combined."""

    value: float
    unit: str
    u: float
    dof: float
    sources: dict[str, SourceOutcome]


@dataclass(frozen=True)
class Contribution:
    """What one input adds to a result: the signed u(y,xᵢ), and its share of u²."""

    u_y: float
    share: float
    sensitivity: float
    """∂y/∂x; NaN where the model has no derivative."""


@dataclass(frozen=True)
class StepOutcome:
    """The value and u of a line of the model that is not a result."""

    value: float
    u: float


@dataclass(frozen=True)
class ResultOutcome:
    """A result's value and uncertainty, with all that is said about them."""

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
    """With a factor: y/F and y × F. With `interval = "simulated"`: the simulated limits."""
    reporting_limit: float | None = None
    below_reporting_limit: bool | None = None
    verification: Scores | None = None
    interval_level: float | None = None
    """With `interval = "simulated"`: the probability that the interval covers."""


@dataclass(frozen=True)
class Evaluation:
    """A budget worked through, as `kragten.evaluate` returns it. Nothing in it is rounded but the statements.

    Attributes:
        budget: The budget that was evaluated.
        inputs: By name, each input's `value`, `unit`, `u`, `dof` and `sources`.
        results: By name, each result's `value`, `unit`, `u`, `dof`, `k`, `U`, `statement` and `contributions`; and
            its `decision`, `bounded`, `monte_carlo` and `verification`, where they were asked for.
        steps: By name, the `value` and `u` of the model's other lines.
        lines: By name, the coefficients of each calibration line.
        warnings: What to know about the results, worst first. Each has a stable `code`, and a `message` for people.

    Example:
        >>> import kragten
        >>> budget = kragten.Budget("y = a + b", [kragten.Input("a", 10, 0.3), kragten.Input("b", 5, 0.4)])
        >>> y = kragten.evaluate(budget).results["y"]
        >>> y.statement
        '15.0 ± 1.0'
        >>> round(y.u, 3), round(y.contributions["b"].share, 2)
        (0.5, 0.64)
    """

    budget: Budget
    inputs: dict[str, InputOutcome]
    results: dict[str, ResultOutcome]
    steps: dict[str, StepOutcome]
    lines: dict[str, LineOutcome]
    warnings: tuple[WarningMessage, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", worst_first(self.warnings))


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
        """Return the budget's record of a result."""
        return next(result for result in self.results if result.name == name)

    def outcome(self, name: str) -> ResultOutcome | None:
        """Return a result's figures, or None if the budget has problems."""
        return self.evaluation.results.get(name) if self.evaluation else None


def statement_of(evaluation: Evaluation, name: str) -> Statement:
    """Return the statement of one of an evaluation's results."""
    return make_statement(name, evaluation.results[name], evaluation.budget)


def make_statement(name: str, outcome: ResultOutcome, budget: Budget) -> Statement:
    """Return the statement of a result that is not yet part of an evaluation."""
    below = outcome.reporting_limit if outcome.below_reporting_limit else None
    return Statement(
        name,
        outcome.value,
        outcome.u,
        outcome.dof,
        outcome.k,
        outcome.unit,
        budget.coverage,
        budget.report,
        outcome.factor,
        below,
        level=outcome.interval_level,
        limits=outcome.interval if outcome.interval_level else None,
        held=_share_against_claim(outcome, budget),
    )


def _share_against_claim(outcome: ResultOutcome, budget: Budget) -> float | None:
    """Return the share of the simulated results in the interval, if the simulation belies the level that k claims."""
    run = outcome.monte_carlo
    if not run or holds_level(run, claimed_level(budget.coverage, outcome.dof)):
        return None
    if run._is_for_few_data and not is_about_two(budget.coverage):
        return None  # Student's t allows for few data already, so the GUM's statement stands
    return run.coverage
