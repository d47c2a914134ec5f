"""A budget from a calculation sheet: formula cells become steps, and number cells inputs."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from ...basics import limits
from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, WarningMessage, listed, located
from ...budget import Budget, Input, Result
from ...budget.edits import fresh_name
from ...files.load_and_save import LoadResult
from ...model.derivatives import gradients
from ...model.numeric import run
from ...model.parser import parse_model
from ...model.spelling import spell
from ...model.tree import Name, Node, Number, join, substitute
from ...propagation.inputs import Inputs
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import Traced, node_of
from ..names import slug, told_apart
from .neighbours import Guess, Neighbours
from .offers import Graph, Offer, find_offers, take
from .trace import Tracer, reached
from .warning_messages import warn_of_changes, warn_of_guesses


class Calculation:
    """The formulas behind one result, with the raw data that they offer as sources."""

    def __init__(self, book: Book, cell: Address, known: Mapping[Address, Guess] | None = None) -> None:
        """`known` stands in for guessing, at those cells."""
        self.book = book
        self.cell = cell
        self._known = known or {}
        sheet = book.sheets[cell.sheet]
        if not book.formula(cell) and cell[1:] not in sheet.arrays:
            raise BudgetError(_("{cell} holds no formula; choose the cell that computes the result.").format(cell=cell))
        self.tracer = Tracer(book)
        self._neighbours = Neighbours(book, self._is_part_of_it)
        self.value = self.tracer.number_in(cell)
        self.guess = cache(self._guess)
        self.offers = self._offers()

    def _offers(self) -> list[Offer]:
        def has_u(key: str) -> bool:
            return key != str(self.cell) and self.guess(key).is_uncertain and not self.guess(key).is_scatter

        return find_offers(self.tracer, self._graph(self.tracer), self._is_plain, has_u)

    def take_plain_as(self, k: float | None) -> None:
        """Set the coverage factor of what is headed a plain "Uncertainty". None is 1, with a warning."""
        self._neighbours.plain_k = k
        self.guess.cache_clear()

    def _is_part_of_it(self, cell: Address) -> bool:
        """A number that the result uses, or one worked out from the result, is not an input's uncertainty."""
        formula = self.book.formula(cell)
        return cell in self.tracer.known or bool(formula and self.cell in self.tracer.references(formula, cell))

    def _guess(self, key: str) -> Guess:
        """From the cell itself, and for what that lacks, from the cells that repeat it."""
        if key not in self.tracer.cells and key != str(self.cell):
            return Guess()
        home = self.tracer.cells.get(key, self.cell)
        cells = [self.cell] if key == str(self.cell) else [home, *self.tracer.aliases[key][:3]]
        first, *others = (self._known.get(cell) or self._neighbours.guess(cell) for cell in cells)
        for other in others:
            if other.is_uncertain and not first.is_uncertain:
                first = replace(other, name=first.name, unit=first.unit, description=first.description)
            first = replace(first, **{key: getattr(first, key) or getattr(other, key) for key in ("name", "unit")})
        return first

    def _is_plain(self, key: str) -> bool:
        return key in self.tracer.inputs and not self.guess(key).is_uncertain

    def _graph(self, tracer: Tracer) -> Graph:
        value = tracer.known[self.cell]
        root = str(self.cell)
        assert isinstance(value, float)
        if root in tracer.inputs:
            return Graph({"result": node_of(value)}, "result", hints={"result": "y"})
        return Graph({root: node_of(value)} | tracer.steps, root)

    def _add_stated(self, graph: Graph) -> dict[str, str]:
        """A u beside a formula, with none beside what the formula uses, is kept as a correction of zero."""
        uncertain = set(graph.sources)
        corrections = {}
        for key in reached(graph.steps, [graph.root]):
            below = key in graph.steps and any(use in uncertain for use in reached({key: graph.steps[key]}, [key]))
            stated = key != graph.root and not below and self.guess(key).is_uncertain
            if below or stated:
                uncertain.add(key)
            if stated and key in graph.steps:
                corrections[f"δ {key}"] = key
                graph.steps[key] = join(graph.steps[key], "+", Name(f"δ {key}"))
        return corrections

    def _wanted_names(self, keys: Sequence[str], graph: Graph) -> dict[str, str]:
        wanted = {}
        for key in keys:
            cell = self.tracer.cells.get(key, self.cell if key == graph.root else None)
            fallback = cell.cell if cell else key.split()[0].lower().replace("average", "mean")
            wanted[key] = self.guess(key).name or graph.hints.get(key, fallback)
        labels = {key: text for key in keys if (text := self.guess(key).description) and slug(text) == wanted[key]}
        wanted |= zip(labels, told_apart([*labels.values()]), strict=True)
        if list(wanted.values()).count(wanted[graph.root]) == 2:  # it stands under an input, and took that heading
            wanted[graph.root] = "y"
        return wanted

    def _names(self, keys: Sequence[str], graph: Graph, corrections: Mapping[str, str]) -> dict[str, str]:
        wanted = self._wanted_names(keys, graph)
        counts = Counter(wanted.values())
        names: dict[str, str] = {}
        taken: set[str] = set()
        # The result has first choice, then the inputs.
        for key in sorted(keys, key=lambda key: (key != graph.root, key in corrections, key in graph.steps)):
            stem = f"d_{names[corrections[key]]}" if key in corrections else wanted[key]
            extra = self.guess(key).qualifier
            if counts[stem] > 1 and extra and parse_model(f"{stem}_{extra} = 1").equations:
                stem = f"{stem}_{extra}"
            elif (counts[stem] > 2 or stem in taken) and key in self.tracer.cells and stem[-1] != "'":
                stem = f"{stem}_{self.tracer.cells[key].cell}"
            names[key] = fresh_name(stem.rstrip("'"), taken, "_") if stem in taken else stem
            taken.add(names[key])
        return names

    def _input(self, key: str, name: str, graph: Graph, corrections: Mapping[str, str]) -> Input:
        origin = corrections.get(key, key)
        guess = self.guess(origin)
        cell = self.tracer.cells.get(origin)
        item = Input(name, unit=guess.unit, description=guess.description, cell=str(cell or ""))
        if key in graph.zeros:
            return Input(name, 0.0, unit=self.guess(graph.zeros[key]).unit, sources=[graph.sources[key]])
        if key in graph.sources:
            return replace(item, sources=[graph.sources[key]])
        item = replace(item, value=self.tracer.inputs.get(key, 0.0), u=guess.u, dof=guess.dof, sources=guess.sources)
        if key in corrections:
            # A percentage is of the step's value, not of the zero that carries it.
            step = Inputs(Budget(inputs=[replace(item, value=self.tracer.known[self.tracer.cells[origin]])]))  # type: ignore[arg-type]
            return replace(item, u=float(step.quantities[0].u), sources=()) if not step.problems else item
        return item

    def _standing(self, key: str) -> tuple[bool, int, int, int]:
        """Return where a cell stands: the result's sheet first, then in reading order."""
        cell = self.tracer.cells.get(key, self.cell)
        return cell.sheet != self.cell.sheet, list(self.book.sheets).index(cell.sheet), cell.row, cell.column

    def _model(self, graph: Graph, names: Mapping[str, str], keys: Sequence[str]) -> str:
        """Write a line for each named step. A step or a number with no name is written out where it is used."""

        def renamed(use: Name) -> Node:
            if use.name in names:
                return Name(names[use.name])
            if use.name in graph.steps:
                return substitute(graph.steps[use.name], renamed)
            return Number(self.tracer.inputs[use.name]) if use.name in self.tracer.inputs else use

        steps = (key for key in keys if key in graph.steps)
        return "\n".join(f"{names[key]} = {spell(substitute(graph.steps[key], renamed))}" for key in steps)

    def _keys_to_name(self, graph: Graph) -> tuple[list[str], list[WarningMessage]]:
        keys = reached(graph.steps, [graph.root])
        keys = [key for key in keys if key not in graph.steps or key in self.tracer.cells or key == graph.root]
        leaves = [key for key in keys if key not in graph.steps]
        constants = set(filter(self._is_plain, leaves))
        if len(leaves) <= limits.INPUTS or not constants:
            return keys, []
        message = _("There are more than {limit} numbers, so those with no uncertainty are written in the model.")
        warning = WarningMessage("constants", message.format(limit=limits.INPUTS))
        return [key for key in keys if key not in constants], [warning]

    def _assemble(self, tracer: Tracer, offers: list[Offer]) -> tuple[Budget, list[WarningMessage]]:
        tracer.value(self.cell)
        graph = self._graph(tracer)
        take(offers, tracer, graph, self._is_plain)
        corrections = self._add_stated(graph)
        keys, warnings = self._keys_to_name(graph)
        names = self._names(keys, graph, corrections)
        places = {key: self._standing(corrections.get(key, key)) for key in keys if key not in graph.steps}
        leaves = sorted(places, key=places.__getitem__)
        inputs = [self._input(key, names[key], graph, corrections) for key in leaves]
        warnings += [
            WarningMessage("doubtful-u", located(names[key], x)) for key in leaves for x in self.guess(key).warnings
        ]
        guesses = {names[key]: self.guess(corrections.get(key, key)) for key in leaves if key not in graph.sources}
        warnings += warn_of_guesses(guesses, self._neighbours.plain_k)
        guess = self.guess(graph.root)
        result = Result(names[graph.root], guess.unit, guess.description)
        model = self._model(graph, names, keys)
        return Budget(model, inputs, [result], title=guess.description, lines=graph.lines), warnings

    def _prove(self, budget: Budget, stored: float | None) -> None:
        """Refuse a budget whose value is not the sheet's."""
        ours, slack = _value_of(budget, self.cell)
        for figure, message in ((stored, self._stale), (self.value, self._untranslated)):
            if figure is not None and not abs(ours - figure) <= 1e-9 * abs(figure) + slack:
                raise BudgetError(message(ours))

    def _tell_of_offers(self, offers: list[Offer]) -> Iterator[WarningMessage]:
        yield from (WarningMessage("data-source", offer.text) for offer in offers)
        for offer in self.offers:
            if offer.together and not offer.ticked and offer not in offers and _replaced(offers) >= {*offer.keys}:
                text = _("The readings averaged in {cells} stand side by side, and are taken as independent.")
                cells = listed(dict.fromkeys(str(self.tracer.statistics[key].at) for key in offer.keys))
                yield WarningMessage("data-source", text.format(cells=cells))

    def budget(self, offers: Sequence[Offer] | None = None, against: float | None = None) -> LoadResult:
        """Return the budget with these offers taken, or the ticked ones, proved `against` a value or the stored one."""
        if offers is None:
            offers = [offer for offer in self.offers if offer.ticked]
        taken = [offer for offer in offers if not offer.together or len(_replaced(offers) & {*offer.keys}) > 1]
        budget, warnings = self._assemble(self.tracer, taken)
        stored = self._stored() if against is None else against
        if self.tracer.rounded:
            self._prove(self._assemble(Tracer(self.book, keep_rounding=True), taken)[0], stored)
        else:
            self._prove(budget, stored)
        changes = warn_of_changes(
            self.tracer, self.cell, self.value, _value_of(budget, self.cell)[0], stored is not None
        )
        return LoadResult(budget, (*changes, *exact_inputs(budget), *warnings, *self._tell_of_offers(taken)))

    def _stored(self) -> float | None:
        """Programs that write workbooks without computing them store nothing, or 0 for every formula."""
        stored = self.book.stored(self.cell)
        book = self.book
        if not stored and not any(sheet.values.get(at) for sheet in book.sheets.values() for at in sheet.formulas):
            return None
        return stored if isinstance(stored, float | None) else math.nan

    def _stale(self, ours: float) -> str:
        def differs(cell: Address) -> bool:
            value = self.tracer.known[cell]
            stored = self.book.stored(cell)
            return isinstance(value, float) and not (isinstance(stored, float) and math.isclose(value, stored))

        cell = next((cell for cell in self.tracer.known if self.book.formula(cell) and differs(cell)), self.cell)
        value = self.tracer.known[cell]
        stored = self.book.stored(cell)
        return _(
            "{cell} computes to {ours}, but the file stores {stored}, so the import cannot be proved. "
            "Recalculate the workbook, save it and try again."
        ).format(
            cell=cell,
            ours=show(value if isinstance(value, Traced) and cell != self.cell else ours, 12),
            stored=show(stored, 12) if isinstance(stored, float) else stored,
        )

    def _untranslated(self, ours: float) -> str:
        message = _("{cell} gives {stored} in the sheet and {ours} as a model, so it is not imported.")
        return message.format(cell=self.cell, stored=show(self.value, 12), ours=show(ours, 12))


def _replaced(offers: Sequence[Offer]) -> set[str]:
    return {key for offer in offers if not offer.together for key in offer.keys}


def exact_inputs(budget: Budget) -> Iterator[WarningMessage]:
    """Yield one warning for all the inputs that have no uncertainty."""
    if names := [item.name for item in budget.inputs if item.u is None and not item.sources]:
        yield WarningMessage(
            "exact-input", _("No uncertainty was found for {names}: taken as exact.").format(names=listed(names, 60))
        )


def _value_of(budget: Budget, cell: Address) -> tuple[float, float]:
    """By our own parser and arithmetic, with how far the 15 digits that a file stores could move it."""
    model = parse_model(budget.model)
    values = Inputs(budget).values
    if model.problems:
        raise BudgetError(located(str(cell), model.problems[0].message))
    name = budget.results[0].name
    moves = [abs(float(slope * values[key])) for key, slope in gradients(model, values)[name].items()]
    return float(run(model, values)[name]), 1e-13 * sum(move for move in moves if math.isfinite(move))
