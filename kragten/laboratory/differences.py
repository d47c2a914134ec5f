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
    TIES,
    Budget,
    Decision,
    Input,
    Line,
    Result,
    Source,
    results_of,
)
from ..budget.verification import LABELS as OF_VERIFICATION
from ..evaluation import settings, working_range
from ..model.tokens import Token, tokenize
from ..reporting import conformity, forms, natural_limits
from ..sources import KINDS
from ..sources.calibration.detection import USUAL_ALPHA
from ..sources.calibration.line import AXES, EXCLUSION, KNOWN
from ..sources.fields import Field
from ..sources.kind import BASIS, COMMON, EVALUATION, TRACE
from ..sources.source import pinned
from ..sources.widths import measure
from .entries import Entry
from .field_changes import changes, in_words

Named = TypeVar("Named", Input, Source, Result, Line)
_CHOICES = METHODS | ROUNDINGS | RULES | TIES | INTERVALS | working_range.SPACINGS
_OF_INPUT = {
    "value": N_("Value"),
    "unit": N_("Unit"),
    "u": "u(x)",
    "dof": N_("Degrees of freedom"),
    "description": N_("Description"),
    "cell": N_("Imported from"),
    "basis": BASIS.label,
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
    **EXCLUSION,
}
_DEFAULTS = {"alpha": USUAL_ALPHA, "r": conformity.USUAL_R, "points": float(working_range.POINTS)}


def _compare_records(where: str, labels: Mapping[str, str], old: object, new: object) -> Iterator[str]:
    """Yield the changes in the fields that `labels` names. A record that is absent has nothing in any field."""
    for key, label in labels.items():
        chosen = key in ("method", "rounding", "rule", "ties", "interval", "spacing")
        field = Field(key, label, choices=tuple(_CHOICES.items()) if chosen else ())
        values = [getattr(record, key, None) for record in (old, new)]
        if old and new:
            values = [_DEFAULTS.get(key) if value is None else value for value in values]
        yield from changes(where, field, values[0], values[1])


def _compare_lists(
    place_of: Callable[[str], str],
    old: Sequence[Named],
    new: Sequence[Named],
    compare_parts: Callable[[str, Named, Named], Iterator[str]],
    summary: Callable[[Named], str] = lambda _part: "",
) -> Iterator[str]:
    """Yield the changes between two lists of named parts.

    Parts are matched by name. One that went, and one like it that came, are one that was renamed.
    """
    after = {part.name: part for part in new}
    old_names = {part.name for part in old}
    added = [part for part in new if part.name not in old_names]
    for part in old:
        if part.name in after:
            yield from compare_parts(place_of(part.name), part, after[part.name])
        elif renamed := next((other for other in added if not any(compare_parts("", part, other))), None):
            added.remove(renamed)
            yield located(place_of(part.name), _("is now called {name}").format(name=renamed.name))
        else:
            yield located(place_of(part.name), _("removed") + summary(part))
    for part in added:
        yield located(place_of(part.name), _("added") + summary(part))


def _bare(width: Any, unit: str) -> Any:
    """Return a width without the input's unit: `0.05 mg` on an input in mg is 0.05."""
    if not isinstance(width, str) or unit == "%":
        return width
    measured = measure(width)
    return measured.number if measured and measured.unit == unit else width


def _stated(source: Source, field: Field, unit: str) -> object:
    if field == EVALUATION:
        return KINDS[source.kind].evaluation(source.fields)
    value = source.fields.get(field.key, field.default)
    if field.form == "width" or field.measures:
        return _bare(value, unit)
    return value.lower() if field.choices and isinstance(value, str) else value


def figures_of(source: Source, unit: str) -> str:
    """Return a source's kind and figures in words."""
    kind = KINDS[source.kind]
    figures = [
        f"{_(field.label)} {in_words(field, source.fields[field.key], unit)}"
        for field in kind.specific_fields
        if field.key in source.fields
    ]
    title = [] if any(text.startswith(_(kind.title)) for text in figures) else [_(kind.title)]
    return ", ".join([*title, *figures])


def _compare_inputs(where: str, old: Input, new: Input) -> Iterator[str]:
    def compare_sources(at: str, before: Source, after: Source) -> Iterator[str]:
        if before.kind != after.kind:
            message = _("was {old}, is now {new}")
            yield located(at, message.format(old=figures_of(before, old.unit), new=figures_of(after, new.unit)))
        before = pinned(before)
        after = pinned(after)
        for field in KINDS[before.kind].fields if before.kind == after.kind else COMMON:
            if field.key != "atomic_weights" or before.fields.get("formula") == after.fields.get("formula"):
                stated = _stated(before, field, old.unit), _stated(after, field, new.unit)
                yield from changes(at, field, *stated, (old.unit, new.unit))

    def what(name: str) -> str:
        return _("{input}, source “{name}”").format(input=where, name=name)

    def summary(source: Source) -> str:
        return f" ({figures_of(source, (new if source in new.sources else old).unit)})"

    yield from _compare_records(where, _OF_INPUT, *(replace(item, u=_bare(item.u, item.unit)) for item in (old, new)))
    yield from changes(where, EVALUATION, old.evaluation or "B", new.evaluation or "B")
    yield from _compare_lists(what, old.sources, new.sources, compare_sources, summary)


def _compare_decisions(where: str, old: Decision | None, new: Decision | None) -> Iterator[str]:
    before, after = (decision and conformity.with_named_rule(decision) for decision in (old, new))
    labels = dict(conformity.LABELS)
    for key in ("ties", "outcomes", "specification"):
        if all(getattr(decision or Decision(), key) == getattr(Decision(), key) for decision in (old, new)):
            del labels[key]
    return _compare_records(where, labels, before, after)


