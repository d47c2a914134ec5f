"""What the bar chart shows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ..basics.language import _
from ..basics.numerals import percent, show_beside
from ..evaluation.outcomes import Evaluation


@dataclass(frozen=True)
class Bar:
    label: str
    length: float
    text: str
    role: Literal["combined", "input", "source", "cross", "rest"]
    input: str = ""


@dataclass(frozen=True)
class Bars:
    bars: tuple[Bar, ...]
    caption: str
    third: float
    """A third of the largest contribution (QUAM 7.2.2), on the bars' scale."""

    def height(self, size: float = 10, roomy: bool = False) -> int:
        """The least height, in pixels, at which the bars stay readable in type of this size."""
        return int(size * ((3.0 if roomy and len(self.bars) < 16 else 1.75) * len(self.bars) + 3.4))


def source_parts(evaluation: Evaluation, result: str, name: str) -> dict[str, float]:
    """Each source's part of |u(y,xᵢ)|."""
    item, u_y = evaluation.inputs[name], abs(evaluation.results[result].contributions[name].u_y)
    return {label: u_y * source.u / item.u if item.u else 0.0 for label, source in item.sources.items()}


def bars(
    evaluation: Evaluation,
    result: str,
    *,
    shares: bool = False,
    by_size: bool = True,
    opened: frozenset[str] = frozenset(),
    most: int = 30,
) -> Bars:
    """The combined u, then the inputs. Past `most`, the smallest are gathered in one bar."""
    outcome = evaluation.results[result]
    sizes = {name: abs(part.u_y) for name, part in outcome.contributions.items()}
    ranked = sorted(sizes, key=lambda name: -sizes[name])
    kept = ranked if len(ranked) <= most else ranked[: most - 1]

    def scaled(size: float) -> float:
        return (size / outcome.u) ** 2 if shares and outcome.u else 0.0 if shares else size

    def bar(label: str, size: float, role: Literal["combined", "input", "source", "rest"], name: str = "") -> Bar:
        return Bar(label, scaled(size), percent(scaled(size)) if shares else two_digits(size), role, name)

    def all_bars() -> Iterator[Bar]:
        yield bar(result, outcome.u, "combined")
        for name in kept if by_size else [name for name in sizes if name in kept]:
            yield bar(name, sizes[name], "input", name)
            for label, size in source_parts(evaluation, result, name).items() if name in opened else ():
                yield bar(label, size, "source", name)
        if rest := ranked[len(kept) :]:
            yield bar(_("{count} others").format(count=len(rest)), math.hypot(*(sizes[name] for name in rest)), "rest")
        if cross := outcome.cross_share:
            size = outcome.u * math.sqrt(abs(cross))
            text = (
                percent(cross) if shares else f"{two_digits(size)}  ({_('raises u') if cross > 0 else _('lowers u')})"
            )
            yield Bar(_("Cross terms"), scaled(size), text, "cross")

    unit = f"({outcome.unit})" if "/" in outcome.unit else outcome.unit
    caption = _("Share of u({name})²") if shares else "|u({name},xi)|" + (" / {unit}" if outcome.unit else "")
    return Bars(tuple(all_bars()), caption.format(name=result, unit=unit), scaled(max(sizes.values(), default=0) / 3))


def two_digits(size: float) -> str:
    """0.70, not 0.7: the zero is significant."""
    return show_beside(size, float(f"{size:.1e}"), 2)
