"""The Checks page: the problems and warnings, the simulation, and whether U is realistic."""

from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place

from ..shared import Shared
from ..widgets.theme import MARGIN, SECTION_GAP
from .messages import MessageList
from .simulation import SimulationView
from .verification import VerificationView


class ChecksPage(QWidget):
    """Everything that says whether the result can be trusted."""

    def __init__(self, shared: Shared) -> None:
        super().__init__()
        self.messages = MessageList(shared.notices)
        self.messages.chosen.connect(shared.point_at)
        self.simulation = SimulationView(shared.document, shared.simulator)
        self.verification = VerificationView(shared.document)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.simulation, _("Simulation"))
        self.tabs.addTab(self.verification, _("Is U realistic?"))
        self.setFocusProxy(self.messages)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(SECTION_GAP)
        layout.addWidget(self.messages)
        layout.addWidget(self.tabs, 1)

    def point_at(self, place: Place) -> None:
        """Go to the check that a message is about. With no place, go to the list of messages."""
        if place.field.startswith("verification"):
            self.tabs.setCurrentWidget(self.verification)
            self.verification.grid.setFocus()
        elif place.part:
            self.tabs.setCurrentWidget(self.simulation)
            self.simulation.form.fields.get(place.field, self.tabs).setFocus()
        else:
            self.messages.setFocus()
