"""Wildcards in the names of files to read, which Windows' shells leave to the program."""

import glob
import os
from pathlib import Path

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, listed


def matches(path: Path) -> list[Path]:
    """Return the files that a name with wildcards stands for.

    Only * and ? are wild, and a file that has the very name is itself. Excel's lock files are left out.
    """
    if not ("*" in str(path) or "?" in str(path)) or os.path.exists(path):
        return [path]
    candidates = map(Path, glob.glob(str(path).replace("[", "[[]")))
    paths = sorted(candidate for candidate in candidates if not candidate.name.startswith("~$"))
    if not paths:
        raise BudgetError(_("No file matches {pattern}.").format(pattern=path))
    return paths


def only_match(path: Path) -> Path:
    """Return the one file that a name stands for, and refuse a name that matches several."""
    paths = matches(path)
    if len(paths) > 1:
        message = _("{pattern} matches several files, and this command takes one: {names}.")
        raise BudgetError(message.format(pattern=path, names=listed(map(str, paths))))
    return paths[0]
