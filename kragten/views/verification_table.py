"""The ζ scores of a result, as the window, the terminal and the report show them."""

import math
from dataclasses import dataclass

from ..basics.language import _
from ..basics.numerals import show, typeset
from ..budget import Result
from ..budget.verification import COLUMNS
from ..evaluation.outcomes import Evaluation
from ..reporting.zeta_scores import Rounds, Scores, state_verdict
from .range_table import titled


@dataclass(frozen=True)
class VerificationTable:
    """One result's rounds, with their scores."""

    result: Result
    rounds: Rounds
    scores: Scores

    @property
    def title(self) -> str:
        """The table's title."""
        return _("Is U({name}) realistic?").format(name=self.result.name)

    def rows(self) -> list[list[str]]:
        """Return the headings, and then the texts of each round."""
        measured = [*map(_, COLUMNS.values()), _("Our u")]
        rows = [[_("No."), *(titled(label, self.result.unit) for label in measured), "ζ"]]
        for index, zeta in enumerate(self.scores.zeta):
            entries = (self.rounds.assigned[index], self.rounds.u_assigned[index], self.rounds.results[index])
            typed = [show(float(entry), 10) for entry in entries]
            computed = ["—", "—"]
            if math.isfinite(zeta):
                computed = [show(self.scores.u[index], 3), typeset(f"{zeta:z.2f}")]
            rows.append([str(index + 1), *typed, *computed])
        return rows

    def verdict(self) -> str:
        """Return whether U is realistic, with the figures that decide it."""
        scores = self.scores
        if scores.consistent is None:
            return state_verdict(scores)
        test = _("Σζ² = {sum}, and its 95 % limit is {limit}.")
        return f"{state_verdict(scores)} {test.format(sum=show(scores.chi_squared, 3), limit=show(scores.critical, 3))}"

    def basis(self) -> str:
        """Return how the scores were computed."""
        formula = _("ζ is our result less the assigned value, over the standard uncertainty of that difference.")
        if self.rounds.is_relative:
            return f"{formula} {_('Our u is that of the budget, scaled to the level of each result.')}"
        return f"{formula} {_('Our u is that of the budget, at every level.')}"


def verification_tables(evaluation: Evaluation) -> dict[str, VerificationTable]:
    """Return the table of each result that has rounds."""
    tables = {}
    for result in evaluation.budget.results:
        scores = evaluation.results[result.name].verification
        if result.verification and scores:
            tables[result.name] = VerificationTable(result, Rounds(result.verification), scores)
    return tables
