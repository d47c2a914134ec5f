"""The laboratory's file of entries: TOML, which several people may save at once."""

import errno
import os
import warnings
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..basics import limits
from ..basics.dates import date_of
from ..basics.disk import decode, not_saved, read_before_saving, read_bytes, write_atomically
from ..basics.language import _
from ..basics.problems import BudgetError, located, unknown_key
from ..basics.recursion import room_to_recurse
from ..budget import Budget
from ..budget.file_format import FORMAT, check_format
from ..files.load_and_save import PathLike, naming
from ..files.toml import ENTRIES, as_data, as_table, as_text, input_from, lines_from, parsed, refused_at
from . import copies, outdated
from .entries import SYMBOL, Entry, from_input, from_result, index_of

_PATIENCE_SECONDS = 10
_WORDS = ("certificate", "valid_until", "result_of")


def _read_entry(name: str, raw: object) -> Entry:
    where = f"{ENTRIES}.{name}"
    table = as_table(where, raw)
    with refused_at(where):
        certificate, until, result_of = (as_text(key, table.pop(key, "")) for key in _WORDS)
    lines = tuple(lines_from(f"{where}.lines", table.pop("lines", {})))
    item = input_from(where, SYMBOL, table)
    try:
        return Entry(name, item, certificate, until, result_of, lines)
    except BudgetError as error:
        raise BudgetError(located(where, error)) from None


def _read_entries(text: str) -> dict[str, Entry]:
    """Return the entries in the text of a laboratory's file, by their folded names."""
    data = parsed(text)
    entries = dict[str, Entry]()
    check_format(data.pop("format", FORMAT))
    if "model" in data:
        raise BudgetError(_("This is a budget, not a laboratory's file."))
    for key in data.keys() - {ENTRIES}:
        raise BudgetError(unknown_key(key, ("format", ENTRIES)))
    for entry in (_read_entry(*item) for item in as_table(ENTRIES, data.get(ENTRIES, {})).items()):
        if entries.setdefault(entry.name.casefold(), entry) is not entry:
            raise BudgetError(located(entry.name, _("Two of them have the same name, which a file cannot hold.")))
    return entries


def _entry_data(entry: Entry) -> dict[str, Any]:
    data = {key: getattr(entry, key) for key in _WORDS} | {"valid_until": date_of(entry.valid_until)}
    data |= as_data(entry.item) | {"name": None}
    lines = [as_data(line) for line in entry.lines]
    data["lines"] = {line.pop("name"): line for line in lines}
    return {key: value for key, value in data.items() if value not in (None, "", {})}


def _update_table(table: Any, data: dict[str, Any]) -> None:
    """Make a tomlkit table hold this data, and touch only the keys that differ."""
    for key in list(table):
        if key not in data:
            del table[key]
    for key, value in data.items():
        if table.get(key) != value:
            table[key] = _inline(value).multiline(True) if key == "sources" else _inline(value)


def _rewritten(text: str, name: str, entry: Entry | None) -> str:
    """Return the file's text with one entry changed, or removed. People's comments and layout stay."""
    import tomlkit

    document: Any = tomlkit.parse(text)
    document["format"] = FORMAT
    tables = document.setdefault(ENTRIES, tomlkit.table(is_super_table=True))
    key = next((key for key in tables if " ".join(key.split()).casefold() == name.casefold()), name)
    if entry:
        _update_table(tables.setdefault(key, tomlkit.table()), _entry_data(entry))
    else:
        tables.pop(key, None)
    return tomlkit.dumps(document)


def _inline(value: Any) -> Any:
    import tomlkit

    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


@contextmanager
def _lock_file(path: Path) -> Iterator[None]:
    """Hold the system's lock on a file, which ends with its holder. The wait for it is limited.

    On a Unix drive that has no locks, filelock takes the lock file's existence as the lock. It clears one that a
    crash left on this computer, but not one from another, so the refusal says which file to delete.
    """
    import filelock

    target = Path(os.path.realpath(path))
    lock = target.with_name(f".{target.name}.lock")
    with ExitStack() as held:
        try:
            target.parent.stat()  # filelock would make a folder that is missing
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # that it does without the locks
                held.enter_context(filelock.FileLock(lock, _PATIENCE_SECONDS, 0o666))
        except filelock.Timeout:
            message = _(
                "{name} was not saved, because someone else is saving it; try again. "
                "If nobody is, a crash has left the hidden file {lock} behind; delete it."
            )
            raise BudgetError(message.format(name=path.name, lock=lock)) from None
        except NotImplementedError:  # an older filelock, on a drive that has no locks
            raise not_saved(path, OSError(errno.ENOLCK, "")) from None
        except OSError as error:
            raise not_saved(path, error) from None
        yield


