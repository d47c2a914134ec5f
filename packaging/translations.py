"""Bring resources/locale/*/kragten.po in step with the source, and compile it.

Run it after changing any text, fill in the empty msgstr that it lists, and run it again.
"""

import ast
import io
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from kragten.shipped.catalogue import TRANSLATED

ROOT = Path(__file__).resolve().parent.parent


def _in_resource(data: Any) -> Iterator[str]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        if key in TRANSLATED and isinstance(value, str):
            yield " ".join(value.split())
        else:
            yield from _in_resource(value)


def messages() -> dict[str, str]:
    """Each text to translate, with the first file that holds it."""
    found: dict[str, str] = {}
    for path in sorted([*(ROOT / "kragten").rglob("*.py"), *(ROOT / "app").rglob("*.py")]):
        # Not Babel's extractor, which does not look inside f-strings on Python 3.11.
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(ast.Name("_" | "N_"), [ast.Constant(str() as message)]):
                    found.setdefault(message, path.relative_to(ROOT).as_posix())
    for path in sorted((ROOT / "resources").rglob("*.toml")):
        for message in _in_resource(tomllib.loads(path.read_text(encoding="utf-8"))):
            found.setdefault(message, path.relative_to(ROOT).as_posix())
    return found


def update(path: Path) -> list[str]:
    """Gives the texts that still lack a translation."""
    old = read_po(io.BytesIO(path.read_bytes()))
    new = Catalog(path.parent.name, project="Kragten", header_comment="# Kragten's texts.", fuzzy=False)
    new.mime_headers = old.mime_headers
    for message, file in messages().items():
        added = new.add(message, own.string if (own := old.get(message)) else "", locations=[(file, 0)])
        added.flags.discard("python-format")  # "95 % of" is not one
    with path.open("wb") as stream:
        write_po(stream, new, width=120, include_lineno=False)
    with path.with_suffix(".mo").open("wb") as stream:
        write_mo(stream, new)
    return [str(message.id) for message in new if not message.string]


if __name__ == "__main__":
    missing = [text for path in (ROOT / "resources" / "locale").glob("*/kragten.po") for text in update(path)]
    print("\n".join(missing) or "Every text is translated.")
    sys.exit(bool(missing))
