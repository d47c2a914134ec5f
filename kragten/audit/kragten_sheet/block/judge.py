"""Judge a block that repeats the inputs in every column, and the model under it."""

from dataclasses import replace

from ....basics.language import N_
from ....basics.progress import allow_stop
from ....spreadsheet.syntax import Address
from ..shifts import OTHER_MODEL, STALE_SHIFT, TYPED_ROUNDING, CellFinding, Shift, Shifts, source_of, trials_for
from .origins import origins
from .structure import Structure

NO_SHIFT = N_("the diagonal does not add u({name})")
WRONG_U = N_("the diagonal shifts {name} by something other than its u")
NOT_REPEATED = N_("it does not repeat the value of {name}")
STRAY_SHIFT = N_("it shifts {name} in another input's column")


class Block(Shifts):
    """The shifted results of a block, with the faults in its leaves, its matrix and its model."""

    def __init__(self, block: Structure) -> None:
        self.block = block
        self.origins = origins(block)
        trials = trials_for(block.copies, self.origins.x.values(), self.origins.u.values(), self.origins.live)
        super().__init__(block.copies, trials)
        self.shifted = dict(sorted(({column: row for row, column in block.diagonal.items()} | block.further).items()))
        """The leaf that each column shifts."""
        for row, cells in self.origins.matrix.items():
            for column, cell in cells.items():
                self._judge_matrix_cell(row, column, cell)
        self._judge_leaves()
        self._judge_model()
        self.shifts = [self._shift(row, column) for column, row in self.shifted.items()]
        self.computed = {self.view.address(row, column) for row in block.steps for column in self.shifted}
        self._take_model_from(block.base or block.columns[0])

    def _shift(self, row: int, column: int) -> Shift:
        result = self.view.address(self.block.result, column)
        x = self.origins.x[row]
        step = self.trials[0].value(self.view.address(row, column)) - self.trials[0].value(x)
        return Shift(result, x, self.origins.u.get(row), step, tuple(trial.value(result) for trial in self.trials))

    def _take_model_from(self, column: int) -> None:
        """Note what would make this column compute the unshifted result."""
        block = self.block
        self.home = self.view.address(block.result, column)
        self.base = self.home if block.base else None
        self.leaves = {self.origins.x[row]: self.view.address(row, column) for row in block.leaves}
        self.model = {}
        for row, usual in block.steps.items():
            self.model[self.view.address(row, column)] = self.copies.copied(row, usual, column)
        for row in block.leaves:
            self.model[self.view.address(row, column)] = self.trials[0].value(self.origins.x[row])

    def _judge_matrix_cell(self, row: int, column: int, cell: Address) -> None:
        """Judge a cell of a matrix of shifts that the block adds: 0 off its diagonal, and 1 or u on it."""
        inputs = (self.origins.x[row],)
        u = self.origins.u.get(row)
        is_further = column in self.block.further
        if self.shifted.get(column) != row:
            self._compare_matrix_cell(CellFinding(cell, STRAY_SHIFT, "=0", inputs))
        elif self.origins.unit and not is_further:
            self._compare_matrix_cell(CellFinding(cell, WRONG_U, "=1", inputs))
        elif u and u != cell and not is_further:
            cause = WRONG_U if self.book.formula(cell) else STALE_SHIFT
            self._compare_matrix_cell(CellFinding(cell, cause, f"={self.copies.spelled(u)}{self.origins.half}", inputs))
        elif self.copies.calculator.value(cell) is None:  # nothing else states this u, but it must not be blank
            self.cell_findings.append(CellFinding(cell, NO_SHIFT, "u", inputs))

    def _compare_matrix_cell(self, cell_finding: CellFinding) -> None:
        """Keep the fault if the cell is not of the size that it should be. Its sign is free."""
        cell = cell_finding.cell
        right = [trial.of(cell_finding.should_hold, cell) for trial in self.trials]
        held = 0.0 if self.copies.calculator.value(cell) is None else self.trials[0].value(cell)
        if not abs(abs(held) - right[0]) <= TYPED_ROUNDING * right[0]:
            self.cell_findings.append(cell_finding if held else replace(cell_finding, cause=NO_SHIFT))
        self.judged.add(cell)
        self.settle({cell: [-value if held < 0 else value for value in right]})

    def _judge_leaves(self) -> None:
        """Judge the cells that repeat or shift the inputs."""
        block = self.block
        rights: dict[Address, list[float]] = {}
        for row in block.leaves:
            x = [trial.value(self.origins.x[row]) for trial in self.trials]
            rights |= {self.view.address(row, column): x for column in block.columns}
        self.settle(rights)
        for column, row in self.shifted.items():
            rights[self.view.address(row, column)] = self._shifted_values(row, column)
        # A row may be filled from the left, each cell repeating the last, so all are set before any is judged.
        self.settle(rights)
        for row in block.leaves:
            allow_stop()
            for column in block.columns:
                self._judge_leaf(row, column, rights[self.view.address(row, column)])

    def _shifted_values(self, row: int, column: int) -> list[float]:
        """Return what a shifted cell should give in each trial. Where nothing tells, it is taken as it stands."""
        cell = self.view.address(row, column)
        formula = self.origins.diagonals[row]
        if formula and column == self.block.diagonal[row]:
            return [trial.of(formula, cell) for trial in self.trials]
        return [trial.held(cell) for trial in self.trials]

    def _diagonal_finding(self, row: int, cell: Address) -> CellFinding:
        """Return the fault that a diagonal has if it is not right. With no u in sight, no shift is a fault at once."""
        x = self.origins.x[row]
        cause = STALE_SHIFT if row in self.origins.typed_rows else WRONG_U
        if self.trials[0].held(cell) == self.trials[0].value(x):
            cause = NO_SHIFT
            if not self.origins.u.get(row) and len(self.copies.named_by(cell)) < 2:
                self.cell_findings.append(CellFinding(cell, NO_SHIFT, f"={self.copies.spelled(x)}+u", (x,)))
        return CellFinding(cell, cause, self.origins.diagonals[row] or "", (x,))

    def _judge_leaf(self, row: int, column: int, right: list[float]) -> None:
        cell = self.view.address(row, column)
        x = self.origins.x[row]
        u = self.origins.u.get(row)
        typed = not self.origins.live
        if column == self.block.diagonal.get(row):
            typed = typed or self.origins.typed
            cell_finding = self._diagonal_finding(row, cell)
        else:
            cell_finding = CellFinding(cell, NOT_REPEATED, f"={self.copies.spelled(x)}", (x,))
        rounding = TYPED_ROUNDING * abs(self.trials[0].value(u)) if typed and u else 0.0
        if cell not in (x, source_of(self.copies, x)):
            self.judge(cell_finding, right, [1e-13 * abs(value) + rounding for value in right], typed=typed)

    def _judge_model(self) -> None:
        """Judge each step of the model, in every column, by the formula that most columns hold."""
        block = self.block
        spare = max(block.columns) + 500
        for trial in self.trials:
            # An unshifted column of our own, since the sheet may keep its y elsewhere.
            trial.known.update(
                {self.view.address(row, spare): trial.value(self.origins.x[row]) for row in block.leaves}
            )
        for row, usual in block.steps.items():
            formulas = {self.view.address(row, c): self.copies.copied(row, usual, c) for c in (*block.columns, spare)}
            rights = {cell: [trial.of(text, cell) for trial in self.trials] for cell, text in formulas.items()}
            self.settle(rights)
            for cell in list(formulas)[:-1]:
                self.judge(
                    CellFinding(cell, OTHER_MODEL, formulas[cell]), rights[cell], [1e-11 * abs(y) for y in rights[cell]]
                )
        for trial in self.trials:
            trial.y = trial.value(self.view.address(block.result, spare))
