"""Wildcards in the names of files to read, which Windows' shells leave to the program."""

import glob
import os
from pathlib import Path

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, listed


def matches(path: Path) -> list[Path]:
    """Only * and ? are wild, and a file that has the very name is itself. Excel's lock files are left out."""
    if not ("*" in str(path) or "?" in str(path)) or os.path.exists(path):
        return [path]
    found = map(Path, glob.glob(str(path).replace("[", "[[]")))
    if not (own := sorted(x for x in found if not x.name.startswith("~$"))):
        raise BudgetError(_("No file matches {pattern}.").format(pattern=path))
    return own


def only_match(path: Path) -> Path:
    first, *others = found = matches(path)
    if others:
        message = _("{pattern} matches several files, and this command takes one: {names}.")
        raise BudgetError(message.format(pattern=path, names=listed(map(str, found))))
    return first
