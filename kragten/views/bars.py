"""What the bar chart shows."""

import math
from dataclasses import dataclass
from typing import Literal

from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import percent, show_beside
from ..evaluation.outcomes import Evaluation, ResultOutcome

Role = Literal["combined", "input", "source", "cross", "rest"]


@dataclass(frozen=True)
class Bar:
    """One bar, with the label before it and the text after it."""

    label: str
    length: float
    text: str
    role: Role
    input: str = ""


@dataclass(frozen=True)
class Bars:
    """The bars of a chart, from the top down."""

    bars: tuple[Bar, ...]
    caption: str
    third: float
    """A third of the largest contribution (QUAM 7.2.2), on the bars' scale."""

    def height(self, size: float = 10, roomy: bool = False) -> int:
        """Return the least height, in pixels, at which the bars stay readable in type of this size."""
        count = len(self.bars)
        pitch = 3.0 if roomy and count < 16 else 1.75
        return int(size * (pitch * count + 3.4))


def source_parts(evaluation: Evaluation, result: str, name: str) -> dict[str, float]:
    """Return each source's part of an input's |u(y,xᵢ)|."""
    item = evaluation.inputs[name]
    u_y = abs(evaluation.results[result].contributions[name].u_y)
    return {label: u_y * source.u / item.u if item.u else 0.0 for label, source in item.sources.items()}


@dataclass(frozen=True)
class _Scale:
    """Makes the bars of one result: as parts of u, or as shares of u²."""

    outcome: ResultOutcome
    shares: bool

    def length(self, size: float) -> float:
        if not self.shares:
            return size
        return (size / self.outcome.u) ** 2 if self.outcome.u else 0.0

    def bar(self, label: str, size: float, role: Role, name: str = "") -> Bar:
        length = self.length(size)
        text = percent(length) if self.shares else two_digits(size)
        return Bar(label, length, text, role, name)

    def cross_bar(self) -> Bar:
        share = self.outcome.cross_share
        size = self.outcome.u * math.sqrt(abs(share))
        effect = _("raises u") if share > 0 else _("lowers u")
        text = percent(share) if self.shares else f"{two_digits(size)}  ({effect})"
        return Bar(_("Cross terms"), self.length(size), text, "cross")

    def caption(self, result: str) -> str:
        if self.shares:
            return _("Share of u({name})²").format(name=result)
        return quantity_label(f"|u({result},xi)|", self.outcome.unit)


def quantity_label(name: str, unit: str) -> str:
    """Return an axis label such as `c / (mg/L)`."""
    if not unit:
        return name
    if "/" in unit:
        return f"{name} / ({unit})"
    return f"{name} / {unit}"


def split_largest(sizes: dict[str, float], most: int) -> tuple[list[str], list[str]]:
    """Return the names to show, largest first, and the rest. Any rest takes one of the `most` places."""
    ranked = sorted(sizes, key=lambda name: -sizes[name])
    if len(ranked) <= most:
        return ranked, []
    return ranked[: most - 1], ranked[most - 1 :]


def bars(
    evaluation: Evaluation,
    result: str,
    *,
    shares: bool = False,
    by_size: bool = True,
    opened: frozenset[str] = frozenset(),
    most: int = 30,
) -> Bars:
    """Return the bars of the combined u, and then of the inputs. Past `most`, the smallest are gathered in one."""
    outcome = evaluation.results[result]
    scale = _Scale(outcome, shares)
    sizes = {name: abs(part.u_y) for name, part in outcome.contributions.items()}
    kept, rest = split_largest(sizes, most)
    if not by_size:
        kept = [name for name in sizes if name in kept]
    chart = [scale.bar(result, outcome.u, "combined")]
    for name in kept:
        chart.append(scale.bar(name, sizes[name], "input", name))
        if name in opened:
            for label, size in source_parts(evaluation, result, name).items():
                chart.append(scale.bar(label, size, "source", name))
    if rest:
        size = math.hypot(*(sizes[name] for name in rest))
        chart.append(scale.bar(_("{count} others").format(count=len(rest)), size, "rest"))
    if outcome.cross_share:
        chart.append(scale.cross_bar())
    third = scale.length(max(sizes.values(), default=0) / 3)
    return Bars(tuple(chart), scale.caption(result), third)


def two_digits(size: float) -> str:
    """Return a number to two significant digits: 0.70, not 0.7, since the zero is significant."""
    return show_beside(size, without_noise(size, 2), 2)
