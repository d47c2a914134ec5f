"""Form fields that store nothing: each reads the document, and edits it when typing is finished."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QRadioButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from kragten.basics.language import _
from kragten.basics.numerals import Entry, decimal_mark, reads_two_ways
from kragten.basics.problems import Problem
from kragten.budget import Budget
from kragten.model.arithmetic import number_entry
from kragten.sources.widths import width_entry, width_text
from kragten.views.readings import entry_reading

from ..document import Document
from ..notices import is_blank
from .echo import Describe, Echo
from .elements import caption, is_history_key, plain_label, tell
from .theme import BLANK_SIGN, ERROR_SIGN, theme

Change = Callable[[Budget, Any], Budget]
Reader = Callable[[object, str], Entry]
FindProblem = Callable[[], Problem | None]


class LineEdit(QLineEdit):
    """A text field that leaves Undo to the budget, unless something was just typed in it."""

    def event(self, event: QEvent) -> bool:
        if is_history_key(event) and not self.isModified():
            return False
        return super().event(event)


class Choice(QComboBox):
    """A drop-down list of texts, each with its key."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)

    def wheelEvent(self, event: Any) -> None:
        """Scrolling past must not change a budget."""
        event.ignore()

    def offer(self, options: Mapping[str, str], chosen: str) -> None:
        """List the options and select one. A chosen key that is not among them is listed too."""
        if chosen and chosen not in options:
            options = {**options, chosen: chosen}
        if [(self.itemData(i), self.itemText(i)) for i in range(self.count())] != list(options.items()):
            self.clear()
            for key, text in options.items():
                self.addItem(text, key)
        self.setCurrentIndex(self.findData(chosen))


class Question(QWidget):
    """A choice with all its answers in view, of which none need be given yet."""

    def __init__(self, label: str, options: Mapping[str, str]) -> None:
        super().__init__()
        self.group = QButtonGroup(self)
        self.answers = {key: QRadioButton(text) for key, text in options.items()}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(plain_label(label, bold=True))
        for answer in self.answers.values():
            self.group.addButton(answer)
            layout.addWidget(answer, alignment=Qt.AlignmentFlag.AlignLeft)
        self.setFocusProxy(next(iter(self.answers.values())))

    def show_answer(self, chosen: str) -> None:
        """Mark the answer with this key, or none."""
        self.group.setExclusive(False)  # or the last answer could not be undone
        for key, answer in self.answers.items():
            answer.setChecked(key == chosen)
        self.group.setExclusive(True)


def read_typed(text: str, mark: str, read: Reader) -> Entry:
    """Read a typed figure.

    The decimal mark is settled here, because the record takes `1,250 mg/L` without knowing it.
    """
    return read(width_entry(text, mark), ".")


def note_reading(document: Document, text: str, read: Entry) -> None:
    """Say how a number that could be read two ways was taken."""
    if reads_two_ways(text) and decimal_mark() not in text.split()[0]:
        message = _("{text} was read as {number}, because the decimal mark here is “{mark}”.")
        document.say(message.format(text=text, number=width_text(read), mark=decimal_mark()))


