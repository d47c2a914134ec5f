"""Work the table of samples through the budget."""

from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import BudgetError
from kragten.budget import Budget
from kragten.samples.reading import read_samples
from kragten.samples.results import Batch, batch_of
from kragten.tables.reading import OpenQuestion, Reading

from ..widgets.questions import busy
from .state import SamplesState


def work_out(state: SamplesState, budget: Budget, reading: Reading) -> tuple[Batch | None, str]:
    """Return the results, or else what stops them. Questions are left in `reading`."""
    if state.is_blank:
        return None, ""
    # A file says its own decimal mark or is refused, as on the command line; a paste has the user's.
    mark = None if state.source else decimal_mark()
    try:
        with busy():
            samples = read_samples(state.tables, budget, mark, state.reading_choices(), reading)
            return batch_of(budget, samples, with_flags=False), ""
    except OpenQuestion:
        return None, ""
    except BudgetError as error:
        if state.has_our_heading and not any(column.meaning for column in reading.columns):
            return None, ""  # only the samples' names have been typed
        return None, str(error).partition("\n")[0]  # any further line is advice for the command line
