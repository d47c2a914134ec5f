"""The samples at the left and their results at the right, so that a wide export never hides the results."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QSplitter, QStackedWidget

from kragten.basics.language import _

from ..widgets.cells import CellTable
from ..widgets.elements import plain_label
from ..widgets.symbol_painting import SymbolHeader
from ..widgets.theme import GAP, SECTION_GAP
from .model import SamplesModel

_NARROWEST_COLUMN = 11
_NARROWEST_TYPED_TEXT = 20
_WIDEST_COLUMN = 32
"""Characters, as are the two above."""


class SamplePanes(QSplitter):
    """Two views of one model, which scroll up and down together."""

    row_changed = Signal(int)

    def __init__(self, model: SamplesModel) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=GAP)
        self.model = model
        self.entries = self._pane(_("Samples"))
        self.results = self._pane(_("Results"))
        self.results.verticalHeader().hide()
        self.results.horizontalHeader().setStretchLastSection(True)
        self.entries.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.waiting = plain_label()
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.waiting.setFrameShape(QFrame.Shape.StyledPanel)
        self.waiting.setMargin(SECTION_GAP)
        self._right = QStackedWidget()
        self._right.addWidget(self.waiting)
        self._right.addWidget(self.results)
        self.addWidget(self.entries)
        self.addWidget(self._right)
        self.setSizes([5600, 4400])
        for pane, other in ((self.entries, self.results), (self.results, self.entries)):
            pane.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
            pane.horizontalScrollBar().rangeChanged.connect(self._match_scroll_bars)
            pane.selectionModel().currentRowChanged.connect(self._announce_row)

    def _pane(self, name: str) -> CellTable:
        pane = CellTable()
        header = SymbolHeader(Qt.Orientation.Horizontal, pane, lambda: self.model.symbols)
        pane.setHorizontalHeader(header)
        pane.setModel(self.model)
        pane.setAccessibleName(name)
        pane.copy_text = self.model.copy_text
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setResizeContentsPrecision(100)
        return pane

    def _announce_row(self, index: QModelIndex) -> None:
        self.row_changed.emit(index.row())

    def _match_scroll_bars(self) -> None:
        """Both panes have a bar at the foot, or neither, so that their last rows stay level."""
        policy = Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        if self.entries.horizontalScrollBar().maximum() or self.results.horizontalScrollBar().maximum():
            policy = Qt.ScrollBarPolicy.ScrollBarAlwaysOn
        self.entries.setHorizontalScrollBarPolicy(policy)
        self.results.setHorizontalScrollBarPolicy(policy)

    def fit(self, with_figures: bool) -> None:
        """Give each pane its columns, as wide as their texts. `with_figures` adds the value, u, k and U."""
        model = self.model
        self._right.setCurrentWidget(self.results if model.batch else self.waiting)
        lines = 2 if model.state.has_our_heading else 1
        for column in range(model.columnCount()):
            is_entry = column < model.width
            self.entries.setColumnHidden(column, not is_entry)
            self.results.setColumnHidden(column, is_entry or not (with_figures or model.is_summary(column)))
        for pane in (self.entries, self.results):
            pane.horizontalHeader().setFixedHeight(lines * self.fontMetrics().height() + GAP)
            self._fit_columns(pane)
            self._align_headings(pane)
        self._match_scroll_bars()

    def _align_headings(self, pane: CellTable) -> None:
        """A heading stands over its cells: at the left over words, and at the right over figures."""
        header = pane.horizontalHeader()
        assert isinstance(header, SymbolHeader)
        row = self.model.first_sample_row()
        columns = range(self.model.columnCount())
        header.sides = {column: 0.0 for column in columns if not self.model.is_figure(row, column)}

    def _fit_columns(self, pane: CellTable) -> None:
        letter = self.fontMetrics().averageCharWidth()
        for column in range(self.model.columnCount()):
            if pane.isColumnHidden(column):
                continue
            least = _NARROWEST_TYPED_TEXT if self.model.takes_long_entries(column) else _NARROWEST_COLUMN
            width = max(pane.horizontalHeader().sectionSizeHint(column), least * letter)
            is_message = pane is self.results and column == self.model.columnCount() - 1
            if not is_message:  # which takes what room is left
                width = max(width, pane.sizeHintForColumn(column) + GAP)
            pane.setColumnWidth(column, min(width, _WIDEST_COLUMN * letter) if pane is self.entries else width)
