"""Whether a model's names fit together and fit the inputs."""

from collections.abc import Collection, Iterator

from ..basics.language import _
from ..basics.problems import Place, Problem, listed, nearest
from .parser import Model
from .tree import FUNCTIONS, PI, Name


def not_an_input(name: str, known: Collection[str], inputs: Collection[str] = ()) -> str:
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


def name_problems(model: Model, inputs: Collection[str]) -> Iterator[Problem]:
    def at(name: Name, message: str) -> Problem:
        return Problem(message, Place("model", name.name, span=name.span))

    if not model.equations:
        yield Problem(_("Type the model, such as c = m / V."), Place("model"))
    lines = set(model.names)
    seen = {*inputs, *(name for name in PI if name not in lines)}
    unknown = 0
    for equation in model.equations:
        for use in equation.uses:
            if use.name in seen:
                continue
            if use.name == equation.name:
                yield at(use, _("{name} is computed from itself.").format(name=use.name))
            elif use.name in lines:
                message = _("{line} uses {name}, which is only computed further down; a line may use earlier lines.")
                yield at(use, message.format(line=equation.name, name=use.name))
            elif (unknown := unknown + 1) <= 20:
                seen.add(use.name)
                yield at(use, not_an_input(use.name, [*inputs, *lines], inputs))
        if equation.name in inputs:
            yield at(equation.target, _("{name} is both an input and a line of the model.").format(name=equation.name))
        elif equation.name in seen:
            yield at(equation.target, _("{name} is computed twice.").format(name=equation.name))
        seen.add(equation.name)
