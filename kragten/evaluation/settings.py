"""Checks of the parts of a budget that are neither model nor inputs."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from ..basics import limits
from ..basics.language import N_, _
from ..basics.problems import FieldError, Place, Problem, located, nearest, unknown_key
from ..budget import METHODS, ROUNDINGS, Budget, Coverage, MonteCarlo, Result, bad_name
from ..budget.verification import COLUMNS
from ..model.parser import Model
from ..reporting import conformity, forms
from ..reporting.natural_limits import nearer_limit, on_logarithms
from ..reporting.zeta_scores import Rounds
from ..sources.fields import POSITIVE, PROBABILITY, Rule, checked

LABELS = {
    "method": N_("Propagation"),
    "k": N_("Coverage factor k"),
    "p": N_("Level of confidence p"),
    "digits": N_("Significant digits of U"),
    "rounding": N_("Rounding of U"),
    "trials": N_("Trials"),
    "seed": N_("Seed"),
}
DIGITS = Rule(lambda x: x in (1, 2), N_("It must be 1 or 2, and is {value}."), "OR({0}=1,{0}=2)")
TRIALS = Rule(
    lambda x: 100 <= x <= limits.TRIALS and x % 1 == 0,
    N_("It must be a whole number from 100 to 100 million, and is {value}."),
    "{0}>=100,{0}<=1E8,{0}=INT({0})",
)
SEED = Rule(
    lambda x: 0 <= x < 1e15 and x % 1 == 0,
    N_("It must be a whole number of up to 15 digits, and is {value}."),
    "{0}>=0,{0}<1E15,{0}=INT({0})",
)


def trials_and_seed(settings: MonteCarlo) -> tuple[int | None, int]:
    """Return the checked number of trials, which may be None, and the seed."""
    trials = None if settings.trials is None else int(checked("trials", settings.trials, TRIALS))
    return trials, int(checked("seed", settings.seed, SEED))


@contextmanager
def _collect(problems: list[Problem], part: str, name: str, labels: dict[str, str], prefix: str = "") -> Iterator[None]:
    """Turn a `FieldError` in the block into one more of the `problems`, so that the checks go on."""
    try:
        yield
    except FieldError as error:
        where = ", ".join(filter(None, (name, _(labels[error.field]))))
        problems.append(Problem(located(where, error), Place(part, name, prefix + error.field)))


def _check_choice(key: str, chosen: str, known: Collection[str]) -> None:
    if chosen not in known:
        raise FieldError(key, unknown_key(chosen, known))


def _check_coverage(coverage: Coverage) -> None:
    if coverage.p is None:
        checked("k", coverage.k, POSITIVE)
    elif coverage.k is None:
        checked("p", coverage.p, PROBABILITY)
    else:
        raise FieldError("p", _("Give either “{one}” or “{other}”.").format(one="k", other="p"))


def _result_problems(result: Result, model: Model) -> list[Problem]:
    problems = []
    if result.name not in model.names and model.equations and not model.problems:
        message = _("The result {name} is not a line of the model.").format(name=result.name)
        if guess := nearest(result.name, model.names):
            message += " " + _("Did you mean {guess}?").format(guess=guess)
        problems.append(Problem(message, Place("result", result.name)))
    with _collect(problems, "result", result.name, conformity.LABELS):
        if result.decision:
            conformity.tolerance(result.decision, forms.is_factor(result))
    with _collect(problems, "result", result.name, conformity.LABELS, "natural_"):
        if result.natural_limit:
            nearer_limit(result.natural_limit, 0.0)
            if forms.is_factor(result):
                on_logarithms(result.natural_limit)
    with _collect(problems, "result", result.name, forms.LABELS):
        forms.check_form(result)
    with _collect(problems, "result", result.name, COLUMNS, "verification_"):
        if result.verification:
            Rounds(result.verification)
    return problems


def setting_problems(budget: Budget, model: Model) -> list[Problem]:
    """Return the problems in a budget's settings and in its results."""
    problems: list[Problem] = []
    with _collect(problems, "settings", "", LABELS):
        _check_choice("method", budget.method, METHODS)
    with _collect(problems, "settings", "", LABELS):
        _check_choice("rounding", budget.report.rounding, ROUNDINGS)
    with _collect(problems, "settings", "", LABELS):
        _check_coverage(budget.coverage)
    with _collect(problems, "settings", "", LABELS):
        checked("digits", budget.report.digits, DIGITS)
    with _collect(problems, "settings", "", LABELS):
        trials_and_seed(budget.monte_carlo or MonteCarlo())
    counts = Counter(result.name for result in budget.results)
    for result in budget.results:
        if counts[result.name] > 1:
            problems.append(Problem(bad_name(result.name, True), Place("result", result.name)))
        problems += _result_problems(result, model)
    return problems
