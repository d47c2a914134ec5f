"""Glassware, balances and their like, as inputs that come with their sources."""

import re
from dataclasses import dataclass, replace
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
    if "division" in size:  # neither its tolerance nor what it delivers tells a burette's size
        sources[0] = sources[0].with_changes({"basis": f"{kind['title']}: {show(size['size'])} mL"})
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


def describe_glassware(item: Input, source: Source) -> str:
    """Return the class and the size of the glassware whose tolerance a source is, or an empty text."""
    standard = cited_standard(source)
    if not standard or item.unit.casefold() not in ("", "ml"):
        return ""
    tolerance = source.fields.get("half_width")
    pieces = [ready for ready in ready_made() if cited_standard(ready.item.sources[0]) == standard]
    pieces = [ready for ready in pieces if ready.item.sources[0].fields.get("half_width") == tolerance]
    if not pieces:
        return ""
    sizes = [ready.figures[0] for ready in pieces]
    named = re.search(r"(\d+) mL$", str(source.fields.get("basis", "")))
    if named and float(named[1]) in sizes:
        sizes = [float(named[1])]
    elif item.value in [ready.item.value for ready in pieces if ready.item.value]:
        sizes = [size for size in sizes if size == item.value]
    volume = show(sizes[0])
    if len(sizes) > 1:
        volume = _("{one} or {other}").format(one=volume, other=show(sizes[1]))
    return f"{pieces[0].group}: {volume} mL"


def fit_ready_made(ready: ReadyMade, target: Input) -> ReadyMade:
    """Return a ready-made input as it goes into `target`. In place of other glassware it adds no kind of source."""
    if not _is_glassware(target) or not _is_glassware(ready.item):
        return ready
    sources = [source for source in ready.item.sources if cited_standard(source) or _has_like(target, source)]
    return replace(ready, item=replace(ready.item, sources=sources))


def _has_like(target: Input, source: Source) -> bool:
    """Tell whether an input has a source that stands for the same effect, in whichever language it is named."""
    if source.kind == _OF_THE_ROOM:
        return any(other.kind == _OF_THE_ROOM for other in target.sources)
    names = [template["name"] for kind in resource("ready_made.toml")["kinds"] for template in kind["sources"]]
    return any(is_named(other, name) for name in names if is_named(source, name) for other in target.sources)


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
    item = in_terms_of(target, fit_ready_made(ready, target).item)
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
