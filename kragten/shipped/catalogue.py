"""The examples and templates that come with the program, in the user's language."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from ..basics.language import _
from ..budget import Budget
from ..files.toml import from_data

TRANSLATED = ("title", "notes", "reference", "description", "name")
"""Keys of the resource files whose text is in the catalogue."""


def translated(data: Any) -> Any:
    if isinstance(data, list):
        return [translated(item) for item in data]
    if isinstance(data, dict):
        return {
            k: _(" ".join(v.split())) if k in TRANSLATED and isinstance(v, str) else translated(v)
            for k, v in data.items()
        }
    return data


@cache
def resource(path: str) -> dict[str, Any]:
    return tomllib.loads(files("kragten_resources").joinpath(*path.split("/")).read_text(encoding="utf-8"))


def groups(folder: str) -> dict[str, list[str]]:
    """The budgets in `examples` or `templates`, by the title of their submenu, which may be empty."""
    return {group.get("title", ""): group["budgets"] for group in translated(resource("index.toml")[folder])}


def names(folder: str) -> list[str]:
    return [name for group in groups(folder).values() for name in group]


def packaged(folder: str, name: str) -> Budget:
    return from_data(translated(resource(f"{folder}/{name}.toml")))
