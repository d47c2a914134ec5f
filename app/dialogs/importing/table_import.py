"""Import a table: one with a row for each source, or a table of inputs for a model that the user types."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.budget import Budget
from kragten.budget.edits import with_model
from kragten.files.load_and_save import LoadResult
from kragten.importing import with_provenance
from kragten.importing.inputs.merging import with_inputs
from kragten.importing.inputs.table import no_table, read_inputs
from kragten.importing.proof import READ_AS
from kragten.importing.table.budget import import_source_rows
from kragten.model.parser import parse_model
from kragten.tables.choices import Choices
from kragten.tables.reading import Answer, OpenQuestion, Question, Reading

from ...window.widgets.elements import caption
from ...window.widgets.table_choices import ChoicesPanel
from ...window.widgets.table_questions import QuestionsPanel
from .dialog import Accept, ImportDialog, without
from .foreign_file import ForeignFile


def _budget_of(file: ForeignFile, model: str, choices: Choices, reading: Reading) -> LoadResult:
    """Return the budget of a table. Unlike the command line, the window takes one that is not yet complete."""
    start = Budget(model)
    imported = None if start.model else import_source_rows(file.tables(), choices, reading)
    if not imported:
        inputs = read_inputs(file.tables(), parse_model(start.model).free_names, None, choices, reading)
        if not inputs:
            raise no_table()
        budget, warnings = with_inputs(start, inputs)
        imported = LoadResult(with_model(budget, budget.model), tuple(warnings))
    return with_provenance(without(imported, READ_AS, "open-question"), file.path.name)


class TableImport(ImportDialog):
    """How the table was read, open to change, above the budget that it gives."""

    def __init__(self, parent: QWidget, file: ForeignFile, accept: Accept) -> None:
        super().__init__(parent, file.path, accept, QSize(980, 700))
        self.file = file
        self.chosen = Choices()
        """What was chosen in the panel. The answers are added to it."""
        self.answers: list[Answer] = []
        self.equation = QLineEdit(placeholderText="c = 1000 * m * P / V")
        self.equation.setAccessibleName(_("Model"))
        self.choices = ChoicesPanel()
        self.questions = QuestionsPanel()
        self._lay_out()
        self.equation.textChanged.connect(self._work)
        self.choices.chosen.connect(self._choose)
        self.questions.answered.connect(self._answer)
        self.questions.taken_back.connect(self._take_back)
        self.questions.refused.connect(self.reject)

    def start(self) -> None:
        """Read the table as the command line would with no flag."""
        self._work()
        if self.guesses.imported and self.guesses.imported.budget.model:
            self.equation.setPlaceholderText(_("None is needed for a table with a row for each source"))
        self.equation.setFocus()

    def explain(self, error: BudgetError) -> str:
        """Return a refusal's cause, followed by the way on in this dialog."""
        if isinstance(error, OpenQuestion):
            return _("The table cannot be read until you answer the question below.")
        if self.equation.text():
            way_on = _("Correct the model, or the choices below it.")
        elif self.file.book:
            way_on = _("Change the choices below, or press “Follow the formulas instead”.")
        else:
            way_on = _("Change the choices below, or correct the file and import it again.")
        return f"{error} {way_on}"

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.addWidget(caption(_("&Model"), self.equation))
        row.addWidget(self.equation)
        self.body.addLayout(row)
        self.body.addWidget(self.choices)
        self.body.addWidget(self.questions)
        self.body.addWidget(self.guesses, 1)

    def _choose(self, choices: Choices) -> None:
        """The panel's choices hold the answers so far, unless they are for another table."""
        self.chosen = choices
        self.answers = []
        self._work()

    def _answer(self, _question: Question, answer: Answer) -> None:
        self.answers.append(answer)
        self._work()

    def _take_back(self, position: int) -> None:
        del self.answers[position]
        self._work()

    def _work(self) -> None:
        choices = self.chosen
        for answer in self.answers:
            choices = choices.with_answer(answer.choices)
        reading = Reading(accepted=choices.accepted)
        self.attempt(partial(_budget_of, self.file, self.equation.text(), choices, reading))
        self.choices.show_reading(reading, choices)
        self.questions.show_questions(reading.questions, self.answers)
        if reading.questions and self.guesses.imported:
            self.prompt(_("Answer the question below. It could change a number of the budget."))
