"""Glassware, balances and their like, as inputs that come with their sources."""

from dataclasses import dataclass
from typing import Any

from ..basics.language import _
from ..basics.numerals import show
from ..budget import Budget, Input, Source
from ..budget.edits import add_sources, with_input
from ..laboratory.copies import in_terms_of
from .catalogue import resource, translated


@dataclass(frozen=True)
class ReadyMade:
    """An input that comes with the program, and its place in the menu."""

    group: str
    label: str
    item: Input
    """Its widths call it `x`."""


def _label(size: dict[str, float]) -> str:
    holds = f"{show(size['size'])} mL"
    if "division" in size:
        holds = _("{volume} in divisions of {division}").format(volume=holds, division=show(size["division"]))
    return f"{holds}  ± {show(size['tolerance'])}"


def _make_source(template: dict[str, Any], size: dict[str, float]) -> Source:
    """Return a source in which each field that names a figure of the size holds that figure."""
    fields = dict(template)
    for key, value in template.items():
        if isinstance(value, str) and value in size:
            fields[key] = size[value]
    return Source(fields.pop("name"), fields.pop("kind"), **fields)


def _make_input(kind: dict[str, Any], size: dict[str, float]) -> ReadyMade:
    sources = [_make_source(template, size) for template in kind["sources"]]
    value = size["size"] if kind.get("holds_its_size") else kind.get("value")
    item = Input("x", value, unit=kind.get("unit", ""), description=kind["description"], sources=sources)
    if size:
        return ReadyMade(kind["title"], _label(size), item)
    return ReadyMade("", kind["title"], item)


def ready_made() -> list[ReadyMade]:
    """Return every ready-made input, in each of its sizes."""
    kinds = translated(resource("ready_made.toml")["kinds"])
    return [_make_input(kind, size) for kind in kinds for size in kind.get("sizes", [{}])]


def apply_ready_made(budget: Budget, index: int, ready: ReadyMade) -> Budget:
    """Add a ready-made input's sources to an input, and fill in only what that leaves blank."""
    target = budget.inputs[index]
    item = in_terms_of(target, ready.item)
    value = item.value if target.value is None else target.value
    budget = with_input(
        budget, index, value=value, unit=target.unit or item.unit, description=target.description or item.description
    )
    return add_sources(budget, index, item.sources)
