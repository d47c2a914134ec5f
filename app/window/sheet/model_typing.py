"""What typing does to the budget, above all when one model is typed over another."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from kragten.basics.language import _
from kragten.basics.problems import listed
from kragten.budget import Budget, Input, Result, edits, results_of
from kragten.model.parser import parse_model

from ..document import Document


def _is_replaced(start: Budget, typed: Budget) -> bool:
    """Return whether no result of the old model is left."""
    model = parse_model(typed.model)
    kept = any(result.name in model.names for result in results_of(start)) or edits.renamed_lines(start, typed.model)
    return bool(model.names) and not model.problems and not kept


def _is_unrelated(start: Budget, typed: Budget) -> bool:
    """Return whether the typed model has nothing to do with the old one.

    With new inputs and without some of the old, a name that both models have is likely a coincidence.
    """
    used = set(parse_model(typed.model).free_names) & {item.name for item in typed.inputs}
    filled = {item.name for item in start.inputs if item != Input(item.name)}
    return _is_replaced(start, typed) and bool(used - filled and filled - used)


@dataclass
class _Explanation:
    """What is said about a new model, and the changes that are offered by their labels."""

    sentences: list[str] = field(default_factory=list)
    offers: dict[str, Callable[[Budget], Budget]] = field(default_factory=dict)

    def add_cleared(self, typed: Budget, uncleared: Budget) -> None:
        """Say what was cleared of the example."""
        if typed.inputs != uncleared.inputs:
            self.sentences.append(_("This is a new model, so the example's values, units and title were cleared."))
            self.offers[_("&Bring them back")] = lambda _budget: uncleared
        elif typed != uncleared:
            self.sentences.append(_("This is a new model, so the example's title and notes were cleared."))

    def add_kept(self, start: Budget, typed: Budget, uncleared: Budget) -> None:
        """Name the inputs that a new model has inherited from the old one."""
        kept = [item.name for item in typed.inputs if item in start.inputs and item != Input(item.name)]
        if kept and (typed != uncleared or _is_unrelated(start, uncleared)):
            self.sentences.append(_("Kept from the old model, with value and u: {names}.").format(names=listed(kept)))
            self.offers[_("&Start afresh")] = partial(edits.without_leftovers, old=start)

    def add_lost(self, lost: list[Result], typed: Budget) -> None:
        """Name the results that are gone. The settings of a single one are offered to the new result."""
        message = _("No longer in the model, and removed with its unit and limits: {names}.")
        self.sentences.append(message.format(names=listed(result.name for result in lost)))
        if len(lost) != 1:
            return
        heir = results_of(typed)[-1]
        if heir == Result(heir.name):
            label = _("Give {new} the unit and limits of {old}").format(new=heir.name, old=lost[0].name)
            renamed = replace(lost[0], name=heir.name)
            self.offers[label] = lambda budget: replace(budget, results=[*budget.results[:-1], renamed])


def _lost_results(start: Budget, typed: Budget) -> list[Result]:
    """Return the results that had a unit or limits, and that the typed model no longer has."""
    remaining = {result.name for result in typed.results}
    remaining.update(edits.renamed_lines(start, typed.model))
    return [result for result in start.results if result.name not in remaining and result != Result(result.name)]


class ModelTyping:
    """Turns what is typed in the model's box into edits of the budget.

    Each key edits the budget as it was when the typing began, so a half-typed model costs nothing.
    """

    def __init__(self, document: Document) -> None:
        self.document = document
        self._start = document.budget
        self._made: Budget | None = None
        self._explained = False

    def type(self, text: str, run: int = -1) -> None:
        """Make `text` the model. Calls with the same `run` are one undo step."""
        if self.document.budget != self._made:
            self._start = self.document.budget
        self._explained = False
        self._made = made = self._without_example(edits.with_model(self._start, text))
        self.document.edit(_("Model"), lambda _budget: made, run)

    def _without_example(self, typed: Budget) -> Budget:
        """Clear what came with the program from a new model. What the user entered is never cleared."""
        shipped = self.document.shipped
        if _is_unrelated(self._start, typed):
            return edits.without_leftovers(typed, shipped) if shipped.model else typed
        if _is_replaced(self._start, typed):
            return edits.without_details(typed, shipped)
        return typed

    def finish(self) -> None:
        """End the typing, so that the next key starts from the budget as it then is."""
        self.explain()
        self._made = None

    def explain(self) -> None:
        """Say what the new model has lost or inherited, and offer the other choice."""
        if self._made is None or self._made != self.document.budget or self._explained:
            return
        # Only once: saying it again as the focus leaves would replace the button that is being clicked.
        self._explained = True
        explanation = self._explanation(self._made)
        if explanation.sentences:
            edit = partial(self.document.edit, _("Model"))
            offers = [(label, partial(edit, change)) for label, change in explanation.offers.items()]
            self.document.say(" ".join(explanation.sentences), *offers)

    def _explanation(self, typed: Budget) -> _Explanation:
        uncleared = edits.with_model(self._start, typed.model)
        explanation = _Explanation()
        explanation.add_cleared(typed, uncleared)
        explanation.add_kept(self._start, typed, uncleared)
        lost = _lost_results(self._start, typed)
        was_cleared = typed.inputs != uncleared.inputs
        went_with_example = was_cleared and all(result in self.document.shipped.results for result in lost)
        if lost and not went_with_example:
            explanation.add_lost(lost, typed)
        return explanation
