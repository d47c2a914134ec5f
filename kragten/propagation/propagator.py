"""One budget's contributions by each method, for a single result or for all rows of a batch."""

from collections.abc import Sequence
from functools import cached_property

from ..basics.arrays import Array
from ..model.derivatives import Jet, Slopes, gradients, jets
from ..model.parser import Model
from .inputs import Quantity
from .sheet import Sheet, central_differences, differences, kragten_sheet
from .taylor import first_order


class Propagator:
    """The sheets and derivatives of one model at one set of inputs. Each is computed when first needed."""

    def __init__(self, model: Model, quantities: Sequence[Quantity]) -> None:
        self.model = model
        self.quantities = quantities

    @cached_property
    def sheet(self) -> Sheet:
        """The Kragten sheet, with each input shifted up by its u."""
        return kragten_sheet(self.model, self.quantities)

    @cached_property
    def sheet_below(self) -> Sheet:
        """The Kragten sheet, with each input shifted down by its u."""
        return kragten_sheet(self.model, self.quantities, -1)

    @cached_property
    def slopes(self) -> dict[str, Slopes]:
        """The first derivatives of each line."""
        return gradients(self.model, {q.name: q.value for q in self.quantities})

    @cached_property
    def jets(self) -> dict[str, Jet]:
        """The derivatives of each line up to the third."""
        return jets(self.model, {q.name: q.value for q in self.quantities}, {q.name: q.u for q in self.quantities})

    def contributions(self, line: str, method: str) -> Array:
        """Return u(y,xᵢ) for each input."""
        if method == "first_order":
            return first_order(self.slopes[line], self.quantities, self.sheet[line][1:].shape)
        if method == "central":
            return central_differences(self.sheet[line], self.sheet_below[line])
        return differences(self.sheet[line])
