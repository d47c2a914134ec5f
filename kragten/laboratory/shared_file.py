"""The laboratory's file of entries: TOML, which several people may save at once."""

import os
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..basics import limits
from ..basics.disk import decode, not_saved, read_bytes, write_atomically
from ..basics.language import _
from ..basics.problems import BudgetError, located, unknown_key
from ..basics.recursion import room_to_recurse
from ..budget import Budget
from ..budget.file_format import FORMAT, check_format
from ..files.load_and_save import PathLike, naming
from ..files.toml import ENTRIES, as_data, as_table, as_text, input_from, lines_from, parsed, refused_at
from . import copies, outdated
from .entries import SYMBOL, Entry, date_of, from_input, from_result, index_of

_PATIENCE_SECONDS = 10
_WORDS = ("certificate", "valid_until", "result_of")


def _entry(name: str, given: object) -> Entry:
    where = f"{ENTRIES}.{name}"
    table = as_table(where, given)
    with refused_at(where):
        certificate, until, result_of = (as_text(key, table.pop(key, "")) for key in _WORDS)
    lines = tuple(lines_from(f"{where}.lines", table.pop("lines", {})))
    item = input_from(where, SYMBOL, table)
    try:
        return Entry(name, item, certificate, until, result_of, lines)
    except BudgetError as error:
        raise BudgetError(located(where, error)) from None


def _entries(text: str) -> dict[str, Entry]:
    data, found = parsed(text), dict[str, Entry]()
    check_format(data.pop("format", FORMAT))
    if "model" in data:
        raise BudgetError(_("This is a budget, not a laboratory's file."))
    for key in data.keys() - {ENTRIES}:
        raise BudgetError(unknown_key(key, ("format", ENTRIES)))
    for entry in (_entry(*item) for item in as_table(ENTRIES, data.get(ENTRIES, {})).items()):
        if found.setdefault(entry.name.casefold(), entry) is not entry:
            raise BudgetError(located(entry.name, _("Two of them have the same name, which a file cannot hold.")))
    return found


def _data(entry: Entry) -> dict[str, Any]:
    data = {key: getattr(entry, key) for key in _WORDS} | {"valid_until": date_of(entry.valid_until)}
    data |= as_data(entry.item) | {"name": None}
    lines = [as_data(line) for line in entry.lines]
    data["lines"] = {line.pop("name"): line for line in lines}
    return {key: value for key, value in data.items() if value not in (None, "", {})}


def _rewritten(text: str, name: str, entry: Entry | None) -> str:
    """Only that entry's changed keys, so that people's comments and layout stay."""
    import tomlkit

    document: Any = tomlkit.parse(text)
    document["format"] = FORMAT
    tables = document.setdefault(ENTRIES, tomlkit.table(is_super_table=True))
    key = next((key for key in tables if " ".join(key.split()).casefold() == name.casefold()), name)
    if not entry:
        tables.pop(key, None)
        return tomlkit.dumps(document)
    table, new = tables.setdefault(key, tomlkit.table()), _data(entry)
    for gone in [own for own in table if own not in new]:
        del table[gone]
    for own in (own for own in new if table.get(own) != new[own]):
        table[own] = _inline(new[own]) if own != "sources" else _inline(new[own]).multiline(True)
    return tomlkit.dumps(document)


def _inline(value: Any) -> Any:
    import tomlkit

    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(own) for key, own in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


@contextmanager
def _turn(path: Path) -> Iterator[None]:
    """The system's own lock, which ends with its holder, so a crash leaves nobody waiting."""
    import filelock

    target = Path(os.path.realpath(path))
    with ExitStack() as held:
        try:
            target.parent.stat()  # filelock would make a folder that is missing
            held.enter_context(filelock.FileLock(target.with_name(f".{target.name}.lock"), _PATIENCE_SECONDS, 0o666))
        except filelock.Timeout:
            message = _("{name} is being saved by someone else; try again.")
            raise BudgetError(message.format(name=path.name)) from None
        except OSError as error:
            raise not_saved(path, error) from None
        yield


class Laboratory:
    """The entries of a laboratory's file, as they were when it was last read or saved here."""

    def __init__(self, path: PathLike, *, create: bool = False) -> None:
        """With `create`, a file that does not exist is made."""
        self.path = Path(path)
        if create and not self.path.exists():
            with _turn(self.path):
                if not self.path.exists():
                    write_atomically(self.path, f"format = {FORMAT}\n\n[{ENTRIES}]\n".encode())
        self.entries = self._read()[1]

    def _read(self) -> tuple[str, dict[str, Entry]]:
        with naming(self.path):
            text = decode(read_bytes(self.path, limits.TOML_BYTES))
            return text, _entries(text)

    @property
    def names(self) -> list[str]:
        return [entry.name for entry in self.entries.values()]

    @room_to_recurse()
    def keep_input(
        self,
        budget: Budget,
        input: str,
        name: str,
        *,
        with_value: bool,
        sources: Collection[str] | None = None,
        certificate: str = "",
        valid_until: str = "",
    ) -> Budget:
        """Keep an input's sources, or those named, as the entry `name`. Gives the budget, linked to that entry."""
        index = index_of(budget, input)
        entry = from_input(budget, index, name, with_value, sources)
        self._save(entry.name, replace(entry, certificate=certificate, valid_until=str(valid_until)))
        return copies.linked(budget, index, self._named(entry.name))

    @room_to_recurse()
    def keep_result(
        self, budget: Budget, result: str, name: str, *, certificate: str = "", valid_until: str = ""
    ) -> None:
        """Keep a result's value, u and degrees of freedom as the entry `name`."""
        entry = from_result(budget, result, name)
        self._save(entry.name, replace(entry, certificate=certificate, valid_until=str(valid_until)))

    def remove(self, name: str) -> None:
        self._save(self._named(name).name, None)

    @room_to_recurse()
    def use(self, budget: Budget, input: str, name: str) -> Budget:
        """The budget, with a copy of the entry `name` in one of its inputs."""
        return copies.take(budget, index_of(budget, input), self._named(name))

    @room_to_recurse()
    def update(self, budget: Budget) -> Budget:
        """The budget, with each of its copies renewed."""
        return outdated.updated(budget, self.entries)

    def _named(self, name: str) -> Entry:
        if not (entry := self.entries.get(" ".join(name.split()).casefold())):
            raise BudgetError(located(self.path.name, unknown_key(name, self.names)))
        return entry

    def _save(self, name: str, entry: Entry | None) -> None:
        """Read again, change one entry and write, in one turn. What another has saved since is never overwritten."""
        key = name.casefold()
        with _turn(self.path):
            seen, (text, self.entries) = self.entries.get(key), self._read()
            if self.entries.get(key) not in (seen, entry):
                message = _("Someone else has just saved “{entry}”. Yours is not saved; look at theirs, and try again.")
                raise BudgetError(message.format(entry=name))
            text = _rewritten(text, name, entry)
            entries = _entries(text)
            write_atomically(self.path, text.encode())
            self.entries = entries
