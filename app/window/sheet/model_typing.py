"""What typing does to the budget, above all when one model is typed over another."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kragten.basics.language import _
from kragten.basics.problems import listed
from kragten.budget import Budget, Input, Result, edits, results_of
from kragten.model.parser import parse_model

from ..document import Document


def _is_replaced(start: Budget, typed: Budget) -> bool:
    """Whether no result of the old model is left."""
    model = parse_model(typed.model)
    kept = any(result.name in model.names for result in results_of(start)) or edits.renamed_lines(start, typed.model)
    return bool(model.names) and not model.problems and not kept


def _is_unrelated(start: Budget, typed: Budget) -> bool:
    """With new inputs and without some of the old, a name that both models have is likely a coincidence."""
    used = set(parse_model(typed.model).free_names) & {item.name for item in typed.inputs}
    filled = {item.name for item in start.inputs if item != Input(item.name)}
    return _is_replaced(start, typed) and bool(used - filled and filled - used)


class ModelTyping:
    """Each key edits the budget as it was when the typing began, so a half-typed model costs nothing."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._start = document.budget
        self._made: Budget | None = None
        self._explained = False

    def type(self, text: str, run: int = -1) -> None:
        if self.document.budget != self._made:
            self._start = self.document.budget
        self._explained = False
        self._made = made = self._without_example(edits.with_model(self._start, text))
        self.document.edit(_("Model"), lambda _budget: made, run)

    def _without_example(self, typed: Budget) -> Budget:
        """What came with the program gives way to a new model. What the user entered never does."""
        if _is_unrelated(self._start, typed):
            return edits.without_leftovers(typed, self.document.shipped) if self.document.shipped.model else typed
        return edits.without_details(typed, self.document.shipped) if _is_replaced(self._start, typed) else typed

    def finish(self) -> None:
        self.explain()
        self._made = None

    def explain(self) -> None:
        """Say what the new model has lost or inherited, and offer the other choice."""
        start, made = self._start, self._made
        if made is None or made != self.document.budget or self._explained:
            return
        # Only once: saying it again as the focus leaves would replace the button that is being clicked.
        self._explained = True
        whole = edits.with_model(start, made.model)
        said: list[str] = []
        offers: dict[str, Callable[[Budget], Budget]] = {}
        if cleared := made.inputs != whole.inputs:
            said.append(_("This is a new model, so the example's values, units and title were cleared."))
            offers[_("&Bring them back")] = lambda _budget: whole
        elif made != whole:
            said.append(_("This is a new model, so the example's title and notes were cleared."))
        kept = [item.name for item in made.inputs if item in start.inputs and item != Input(item.name)]
        if kept and (made != whole or _is_unrelated(start, whole)):
            said.append(_("Kept from the old model, with value and u: {names}.").format(names=listed(kept)))
            offers[_("&Start afresh")] = partial(edits.without_leftovers, old=start)
        left = {*(result.name for result in made.results), *edits.renamed_lines(start, made.model)}
        lost = [result for result in start.results if result.name not in left and result != Result(result.name)]
        if lost and not (cleared and all(result in self.document.shipped.results for result in lost)):
            message = _("No longer in the model, and removed with its unit and limits: {names}.")
            said.append(message.format(names=listed(result.name for result in lost)))
            if len(lost) == 1 and (heir := results_of(made)[-1]) == Result(heir.name):
                label = _("Give {new} the unit and limits of {old}").format(new=heir.name, old=lost[0].name)
                offers[label] = lambda b: replace(b, results=[*b.results[:-1], replace(lost[0], name=heir.name)])
        if said:
            actions = ((label, partial(self.document.edit, _("Model"), change)) for label, change in offers.items())
            self.document.say(" ".join(said), *actions)
