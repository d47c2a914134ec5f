"""Judge a block that repeats the inputs in every column, and the model under it."""

from ....basics.language import N_
from ....spreadsheet.syntax import Address
from ..shifts import OTHER_MODEL, STALE_SHIFT, TYPED_ROUNDING, Fault, Shift, Shifts, source_of, trials_for
from .origins import origins
from .structure import Structure

NO_SHIFT = N_("the diagonal does not add u({name})")
WRONG_U = N_("the diagonal shifts {name} by something other than its u")
NOT_REPEATED = N_("it does not repeat the value of {name}")
STRAY_SHIFT = N_("it shifts {name} in another input's column")


class Block(Shifts):
    def __init__(self, found: Structure) -> None:
        self.found, self.origins = found, origins(found)
        xs, address = self.origins.x, found.copies.view.address
        super().__init__(
            found.copies, trials_for(found.copies, xs.values(), self.origins.u.values(), self.origins.live)
        )
        self.shifted = dict(sorted(({column: row for row, column in found.diagonal.items()} | found.further).items()))
        self._matrix()
        self._leaves()
        self._model()
        self.shifts = [
            Shift(
                cell := address(found.result, column),
                xs[row],
                self.origins.u.get(row),
                self.trials[0].value(address(row, column)) - self.trials[0].value(xs[row]),
                tuple(trial.value(cell) for trial in self.trials),
            )
            for column, row in self.shifted.items()
        ]
        self.computed = {address(row, column) for row in found.steps for column in self.shifted}
        column = found.base or found.columns[0]
        self.home = address(found.result, column)
        self.base = self.home if found.base else None
        self.leaves = {xs[row]: address(row, column) for row in found.leaves}
        self.model = {
            address(row, column): self.copies.copied(row, usual, column) for row, usual in found.steps.items()
        }
        self.model |= {address(row, column): self.trials[0].value(xs[row]) for row in found.leaves}

    def _matrix(self) -> None:
        """A matrix of shifts that the block adds: 0 off its diagonal, and 1 or u on it."""
        for row, cells in self.origins.matrix.items():
            x, u = self.origins.x[row], self.origins.u.get(row)
            for column, cell in cells.items():
                cause, formula = STRAY_SHIFT, "=0"
                if self.shifted.get(column) == row:
                    if column in self.found.further or not (self.origins.unit or (u and u != cell)):
                        if self.copies.calculator.value(cell) is None:
                            self.faults.append(Fault(cell, NO_SHIFT, "u", (x,)))
                        continue
                    formula = "=1" if self.origins.unit or not u else f"={self.copies.spelled(u)}{self.origins.half}"
                    cause = WRONG_U if self.origins.unit or self.book.formula(cell) else STALE_SHIFT
                right, held = [trial.of(formula, cell) for trial in self.trials], self.trials[0].value(cell)
                held = held if self.copies.calculator.value(cell) is not None else 0.0
                if not abs(abs(held) - right[0]) <= TYPED_ROUNDING * right[0]:
                    self.faults.append(Fault(cell, cause if held else NO_SHIFT, formula, (x,)))
                self.judged.add(cell)
                self.settle({cell: [-value if held < 0 else value for value in right]})

    def _leaves(self) -> None:
        found, origins, spelled = self.found, self.origins, self.copies.spelled
        rights: dict[Address, list[float]] = {}
        for row in found.leaves:
            x = [trial.value(origins.x[row]) for trial in self.trials]
            rights |= {self.view.address(row, column): x for column in found.columns}
        self.settle(rights)
        for column, row in self.shifted.items():
            cell = self.view.address(row, column)
            formula = origins.diagonals[row] if column == found.diagonal[row] else None
            rights[cell] = [t.of(formula, cell) if formula else t.held(cell) for t in self.trials]
        # A row may be filled from the left, each cell repeating the last, so all are set before any is judged.
        self.settle(rights)
        for row in found.leaves:
            x_cell, u = origins.x[row], origins.u.get(row)
            for column in found.columns:
                cell, typed, rounding = self.view.address(row, column), not origins.live, 0.0
                fault = Fault(cell, NOT_REPEATED, f"={spelled(x_cell)}", (x_cell,))
                if column == found.diagonal.get(row):
                    unshifted = self.trials[0].held(cell) == self.trials[0].value(x_cell)
                    typed = typed or origins.typed
                    cause = NO_SHIFT if unshifted else STALE_SHIFT if row in origins.typed_rows else WRONG_U
                    fault = Fault(cell, cause, origins.diagonals[row] or "", (x_cell,))
                    if not u and unshifted and len(self.copies.named_by(cell)) < 2:
                        self.faults.append(Fault(cell, NO_SHIFT, f"={spelled(x_cell)}+u", (x_cell,)))
                if typed and u:
                    rounding = TYPED_ROUNDING * abs(self.trials[0].value(u))
                if cell != x_cell and source_of(self.copies, x_cell) != cell:
                    self.judge(fault, rights[cell], [1e-13 * abs(x) + rounding for x in rights[cell]], typed=typed)

    def _model(self) -> None:
        found, spare = self.found, max(self.found.columns) + 500
        for trial in self.trials:
            # An unshifted column of our own, since the sheet may keep its y elsewhere.
            trial.known.update(
                {self.view.address(row, spare): trial.value(self.origins.x[row]) for row in found.leaves}
            )
        for row, usual in found.steps.items():
            formulas = {self.view.address(row, c): self.copies.copied(row, usual, c) for c in (*found.columns, spare)}
            rights = {cell: [trial.of(text, cell) for trial in self.trials] for cell, text in formulas.items()}
            self.settle(rights)
            for cell in list(formulas)[:-1]:
                self.judge(
                    Fault(cell, OTHER_MODEL, formulas[cell]), rights[cell], [1e-11 * abs(y) for y in rights[cell]]
                )
        for trial in self.trials:
            trial.y = trial.value(self.view.address(found.result, spare))
