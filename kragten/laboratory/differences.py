"""How one budget differs from another, in words. How a file happens to spell the same thing is no difference."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any, TypeVar

from ..basics.language import N_, _
from ..basics.problems import BudgetError, listed, located
from ..budget import (
    DETAILS,
    INTERVALS,
    METHODS,
    ROUNDINGS,
    RULES,
    Budget,
    Input,
    Line,
    Result,
    Source,
    results_of,
)
from ..evaluation import settings, working_range
from ..model.tokens import Token, tokenize
from ..reporting import conformity, forms, natural_limits
from ..sources import KINDS
from ..sources.calibration.detection import USUAL_ALPHA
from ..sources.calibration.line import AXES, KNOWN
from ..sources.fields import Field
from ..sources.kind import COMMON, TRACE
from ..sources.source import pinned
from ..sources.widths import measure
from .entries import Entry
from .field_changes import changes, in_words

Named = TypeVar("Named", Input, Source, Result, Line)
_CHOICES = METHODS | ROUNDINGS | RULES | INTERVALS | working_range.SPACINGS
_OF_INPUT = {
    "value": N_("Value"),
    "unit": N_("Unit"),
    "u": "u(x)",
    "dof": N_("Degrees of freedom"),
    "description": N_("Description"),
    "cell": N_("Imported from"),
}
_OF_RESULT = {"unit": N_("Unit"), "description": N_("Measurand"), **forms.LABELS}
_OF_LINE = {
    "x": "x",
    "y": "y",
    "degree": N_("Degree"),
    "through_origin": N_("Through the origin"),
    "weights": N_("Weights"),
    "alpha": N_("α of the limits"),
    **KNOWN,
    **AXES,
}
_DEFAULTS = {"alpha": USUAL_ALPHA, "r": conformity.USUAL_R, "points": float(working_range.POINTS)}


def _of_record(where: str, labels: Mapping[str, str], old: object, new: object) -> Iterator[str]:
    """A record that is absent has nothing in any field."""
    for key, label in labels.items():
        chosen = key in ("method", "rounding", "rule", "interval", "spacing")
        field = Field(key, label, choices=tuple(_CHOICES.items()) if chosen else ())
        values = [getattr(record, key, None) for record in (old, new)]
        if old and new:
            values = [_DEFAULTS.get(key) if value is None else value for value in values]
        yield from changes(where, field, values[0], values[1])


def _of_lists(
    what: Callable[[str], str],
    old: Sequence[Named],
    new: Sequence[Named],
    inside: Callable[[str, Named, Named], Iterator[str]],
    summary: Callable[[Named], str] = lambda _part: "",
) -> Iterator[str]:
    """Parts are matched by name. One that went, and one like it that came, are one that was renamed."""
    after = {part.name: part for part in new}
    added = [part for part in new if all(part.name != other.name for other in old)]
    for part in old:
        if part.name in after:
            yield from inside(what(part.name), part, after[part.name])
        elif heir := next((x for x in added if not any(inside("", part, x))), None):
            added.remove(heir)
            yield located(what(part.name), _("is now called {name}").format(name=heir.name))
        else:
            yield located(what(part.name), _("removed") + summary(part))
    for part in added:
        yield located(what(part.name), _("added") + summary(part))


def _bare(width: Any, unit: str) -> Any:
    """`0.05 mg` on an input in mg is 0.05."""
    found = measure(width) if isinstance(width, str) else None
    return found.number if found and found.unit == unit != "%" else width


def _stated(source: Source, field: Field, unit: str) -> object:
    value = source.fields.get(field.key, field.default)
    if field.form == "width" or field.measures:
        return _bare(value, unit)
    return value.lower() if field.choices and isinstance(value, str) else value


def figures_of(source: Source, unit: str) -> str:
    kind = KINDS[source.kind]
    own = [
        f"{_(x.label)} {in_words(x, source.fields[x.key], unit)}"
        for x in kind.specific_fields
        if x.key in source.fields
    ]
    title = [] if any(text.startswith(_(kind.title)) for text in own) else [_(kind.title)]
    return ", ".join([*title, *own])


def _of_input(where: str, old: Input, new: Input) -> Iterator[str]:
    def of_source(at: str, before: Source, after: Source) -> Iterator[str]:
        if before.kind != after.kind:
            message = _("was {old}, is now {new}")
            yield located(at, message.format(old=figures_of(before, old.unit), new=figures_of(after, new.unit)))
        before, after = pinned(before), pinned(after)
        for field in KINDS[before.kind].fields if before.kind == after.kind else COMMON:
            if field.key != "atomic_weights" or before.fields.get("formula") == after.fields.get("formula"):
                stated = _stated(before, field, old.unit), _stated(after, field, new.unit)
                yield from changes(at, field, *stated, (old.unit, new.unit))

    def what(name: str) -> str:
        return _("{input}, source “{name}”").format(input=where, name=name)

    def summary(source: Source) -> str:
        return f" ({figures_of(source, (new if source in new.sources else old).unit)})"

    yield from _of_record(where, _OF_INPUT, *(replace(x, u=_bare(x.u, x.unit)) for x in (old, new)))
    yield from _of_lists(what, old.sources, new.sources, of_source, summary)


def _of_result(where: str, old: Result, new: Result) -> Iterator[str]:
    yield from _of_record(where, _OF_RESULT, old, new)
    yield from _of_record(where, conformity.LABELS, old.decision, new.decision)
    yield from _of_record(where, natural_limits.LABELS, old.natural_limit, new.natural_limit)


def _of_line(where: str, old: Line, new: Line) -> Iterator[str]:
    return _of_record(where, _OF_LINE, old, new)


def _spelt(token: Token) -> str:
    if token.kind == "number":
        return repr(float(token.text.replace(",", ".").replace("−", "-")))
    return token.text if token.kind.isalpha() else token.kind


def _signs(line: str) -> tuple[str, ...]:
    """A line of the model, whatever its spacing and its way of writing × or a decimal mark."""
    try:
        words = [_spelt(token) for token in tokenize(line)]
    except (BudgetError, ValueError):
        return tuple(line.split())
    return (*words, *line.partition("#")[2].split())


def _of_model(old: str, new: str) -> Iterator[str]:
    before, after = ([line for line in text.split("\n") if line] for text in (old, new))
    matcher = SequenceMatcher(None, [*map(_signs, before)], [*map(_signs, after)], autojunk=False)
    for kind, start, end, first, last in matcher.get_opcodes():
        gone, come = before[start:end], after[first:last]
        if kind == "replace" and len(gone) == len(come):
            for a, b in zip(gone, come, strict=True):
                yield located(_("Model"), _("was {old}, is now {new}").format(old=f"“{a}”", new=f"“{b}”"))
        elif kind != "equal":
            yield from (located(_("Model"), f"{_('removed')} “{line}”") for line in gone)
            yield from (located(_("Model"), f"{_('added')} “{line}”") for line in come)


def _of_correlations(old: Budget, new: Budget) -> Iterator[str]:
    names = [[item.name for item in own.inputs] for own in (old, new)]
    renamed = {a: b for a, b in zip(*names, strict=False) if a not in names[1] and b not in names[0]}
    before, after = (
        {tuple(sorted(renamed.get(name, name) for name in pair.between)): pair.r for pair in own.correlations}
        for own in (old, new)
    )
    for pair in before | after:
        where = _("The correlation of {one} and {other}").format(one=pair[0], other=pair[1])
        yield from changes(where, Field("r", ""), before.get(pair, 0.0), after.get(pair, 0.0))


def _of_order(old: Budget, new: Budget) -> Iterator[str]:
    for label, before, after in (
        (_("Order of the inputs"), old.inputs, new.inputs),
        (_("Order of the results"), results_of(old), results_of(new)),
    ):
        both = {part.name for part in before} & {part.name for part in after}
        one, other = ([part.name for part in parts if part.name in both] for parts in (before, after))
        if one != other:
            yield located(label, _("was {old}, is now {new}").format(old=listed(one), new=listed(other)))


def _value_and_u(item: Input) -> str:
    figures = [f"{in_words(Field('', ''), item.value)} {item.unit}".strip()] * (item.value is not None)
    figures += [f"u = {in_words(Field('', ''), item.u)}"] * (item.u is not None)
    figures += [source.name for source in item.sources]
    return f" ({'; '.join(figures)})" if figures else ""


def _all(old: Budget, new: Budget) -> Iterator[str]:
    def called(message: str) -> Callable[[str], str]:
        return lambda name: message.format(name=name)

    def of(*keys: str) -> dict[str, str]:
        return {key: settings.LABELS[key] for key in keys}

    yield from _of_model(old.model, new.model)
    yield from _of_lists(called(_("Input {name}")), old.inputs, new.inputs, _of_input, _value_and_u)
    yield from _of_lists(called(_("Line {name}")), old.lines, new.lines, _of_line)
    yield from _of_correlations(old, new)
    yield from _of_lists(called(_("Result {name}")), results_of(old), results_of(new), _of_result)
    yield from _of_order(old, new)
    yield from _of_record("", of("method"), old, new)
    yield from _of_record("", of("k", "p"), old.coverage, new.coverage)
    yield from _of_record("", of("digits", "rounding"), old.report, new.report)
    yield from _of_record(_("Simulation"), of("trials", "seed"), old.monte_carlo, new.monte_carlo)
    yield from _of_record(_("Working range"), working_range.LABELS, old.working_range, new.working_range)
    yield from _of_record("", DETAILS, old, new)


def differences(old: Budget, new: Budget) -> list[str]:
    return [] if old == new else list(_all(old, new))


def of_entries(old: Entry, new: Entry) -> list[str]:
    words = {field.key: field.label for field in TRACE} | {"result_of": N_("Result of")}
    found = [*_of_input(new.name, old.item, new.item), *_of_record(new.name, words, old, new)]
    return [*found, *_of_lists(lambda name: _("Line {name}").format(name=name), old.lines, new.lines, _of_line)]
