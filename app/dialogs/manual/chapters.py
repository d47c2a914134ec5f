"""Read the manual's Markdown files as chapters of sections, and search them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token

from .topics import CONTENTS

_MARKDOWN = MarkdownIt("commonmark").enable("table")


@dataclass
class Section:
    """A heading, and the plain text from it to the next."""

    address: str
    """The chapter's file, then # and the heading's anchor."""
    title: str
    level: int
    text: str = ""


@dataclass(frozen=True)
class Chapter:
    """One file of the manual. Its first section has the chapter's title."""

    html: str
    sections: list[Section]


def manual_folder() -> Path:
    """Return the folder of the manual. The wheel has it among the resources, and a checkout has it in docs/."""
    resources = Path(str(files("kragten_resources"))).resolve()
    if (resources / "manual").is_dir():
        return resources / "manual"
    return resources.parent / "docs"


def _plain_text(inline: Token) -> str:
    parts = []
    for child in inline.children or ():
        if child.type in ("text", "code_inline"):
            parts.append(child.content)
        elif child.type == "softbreak":
            parts.append(" ")
    return "".join(parts)


def _anchor_of(title: str) -> str:
    """Return a heading's anchor as GitHub makes it, so that one link works there and here."""
    return re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")


def _unlink_outside(inline: Token) -> None:
    """Make plain text of the links that leave the manual."""
    is_outside = False
    for child in inline.children or ():
        if child.type == "link_open":
            file = unquote(str(child.attrs["href"])).partition("#")[0]
            is_outside = file not in ("", *CONTENTS)
        if is_outside and child.type in ("link_open", "link_close"):
            child.hidden = True


@cache
def read_chapter(file: str) -> Chapter:
    """Return one of the chapters in `CONTENTS`."""
    tokens = _MARKDOWN.parse((manual_folder() / file).read_text(encoding="utf-8"))
    sections: list[Section] = []
    for position, token in enumerate(tokens):
        if token.type == "heading_open":
            title = _plain_text(tokens[position + 1])
            token.attrSet("id", _anchor_of(title))
            sections.append(Section(f"{file}#{_anchor_of(title)}", title, int(token.tag[1])))
        elif sections and token.content:
            _unlink_outside(token)
            sections[-1].text += f"{_plain_text(token) or token.content} "
    return Chapter(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}), sections)


def fold(text: str) -> str:
    """Return a text without capitals and accents, letter for letter."""
    return "".join(unicodedata.normalize("NFD", letter)[0].lower() for letter in text)


def search(query: str) -> list[Section]:
    """Return the sections that have every word of a query. Those with the words in their heading come first."""
    words = fold(query).split()
    sections = [section for file in CONTENTS for section in read_chapter(file).sections]
    matches = [section for section in sections if all(word in fold(section.text) for word in words)]
    return sorted(matches, key=lambda section: -sum(word in fold(section.title) for word in words))
