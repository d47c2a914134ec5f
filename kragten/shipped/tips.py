"""How to fill in a template. This is for the window only, and is never saved or printed."""

from dataclasses import dataclass

from ..basics.language import _
from ..budget import Budget, Input, Source
from .catalogue import resource, translated


@dataclass(frozen=True)
class Step:
    """One thing to fill in: an input, or a calibration line."""

    text: str
    input: str = ""
    line: str = ""


@dataclass(frozen=True)
class Tips:
    """A template's steps, a note on the whole, and the sources that it can do without."""

    steps: tuple[Step, ...] = ()
    note: str = ""
    optional: tuple[tuple[str, Source], ...] = ()
    """Empty sources, each with the name of its input. One joins the budget when something is typed in it."""

    def optional_source(self, item: Input) -> Source | None:
        """Return the empty source that is offered to an input, if there is one."""
        return next((source for name, source in self.optional if name == item.name), None)


def _read_tips(table: dict[str, object]) -> Tips:
    data = translated(table)
    steps = tuple(Step(step["tip"], step.get("input", ""), step.get("line", "")) for step in data["steps"])
    optional = []
    for fields in data.get("optional", []):
        name = fields.pop("input")
        optional.append((name, Source(fields.pop("name"), fields.pop("kind"), **fields)))
    return Tips(steps, data["tip"], tuple(optional))


def tips_for(budget: Budget) -> Tips:
    """Return the tips of the template whose title a budget has, so that they return when it is opened again."""
    for name, table in resource("index.toml")["tips"].items():
        if budget.title == _(resource(f"templates/{name}.toml")["title"]):
            return _read_tips(table)
    return Tips()
