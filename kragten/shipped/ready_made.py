"""Glassware, balances and their like, as inputs that come with their sources."""

from dataclasses import dataclass

from ..basics.language import _
from ..basics.numerals import show
from ..budget import Budget, Input, Source
from ..budget.edits import add_sources, with_input
from ..laboratory.copies import in_terms_of
from .catalogue import resource, translated


@dataclass(frozen=True)
class ReadyMade:
    group: str
    label: str
    item: Input
    """Its widths call it `x`."""


def _label(size: dict[str, float]) -> str:
    holds = f"{show(size['size'])} mL"
    if "division" in size:
        holds = _("{volume} in divisions of {division}").format(volume=holds, division=show(size["division"]))
    return f"{holds}  ± {show(size['tolerance'])}"


def ready_made() -> list[ReadyMade]:
    found = []
    for kind in translated(resource("ready_made.toml")["kinds"]):
        for size in kind.get("sizes", [{}]):
            sources = []
            for source in kind["sources"]:
                fields = {
                    key: size.get(value, value) if isinstance(value, str) else value for key, value in source.items()
                }
                sources.append(Source(fields.pop("name"), fields.pop("kind"), **fields))
            label = _label(size) if size else kind["title"]
            value = size["size"] if kind.get("holds_its_size") else kind.get("value")
            item = Input("x", value, unit=kind.get("unit", ""), description=kind["description"], sources=sources)
            found.append(ReadyMade(kind["title"] if size else "", label, item))
    return found


def apply_ready_made(budget: Budget, index: int, ready: ReadyMade) -> Budget:
    """Add its sources, and fill in only what the input leaves blank."""
    own = budget.inputs[index]
    item = in_terms_of(own, ready.item)
    value = item.value if own.value is None else own.value
    budget = with_input(
        budget, index, value=value, unit=own.unit or item.unit, description=own.description or item.description
    )
    return add_sources(budget, index, item.sources)