def _compare_results(where: str, old: Result, new: Result) -> Iterator[str]:
    yield from _compare_records(where, _OF_RESULT, old, new)
    yield from _compare_decisions(where, old.decision, new.decision)
    yield from _compare_records(where, natural_limits.LABELS, old.natural_limit, new.natural_limit)
    yield from _compare_records(where, OF_VERIFICATION, old.verification, new.verification)


def _compare_lines(where: str, old: Line, new: Line) -> Iterator[str]:
    return _compare_records(where, _OF_LINE, old, new)


def _spelt(token: Token) -> str:
    if token.kind == "number":
        return repr(float(token.text.replace(",", ".").replace("−", "-")))
    return token.text if token.kind.isalpha() else token.kind


def _signs(line: str) -> tuple[str, ...]:
    """Return the tokens of a line of the model, whatever its spacing and its way of writing × or a decimal mark."""
    try:
        words = [_spelt(token) for token in tokenize(line)]
    except (BudgetError, ValueError):
        return tuple(line.split())
    return (*words, *line.partition("#")[2].split())


def _describe_edit(removed: list[str], added: list[str]) -> Iterator[str]:
    """Yield what became of some neighbouring lines of the model."""
    if len(removed) == len(added):
        for before, after in zip(removed, added, strict=True):
            yield _("was {old}, is now {new}").format(old=f"“{before}”", new=f"“{after}”")
        return
    yield from (f"{_('removed')} “{line}”" for line in removed)
    yield from (f"{_('added')} “{line}”" for line in added)


def _compare_models(old: str, new: str) -> Iterator[str]:
    before = [line for line in old.split("\n") if line]
    after = [line for line in new.split("\n") if line]
    matcher = SequenceMatcher(None, list(map(_signs, before)), list(map(_signs, after)), autojunk=False)
    for kind, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if kind != "equal":
            for change in _describe_edit(before[old_start:old_end], after[new_start:new_end]):
                yield located(_("Model"), change)


def _coefficients(budget: Budget, renamed: Mapping[str, str]) -> dict[tuple[str, ...], object]:
    """Return each stated r by its pair of inputs, under their new names."""
    return {tuple(sorted(renamed.get(name, name) for name in pair.between)): pair.r for pair in budget.correlations}


def _compare_correlations(old: Budget, new: Budget) -> Iterator[str]:
    old_names = [item.name for item in old.inputs]
    new_names = [item.name for item in new.inputs]
    renamed = {a: b for a, b in zip(old_names, new_names, strict=False) if a not in new_names and b not in old_names}
    before = _coefficients(old, renamed)
    after = _coefficients(new, renamed)
    for pair in before | after:
        where = _("The correlation of {one} and {other}").format(one=pair[0], other=pair[1])
        yield from changes(where, Field("r", ""), before.get(pair, 0.0), after.get(pair, 0.0))


def _compare_order(old: Budget, new: Budget) -> Iterator[str]:
    for label, before, after in (
        (_("Order of the inputs"), old.inputs, new.inputs),
        (_("Order of the results"), results_of(old), results_of(new)),
    ):
        both = {part.name for part in before} & {part.name for part in after}
        one, other = ([part.name for part in parts if part.name in both] for parts in (before, after))
        if one != other:
            yield located(label, _("was {old}, is now {new}").format(old=listed(one), new=listed(other)))


def _value_and_u(item: Input) -> str:
    """Return the summary, in brackets, of an input that was added or removed."""
    plain = Field("", "")
    figures = []
    if item.value is not None:
        figures.append(f"{in_words(plain, item.value)} {item.unit}".strip())
    if item.u is not None:
        figures.append(f"u = {in_words(plain, item.u)}")
    figures += [source.name for source in item.sources]
    return f" ({'; '.join(figures)})" if figures else ""


def _compare_budgets(old: Budget, new: Budget) -> Iterator[str]:
    def called(message: str) -> Callable[[str], str]:
        return lambda name: message.format(name=name)

    def of(*keys: str) -> dict[str, str]:
        return {key: settings.LABELS[key] for key in keys}

    yield from _compare_models(old.model, new.model)
    yield from _compare_lists(called(_("Input {name}")), old.inputs, new.inputs, _compare_inputs, _value_and_u)
    yield from _compare_lists(called(_("Line {name}")), old.lines, new.lines, _compare_lines)
    yield from _compare_correlations(old, new)
    yield from _compare_lists(called(_("Result {name}")), results_of(old), results_of(new), _compare_results)
    yield from _compare_order(old, new)
    yield from _compare_records("", of("method"), old, new)
    yield from _compare_records("", of("k", "p"), old.coverage, new.coverage)
    yield from _compare_records("", of("digits", "rounding"), old.report, new.report)
    yield from _compare_records(_("Simulation"), of("trials", "seed"), old.monte_carlo, new.monte_carlo)
    yield from _compare_records(_("Working range"), working_range.LABELS, old.working_range, new.working_range)
    yield from _compare_records("", DETAILS, old, new)


def differences(old: Budget, new: Budget) -> list[str]:
    """Return a sentence for each difference between two budgets."""
    return [] if old == new else list(_compare_budgets(old, new))


def of_entries(old: Entry, new: Entry) -> list[str]:
    """Return a sentence for each difference between two versions of an entry."""
    words = {field.key: field.label for field in TRACE} | {"result_of": N_("Result of")}
    sentences = [*_compare_inputs(new.name, old.item, new.item), *_compare_records(new.name, words, old, new)]
    return [
        *sentences,
        *_compare_lists(lambda name: _("Line {name}").format(name=name), old.lines, new.lines, _compare_lines),
    ]