class Laboratory:
    """A laboratory's file of entries: the instruments, standards and results that its budgets share.

    It holds the entries as they were when the file was last read or saved here. Several people may save at once.

    Args:
        path: The TOML file.
        create: Whether to make the file if it does not exist.

    Raises:
        BudgetError: The file cannot be read, or is not a laboratory's file.

    Example:
        >>> from kragten import Budget, Input, Laboratory, evaluate
        >>> laboratory = Laboratory("laboratory.toml", create=True)
        >>> stock = Budget("c = m / V", [Input("m", 100, 0.5), Input("V", 10, 0)])
        >>> stock = laboratory.keep_input(stock, "m", "Balance", with_value=False)
        >>> laboratory.keep_result(stock, "c", "Stock")
        >>> laboratory.names
        ['Balance', 'Stock']
        >>> diluted = laboratory.use(Budget("d = c0 / 2", [Input("c0")]), "c0", "Stock")
        >>> result = evaluate(diluted).results["d"]
        >>> print(f"{result.value:.3f} {result.u:.3f}")
        5.000 0.025
    """

    def __init__(self, path: PathLike, *, create: bool = False) -> None:
        self.path = Path(path)
        if create and not self.path.exists():
            with _lock_file(self.path):
                if not self.path.exists():
                    write_atomically(self.path, f"format = {FORMAT}\n\n[{ENTRIES}]\n".encode())
        with naming(self.path):
            data = read_bytes(self.path, limits.TOML_BYTES)
        self.entries = self._parse(data)[1]

    def _parse(self, data: bytes) -> tuple[str, dict[str, Entry]]:
        with naming(self.path):
            text = decode(data)
            return text, _read_entries(text)

    @property
    def names(self) -> list[str]:
        """The names of the entries, in the order of the file."""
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
        """Save an input's sources as an entry, in place of any entry of that name.

        Args:
            budget: The budget that has the input.
            input: The name of the input.
            name: The name of the entry.
            with_value: Whether to keep the value too, because it is the same in every budget.
            sources: The names of the sources to keep, if not all.
            certificate: The certificate that the figures come from.
            valid_until: The last day on which they are valid, as year-month-day.

        Returns:
            The budget, with that input linked to the entry.
        """
        index = index_of(budget, input)
        entry = from_input(budget, index, name, with_value, sources)
        self._save(entry.name, replace(entry, certificate=certificate, valid_until=str(valid_until)))
        return copies.linked(budget, index, self._named(entry.name))

    @room_to_recurse()
    def keep_result(
        self, budget: Budget, result: str, name: str, *, certificate: str = "", valid_until: str = ""
    ) -> None:
        """Save a result's value, u and degrees of freedom as an entry, in place of any entry of that name.

        Args:
            budget: The budget that gives the result.
            result: The name of the result.
            name: The name of the entry.
            certificate: The certificate that goes with it.
            valid_until: The last day on which it is valid, as year-month-day.
        """
        entry = from_result(budget, result, name)
        self._save(entry.name, replace(entry, certificate=certificate, valid_until=str(valid_until)))

    def remove(self, name: str) -> None:
        """Remove an entry from the file. Budgets keep their copies of it.

        Args:
            name: The name of the entry.
        """
        self._save(self._named(name).name, None)

    @room_to_recurse()
    def use(self, budget: Budget, input: str, name: str) -> Budget:
        """Copy an entry's sources, and its value if it has one, into an input.

        Args:
            budget: The budget that has the input.
            input: The name of the input.
            name: The name of the entry.

        Returns:
            A new budget that holds the copy.
        """
        return copies.take(budget, index_of(budget, input), self._named(name))

    @room_to_recurse()
    def update(self, budget: Budget) -> Budget:
        """Renew each of a budget's copies from its entry.

        Args:
            budget: The budget. A copy whose entry is gone stays as it is.

        Returns:
            The budget with its copies renewed.
        """
        return outdated.updated(budget, self.entries)

    def _named(self, name: str) -> Entry:
        if not (entry := self.entries.get(" ".join(name.split()).casefold())):
            raise BudgetError(located(self.path.name, unknown_key(name, self.names)))
        return entry

    def _save(self, name: str, entry: Entry | None) -> None:
        """Read again, change one entry and write, in one turn. What another has saved since is never overwritten."""
        key = name.casefold()
        with _lock_file(self.path):
            seen = self.entries.get(key)
            text, self.entries = self._parse(read_before_saving(self.path, limits.TOML_BYTES))
            if self.entries.get(key) not in (seen, entry):
                message = _("Someone else has just saved “{entry}”. Yours is not saved; look at theirs, and try again.")
                raise BudgetError(message.format(entry=name))
            text = _rewritten(text, name, entry)
            entries = _read_entries(text)
            write_atomically(self.path, text.encode())
            self.entries = entries