class Form(QWidget):
    """Rows of labelled fields. Each has a function that gets its value and one that changes the budget."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(4)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.fields: dict[str, QWidget] = {}
        self._updates: list[Callable[[], None]] = []

    def refresh(self) -> None:
        """Show in every field what the document holds now."""
        for update in self._updates:
            update()

    def add(
        self,
        key: str,
        label: str,
        widget: QWidget,
        update: Callable[[], None],
        find_problem: FindProblem | None = None,
        wide: bool = False,
    ) -> None:
        """Add any widget as a field. `update` fills it, and its problem is shown beneath it."""
        self.fields[key] = widget
        widget.setAccessibleName(label)
        if wide:
            self.rows.addRow(widget)
        else:
            self.rows.addRow(caption(label, widget), widget)
        self._updates.append(update)
        if find_problem:
            message = plain_label()
            self.rows.addRow(message)
            self._updates.append(lambda: self._show_problem(message, find_problem()))

    def _show_problem(self, label: QLabel, problem: Problem | None) -> None:
        """Show a problem's cause without its place, since it stands beneath its field."""
        cause = ""
        if problem:
            cause = problem.message.partition(": ")[2] or problem.message
        if problem and is_blank(problem, self.document.budget):
            tell(label, f"{BLANK_SIGN} {cause}", theme().accent)
        else:
            tell(label, cause and f"{ERROR_SIGN} {cause}", theme().error_ink)
        self.rows.setRowVisible(label, bool(cause))

    def set_label(self, key: str, text: str) -> None:
        """Change the label beside a field, as when its unit changes."""
        label = self.rows.labelForField(self.fields[key])
        if isinstance(label, QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setText(text.replace("&", "&&"))

    def show_field(self, key: str, shown: bool) -> None:
        """Show or hide a field with its label."""
        self.rows.setRowVisible(self.fields[key], shown)

    def text(
        self,
        key: str,
        label: str,
        get: Callable[[], str],
        change: Change,
        find_problem: FindProblem | None = None,
        hint: str = "",
    ) -> LineEdit:
        """Add a field for a line of text, and return it."""
        box = LineEdit(placeholderText=hint)
        box.setMinimumWidth(70)

        def update() -> None:
            if not (box.hasFocus() and box.isModified()) and box.text() != get():
                box.setText(get())
                box.setCursorPosition(0)

        def commit() -> None:
            if box.isModified():
                typed = box.text()
                box.setModified(False)
                self.document.edit(label, lambda budget: change(budget, typed))
                if box.isVisible():
                    update()
                if box.property("number"):
                    note_reading(self.document, typed, width_entry(typed, decimal_mark()))

        box.editingFinished.connect(commit)
        self.add(key, label, box, update, find_problem)
        return box

    def number(
        self,
        key: str,
        label: str,
        get: Callable[[], Any],
        change: Change,
        find_problem: FindProblem | None = None,
        hint: str = "",
        read: Reader = number_entry,
        describe: Describe | None = None,
    ) -> None:
        """Add a field for a figure. `describe` tells how it is read, where that depends on the budget."""
        box = self.text(
            key,
            label,
            lambda: width_text(get()),
            lambda b, text: change(b, read_typed(text, decimal_mark(), read)),
            find_problem,
            hint,
        )
        box.setProperty("number", True)
        Echo(box, describe or (lambda text: entry_reading(read_typed(text, decimal_mark(), read))))

    def choice(
        self,
        key: str,
        label: str,
        options: Callable[[], Mapping[str, str]],
        get: Callable[[], str],
        change: Change,
        find_problem: FindProblem | None = None,
        wide: bool = False,
    ) -> None:
        """Add a drop-down list. A wide one has no label beside it."""
        box = Choice()
        box.activated.connect(lambda: self.document.edit(label, lambda budget: change(budget, box.currentData())))
        self.add(key, label, box, lambda: box.offer(options(), get()), find_problem, wide)

    def question(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        get: Callable[[], str],
        change: Change,
        find_problem: FindProblem,
    ) -> None:
        """Add a choice with all its answers in view."""
        box = Question(label, options)

        def take(option: str) -> None:
            self.document.edit(label, lambda budget: change(budget, option))

        for option, answer in box.answers.items():
            answer.clicked.connect(lambda _checked=False, option=option: take(option))
        self.add(key, label, box, lambda: box.show_answer(get()), find_problem, wide=True)

    def flag(
        self, key: str, label: str, get: Callable[[], bool], change: Change, find_problem: FindProblem | None = None
    ) -> None:
        """Add a check box."""
        box = QCheckBox(label)
        box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        box.clicked.connect(lambda: self.document.edit(label, lambda budget: change(budget, box.isChecked())))
        self.add(key, label, box, lambda: box.setChecked(get()), find_problem, wide=True)


def translated(options: Mapping[str, str]) -> Callable[[], Mapping[str, str]]:
    """Return a function that gives the options in the user's language."""
    return lambda: {key: _(text) for key, text in options.items()}
