"""Whether a model's names fit together and fit the inputs."""

from collections.abc import Collection, Iterator

from ..basics.language import _
from ..basics.problems import Place, Problem, listed, nearest
from .parser import Model
from .tree import FUNCTIONS, PI, Name

_MOST_UNKNOWN_NAMES = 20


def not_an_input(name: str, known: Collection[str], inputs: Collection[str] = ()) -> str:
    """Return the message for an unknown name, with a guess at what was meant."""
    function, bracket, rest = name.partition("(")
    guess = nearest(name, known)
    if not guess and bracket and len(function) > 2 and (meant := nearest(function, FUNCTIONS)):
        guess = meant + bracket + rest
    if guess:
        return _("{name} is not an input; did you mean {guess}?").format(name=name, guess=guess)
    if inputs:
        message = _("{name} is not an input. The names found are: {names}.")
        return message.format(name=name, names=listed(sorted(inputs)))
    return _("{name} is not an input.").format(name=name)


def _problem_at(name: Name, message: str) -> Problem:
    return Problem(message, Place("model", name.name, span=name.span))


def _used_too_early(use: Name, line: str) -> Problem:
    if use.name == line:
        return _problem_at(use, _("{name} is computed from itself.").format(name=use.name))
    message = _("{line} uses {name}, which is only computed further down; a line may use earlier lines.")
    return _problem_at(use, message.format(line=line, name=use.name))


def _defined_again(target: Name, inputs: Collection[str]) -> Problem:
    if target.name in inputs:
        return _problem_at(target, _("{name} is both an input and a line of the model.").format(name=target.name))
    return _problem_at(target, _("{name} is computed twice.").format(name=target.name))


def name_problems(model: Model, inputs: Collection[str]) -> Iterator[Problem]:
    """Yield a problem for each name that is unknown, used before its line, or defined twice."""
    if not model.equations:
        yield Problem(_("Type the model, such as c = m / V."), Place("model"))
    lines = set(model.names)
    seen = set(inputs) | (set(PI) - lines)
    unknown_count = 0
    for equation in model.equations:
        for use in equation.uses:
            if use.name in seen:
                continue
            if use.name in lines:
                yield _used_too_early(use, equation.name)
            elif unknown_count < _MOST_UNKNOWN_NAMES:
                unknown_count += 1
                seen.add(use.name)
                yield _problem_at(use, not_an_input(use.name, [*inputs, *lines], inputs))
        if equation.name in seen:
            yield _defined_again(equation.target, inputs)
        seen.add(equation.name)
