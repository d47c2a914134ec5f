"""The examples and templates that come with the program, in the user's language."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from ..basics.language import _
from ..budget import Budget
from ..files.toml import from_data

TRANSLATED = ("title", "notes", "reference", "description", "name", "tip")
"""Keys of the resource files whose text is in the catalogue."""


def translated(data: Any) -> Any:
    """Return the data of a resource file with its texts in the user's language."""
    if isinstance(data, list):
        return [translated(item) for item in data]
    if isinstance(data, dict):
        return {
            key: _(" ".join(value.split())) if key in TRANSLATED and isinstance(value, str) else translated(value)
            for key, value in data.items()
        }
    return data


@cache
def resource(path: str) -> dict[str, Any]:
    """Return the tables of a TOML file that comes with the program."""
    return tomllib.loads(files("kragten_resources").joinpath(*path.split("/")).read_text(encoding="utf-8"))


def groups(folder: str) -> dict[str, list[str]]:
    """Return the budgets in `examples` or `templates`, by the title of their submenu, which may be empty."""
    return {group.get("title", ""): group["budgets"] for group in translated(resource("index.toml")[folder])}


def names(folder: str) -> list[str]:
    """Return the names of all the budgets in `examples` or `templates`."""
    return [name for group in groups(folder).values() for name in group]


def tips(folder: str, name: str) -> str:
    """Return how to fill in a template, or "". This is for the window only, and is never saved or printed."""
    table = resource("index.toml")["tips"].get(folder, {}).get(name, {})
    return str(translated(table).get("tip", ""))


def packaged(folder: str, name: str) -> Budget:
    """Return an example or a template as a budget."""
    return from_data(translated(resource(f"{folder}/{name}.toml")))
