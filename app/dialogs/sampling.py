"""The sampling-plan calculator."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import BudgetError
from kragten.model.arithmetic import number_entry
from kragten.reporting.sampling import FIELDS, sampling_plan

from ..window.widgets.echo import echo_number
from ..window.widgets.elements import plain_label, tell
from ..window.widgets.theme import ERROR_SIGN, theme
from .frame import Tool


class SamplingPlan(Tool):
    """Works out how many items a sampling plan needs, given the error of measurement."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, _("Sampling plan"))
        self.setMinimumWidth(520)
        words = _(
            "Measurement error blurs a test of a lot's mean, so the plan needs more items to keep its risks (Codex). "
            "Give all standard deviations in one unit."
        )
        self.body.addWidget(plain_label(words))
        form = QFormLayout()
        self.answer = plain_label(bold=True, scale=1.2)
        self.fields = [QLineEdit(text) for text in ("30", "2", "1", "0")]
        for (label, _rule), field in zip(FIELDS.values(), self.fields, strict=True):
            field.setAccessibleName(_(label))
            field.textChanged.connect(self.refresh)
            echo_number(field)
            form.addRow(_(label), field)
        self.answer.setMinimumHeight(3 * self.fontMetrics().height())
        self.body.addLayout(form)
        self.body.addWidget(self.answer)
        self.finish()
        self.refresh()

    def refresh(self) -> None:
        """Show the plan for the figures as they are typed, or what is wrong with them."""
        n, sigma, sigma_m, sigma_b = (number_entry(field.text(), decimal_mark()) for field in self.fields)
        try:
            tell(self.answer, str(sampling_plan(n, sigma, sigma_m, sigma_b or 0.0)))
        except BudgetError as error:
            tell(self.answer, f"{ERROR_SIGN} {error}", theme().error_ink)
