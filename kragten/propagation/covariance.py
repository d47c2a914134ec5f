"""How the inputs' errors hang together, and the variance and dof of anything made from them.

Arrays have the inputs along their first axis. A batch adds the rows as a second.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Array, Real, ratio
from ..basics.language import N_, _
from ..basics.problems import BudgetError, FieldError, Place, Problem, listed, located
from ..basics.row_warnings import RowWarning
from ..budget import Correlation
from ..model.checks import not_an_input
from ..sources.fields import Rule, checked
from ..sources.kind import Estimate
from .inputs import Quantity

COEFFICIENT = Rule(lambda r: -1 <= r <= 1, N_("It must lie from −1 to 1, and is {value}."), "ABS({0})<=1")
Pair = tuple[int, int]


@dataclass
class Block:
    """Errors that rest on one estimate of variance, and so count once in Welch–Satterthwaite."""

    members: list[tuple[int, int | None]] = field(default_factory=list)
    """(input, source); the source is None where a stated r ties in the whole input."""
    pairs: dict[Pair, Real] = field(default_factory=dict)
    """What the block adds to each correlation coefficient."""
    parts: list["Block"] = field(default_factory=list)
    """Where a stated r ties in inputs that share errors: the blocks that they would be without that r."""


class _Use(NamedTuple):
    """The weights that one source of one input puts on a shared error."""

    input: int
    source: int
    weights: Array


def _lone_sources(quantity: Quantity) -> list[int]:
    return [index for index, estimate in enumerate(quantity.sources) if estimate and not estimate.block]


class Covariance:
    """The correlations between a budget's inputs: those stated, and those that come from shared errors."""

    def __init__(self, quantities: Sequence[Quantity], correlations: Iterable[Correlation]) -> None:
        self.quantities = quantities
        self.shared: dict[Pair, list[tuple[int, int]]] = defaultdict(list)
        """For each pair of inputs, the pairs of their sources that share errors."""
        self.r: dict[Pair, Real] = {}
        self.warnings: list[RowWarning] = []
        blocks: dict[str, Block] = defaultdict(Block)
        self._find_shared(blocks)
        self.stated = self._read_stated(correlations)
        self.r.update(self.stated)
        self.tied = self._tied_groups()
        for group in self.tied:
            self._check_possible(group)
        inside = {index for group in self.tied for index in group}
        self.blocks = [block for block in blocks.values() if block.members[0][0] not in inside]
        self.blocks += [self._tied_block(group, blocks.values()) for group in self.tied]
        self.alone = [[] if index in inside else _lone_sources(quantity) for index, quantity in enumerate(quantities)]
        """Each input's sources that are blocks by themselves."""

    def source(self, index: int, source: int) -> Estimate:
        """Return the estimate of one source of one input."""
        estimate = self.quantities[index].sources[source]
        assert estimate is not None
        return estimate

    def _find_shared(self, blocks: dict[str, Block]) -> None:
        """Put each source in its block, and correlate the inputs whose sources share an error."""
        uses: dict[str, list[_Use]] = defaultdict(list)
        for index, quantity in enumerate(self.quantities):
            for position, estimate in enumerate(quantity.sources):
                if estimate is None:
                    continue
                if estimate.block:
                    blocks[estimate.block].members.append((index, position))
                for term in estimate.terms:
                    if term.key:
                        uses[term.key].append(_Use(index, position, term.weights))
        for sharing in uses.values():
            for one, other in combinations(sharing, 2):
                self._correlate(one, other, blocks)

    def _correlate(self, one: _Use, other: _Use, blocks: dict[str, Block]) -> None:
        """Add what one shared error gives to the r of two inputs."""
        first = self.quantities[one.input]
        second = self.quantities[other.input]
        if one.weights.shape[-1] != other.weights.shape[-1]:
            message = _("{one} and {other} are read together, so they need equally many readings.")
            message = message.format(one=first.name, other=second.name)
            raise BudgetError(Problem(message, Place("input", second.name, "values", other.source)))
        pair = (one.input, other.input)
        part = ratio((one.weights * other.weights).sum(axis=-1), first.u * second.u)
        self.r[pair] = self.r.get(pair, 0.0) + part
        if (one.source, other.source) not in self.shared[pair]:
            self.shared[pair].append((one.source, other.source))
        if block := self.source(one.input, one.source).block:
            blocks[block].pairs[pair] = blocks[block].pairs.get(pair, 0.0) + part

    def _read_stated(self, correlations: Iterable[Correlation]) -> dict[Pair, float]:
        """Return the stated r of each pair, or refuse one that cannot stand."""
        position = {quantity.name: index for index, quantity in enumerate(self.quantities)}
        stated: dict[Pair, float] = {}
        for correlation in correlations:
            one, other = correlation.between
            try:
                for name in correlation.between:
                    if name not in position:
                        raise FieldError("r", not_an_input(name, position))
                pair = min(position[one], position[other]), max(position[one], position[other])
                r = checked("r", correlation.r, COEFFICIENT)
                if one == other or stated.get(pair, r) != r:
                    raise FieldError("r", _("A correlation joins two different inputs, and is stated once."))
                if pair in self.shared:
                    raise FieldError("r", _("These inputs share errors, so their correlation is already computed."))
            except FieldError as error:
                where = _("The correlation of {one} and {other}").format(one=one, other=other)
                raise BudgetError(Problem(located(where, error), Place("correlations", one, other))) from None
            stated[pair] = r
        return stated

    def _tied_groups(self) -> list[list[int]]:
        """Return the groups of inputs joined by a stated r, with all that share errors with them."""
        ties = [pair for pair, r in self.stated.items() if r]
        group = {index: [index] for pair in (*ties, *self.shared) for index in pair}
        for i, j in (*ties, *self.shared):
            if group[i] is not group[j]:
                group[i].extend(group[j])
                group.update(dict.fromkeys(group[j], group[i]))
        return [sorted(members) for members in {id(group[i]): group[i] for i, _j in ties}.values()]

    def matrix(self, group: Sequence[int]) -> Array:
        """Return the correlation matrix of these inputs; for a batch, at its first row."""
        position = {index: place for place, index in enumerate(group)}
        matrix = np.eye(len(group))
        for (i, j), r in self.r.items():
            if i in position and j in position:
                matrix[position[i], position[j]] = matrix[position[j], position[i]] = np.ravel(r)[0]
        return np.nan_to_num(matrix)

    def _check_possible(self, group: list[int]) -> None:
        """Refuse correlations whose matrix is not positive semi-definite."""
        eigenvalues, vectors = np.linalg.eigh(self.matrix(group))
        if eigenvalues[0] < -1e-9:
            names = [self.quantities[i].name for i, part in zip(group, vectors[:, 0], strict=True) if abs(part) > 1e-6]
            message = _("No quantities can have the correlations stated between {names}; check their signs and sizes.")
            raise BudgetError(Problem(message.format(names=listed(names)), Place("correlations")))

    def _tied_block(self, group: list[int], shared_blocks: Iterable[Block]) -> Block:
        """Return the one block of inputs that a stated r ties together."""
        inside = set(group)
        block = Block([(index, None) for index in group], {pair: r for pair, r in self.r.items() if pair[0] in inside})
        if any(pair in self.shared for pair in block.pairs):
            block.parts = self._parts_of(group, shared_blocks)
        message = _("{names} have a stated correlation, so they count with the fewest degrees of freedom among them.")
        message = message.format(names=listed(self.quantities[index].name for index in group))
        finite = np.isfinite(self._dof_of(block))
        self.warnings.append(RowWarning("correlated-dof", message, finite, place=Place("correlations")))
        return block

    def _parts_of(self, group: list[int], shared_blocks: Iterable[Block]) -> list[Block]:
        """Return the blocks that a group's sources would be without any stated r."""
        parts = [block for block in shared_blocks if block.members[0][0] in group]
        for index in group:
            parts += [Block([(index, source)]) for source in _lone_sources(self.quantities[index])]
        return parts

    def _dof_of(self, block: Block) -> Real:
        dof: Real = math.inf
        for i, s in block.members:
            dof = np.minimum(dof, self.quantities[i].dof if s is None else self.source(i, s).dof)
        return dof

    def cross(self, a: Array, b: Array, pairs: dict[Pair, Real] | None = None) -> Real:
        """Return Σ r (aᵢ bⱼ + aⱼ bᵢ) over the pairs; for a = b, the cross terms of QUAM E.2.7."""
        if pairs is None:
            pairs = self.r
        return sum((r * (a[i] * b[j] + a[j] * b[i]) for (i, j), r in pairs.items()), 0.0)

    def cross_by_input(self, contributions: Array) -> Array:
        """Return the cross terms, each pair's split evenly between its two inputs."""
        halves = np.zeros_like(contributions)
        for (i, j), r in self.r.items():
            halves[[i, j]] += r * contributions[i] * contributions[j]
        return halves

    def combine(self, contributions: Array) -> Array:
        """Return u(y) from the u(y,xᵢ): GUM equation 16."""
        scale = np.abs(contributions).max(axis=0, initial=0.0)
        parts = ratio(contributions, scale)
        squares = (parts * parts).sum(axis=0)
        variance = squares + self.cross(parts, parts)
        # Where correlated terms cancel, what is left is rounding error, of either sign.
        return np.asarray(scale * np.sqrt(variance * (variance > 1e-14 * squares)))

    def dof(self, contributions: Array, u: Real) -> Array:
        """Return the effective dof by Welch–Satterthwaite (GUM G.2b), over independent blocks."""
        parts = ratio(contributions, u)
        total: Real = np.zeros(np.shape(u))
        for i, sources in enumerate(self.alone):
            for s in sources:
                if math.isfinite(dof := self.source(i, s).dof):
                    total = total + self._share(parts, i, s) ** 2 / dof
        for block in self.blocks:
            total = total + self._term(parts, block)
        return ratio(1.0, total, math.inf)

    def _share(self, fractions: Array, index: int, source: int | None) -> Real:
        """Return the share of u² of one source, or of a whole input. `fractions` are the u(y,xᵢ) over u."""
        fraction: Real = fractions[index]
        if source is not None:
            fraction = fraction * ratio(self.source(index, source).u, self.quantities[index].u)
        return fraction * fraction

    def _block_share(self, fractions: Array, block: Block) -> Real:
        """Return a block's share of u², with its cross terms."""
        squares = sum(self._share(fractions, index, source) for index, source in block.members)
        return squares + self.cross(fractions, fractions, block.pairs)

    def _term(self, fractions: Array, block: Block) -> Real:
        """Return a block's share²/ν.

        An input's own ν counts a shared error in full, though it may cancel. So tied inputs never get more degrees
        of freedom than they would have together without the stated r.
        """
        per_dof = 1 / self._dof_of(block)
        if block.parts:
            per_dof = np.maximum(per_dof, self._per_untied_dof(fractions, block))
        return self._block_share(fractions, block) ** 2 * per_dof

    def _per_untied_dof(self, fractions: Array, block: Block) -> Real:
        """Return 1/ν of tied inputs together, as it would be without the stated r."""
        shared_pairs = {pair: r for pair, r in block.pairs.items() if pair in self.shared}
        untied_share = self._block_share(fractions, Block(block.members, shared_pairs))
        terms = sum(self._term(fractions, part) for part in block.parts)
        return ratio(terms, untied_share**2)

    def has_fewer_dof_untied(self, contributions: Array) -> bool:
        """Tell whether tied inputs have fewer degrees of freedom together than any one of them has."""
        fractions = ratio(contributions, self.combine(contributions))
        blocks = (block for block in self.blocks if block.parts)
        return any(self._per_untied_dof(fractions, block) > (1 + 1e-9) / self._dof_of(block) for block in blocks)
