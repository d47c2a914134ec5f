"""Glassware, balances and their like, as inputs that come with their sources."""

from dataclasses import dataclass
from typing import Any

from ..basics.language import _, spellings
from ..basics.numerals import show
from ..budget import Budget, Input, Source
from ..budget.edits import add_sources, with_input
from ..budget.glassware import TOLERANCES, cited_standard, glassware_of, is_named, is_size, typical_filling
from ..laboratory.copies import in_terms_of
from ..sources.kinds.temperature import Temperature
from .catalogue import resource, translated

_OF_THE_ROOM = Temperature.key


@dataclass(frozen=True)
class ReadyMade:
    """An input that comes with the program, and its place in the menu."""

    group: str
    label: str
    item: Input
    """Its widths call it `x`."""
    words: str = ""
    """The words by which it is found when they are typed in a cell, in every language."""
    figures: tuple[float, ...] = ()
    """Its size in mL, and the division of its scale if it has one."""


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
    value = size["size"] if "standard" in kind else kind.get("value")
    item = Input("x", value, unit=kind.get("unit", ""), description=kind["description"], sources=sources)
    if size:
        figures = tuple(size[key] for key in ("size", "division") if key in size)
        return ReadyMade(kind["title"], _label(size), item, kind["words"], figures)
    return ReadyMade("", kind["title"], item, kind["words"])


def _sizes(kind: dict[str, Any]) -> list[dict[str, float]]:
    if "standard" not in kind:
        return list(kind.get("sizes", [{}]))
    return [
        {"size": size, "tolerance": tolerance, "filling": typical_filling(tolerance)}
        for size, tolerance in TOLERANCES[kind["standard"]].items()
    ]


def ready_made() -> list[ReadyMade]:
    """Return every ready-made input, in each of its sizes."""
    kinds = translated(resource("ready_made.toml")["kinds"])
    return [_make_input(kind, size) for kind in kinds for size in _sizes(kind)]


def _is_glassware(item: Input) -> bool:
    return any(map(cited_standard, item.sources))


def _names_replaced_by(item: Input) -> list[str]:
    """Return the English names of the sources that a ready-made input replaces: all glassware's, or else its own."""
    names = []
    for kind in resource("ready_made.toml")["kinds"]:
        is_other_glassware = _is_glassware(item) and ("standard" in kind or "sizes" in kind)
        if is_other_glassware or _(kind["description"]) == item.description:
            names += [source["name"] for source in kind["sources"]]
    return names


def _merge_sources(target: Input, item: Input) -> tuple[list[Source], list[Source]]:
    """Return the target's sources that stay, and the ready-made ones to add.

    The temperature is the room's, so one that is there already stays, and is not added again.
    """
    names = _names_replaced_by(item)
    kept = []
    for source in target.sources:
        is_replaced = "entry" not in source.fields and any(is_named(source, name) for name in names)
        if source.kind == _OF_THE_ROOM or not is_replaced:
            kept.append(source)
    has_temperature = any(source.kind == _OF_THE_ROOM for source in kept)
    return kept, [source for source in item.sources if source.kind != _OF_THE_ROOM or not has_temperature]


def _choose_value(target: Input, item: Input) -> float | str | None:
    """Return the target's value, unless it is blank or is only the size of the glassware that is replaced."""
    if target.value is None:
        return item.value
    if not isinstance(target.value, float) or not isinstance(item.value, float) or not _is_glassware(item):
        return target.value
    is_old_size = any(not piece.is_unfit_for(target.value) for piece in glassware_of(target))
    if is_old_size and not is_size(target.value, item.value):
        return item.value
    return target.value


def apply_ready_made(budget: Budget, index: int, ready: ReadyMade) -> Budget:
    """Give an input a ready-made input's sources, in place of an earlier set, and fill in what is blank."""
    target = budget.inputs[index]
    item = in_terms_of(target, ready.item)
    kept, added = _merge_sources(target, item)
    description = target.description
    if not description or any(description.casefold() in spellings(text) for text in _descriptions()):
        description = item.description
    value = _choose_value(target, item)
    budget = with_input(
        budget, index, value=value, unit=target.unit or item.unit, description=description, sources=kept
    )
    return add_sources(budget, index, added)


def _descriptions() -> list[str]:
    return [kind["description"] for kind in resource("ready_made.toml")["kinds"]]
