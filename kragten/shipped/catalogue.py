"""The examples and templates that come with the program, in the user's language."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from ..basics.language import N_, _
from ..budget import Budget
from ..files.toml import from_data

TRANSLATED = ("title", "notes", "reference", "description", "name", "tip")
"""Keys of the resource files whose text is in the catalogue."""

WORDS = (
    N_("result"), N_("bias"), N_("f_bias"), N_("f_other"), N_("f_std"), N_("V_flask"), N_("V_aliquot"),
    N_("correction"), N_("offset"), N_("age"), N_("hardness"), N_("m_lost"), N_("f_acid"), N_("f_time"),
    N_("c_blank"), N_("Precision"), N_("Homogeneity"), N_("Recovery"),
    N_("blends"), N_("sums"), N_("standards"), N_("proof"), N_("set"), N_("cycle"), N_("year"),
)  # fmt: skip
"""The English among the names of inputs, results and lines, the labels and the units. Each becomes one word."""

_HOLD_NAMES = ("model", "line", "input", "simultaneous", "unit", "x_unit", "y_unit")
_KEYED_BY_NAME = ("inputs", "results", "lines")


def _translate_names(text: str) -> str:
    return re.sub(r"\w+", lambda word: _(word[0]) if word[0] in WORDS else word[0], text)


def translated(data: Any, key: str = "") -> Any:
    """Return the data of a resource file with its texts and names in the user's language."""
    if isinstance(data, list):
        return [translated(item) for item in data]
    if isinstance(data, dict) and key in _KEYED_BY_NAME:
        return {_translate_names(name): translated(value) for name, value in data.items()}
    if isinstance(data, dict):
        return {name: translated(value, name) for name, value in data.items()}
    if isinstance(data, str) and key in TRANSLATED:
        return _(" ".join(data.split()))
    if isinstance(data, str) and key in _HOLD_NAMES:
        return _translate_names(data)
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


def packaged(folder: str, name: str) -> Budget:
    """Return an example or a template as a budget."""
    return from_data(translated(resource(f"{folder}/{name}.toml")))
