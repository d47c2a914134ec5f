"""Put the columns of a pasted report where their headings say: proficiency rounds, and series to be pooled."""

from collections.abc import Sequence

from ..basics.language import _
from ..basics.problems import BudgetError, listed
from ..basics.words import Words
from . import vocabulary
from .pasted_cells import PastedCell, PastedTable

_NUMBER_OF = Words("n, number of, no of, numero de")
_SPREAD = Words(vocabulary.RELATIVE_SPREAD, "s, sr, sd, stdev*, std dev*, st dev*, standard deviation*, desv*")
_ROUNDS = {
    "u_assigned": Words("u, uncertaint*, incertidumbre*"),
    "s_R": Words(_SPREAD, "rsdr, cvr, sdr, reproducib*"),
    "laboratories": Words(_NUMBER_OF, "p, labs, laboratories, laboratorios, participants, participantes"),
    "assigned": Words("assigned, asignad*, reference, referencia, consens*, nominal, xpt, x pt"),
    "results": Words("our, ours, nuestr*, result*, reported, found"),
}
_SERIES = {
    "sds": _SPREAD,
    "means": vocabulary.MEAN,
    "counts": Words(_NUMBER_OF, "count*, results, resultados, replicates, replicas"),
}
"""In each of these, a heading belongs to the first field whose words it has."""
_TELLING = {"s_R", "laboratories", "sds", "counts"}
"""A paste is placed by its headings only if it names one of these."""
_ONLY_BY_HEADING = ("s_R", "s_R_absolute", "laboratories")


def room_by_position(keys: Sequence[str], width: int | None) -> int | None:
    """Return how many columns a block may fill from left to right. A fourth column of rounds is never guessed at."""
    if "u_assigned" in keys:
        return sum(key not in _ONLY_BY_HEADING for key in keys)
    return width


def _words_by_key(keys: Sequence[str]) -> dict[str, Words]:
    if "laboratories" in keys:
        return _ROUNDS
    if "counts" in keys:
        return _SERIES
    return {}


def reads_headings(keys: Sequence[str]) -> bool:
    """Tell whether a grid with these fields places columns by their headings."""
    return bool(_words_by_key(keys))


def _choose_scale(table: PastedTable, column: int) -> str:
    """Return the field for a column of s_R: the relative one, or the one in the results' unit."""
    heading = table.heading[column]
    if vocabulary.RELATIVE.found_in(heading) or Words("rsdr, cvr").found_in(heading):
        return "s_R"
    unit = table.units[column]
    cells = [row[column] for row in table.rows if row[column]]
    if unit == "%" or all(cell.endswith("%") for cell in cells):
        if not _are_results_percentages(table):
            return "s_R"
    elif unit not in ("", heading) or not any(cell[-1].isdigit() for cell in cells):
        return "s_R_absolute"
    message = _(
        "It is not clear whether “{heading}” is relative or in the unit of the results. Head it RSD (%) if it is "
        "relative, or paste its numbers alone into their column."
    )
    raise BudgetError(message.format(heading=heading))


def _are_results_percentages(table: PastedTable) -> bool:
    """Tell whether the rounds are themselves in %, as fat or moisture is."""
    for heading, unit in zip(table.heading, table.units, strict=True):
        if unit == "%" and _key_of(heading, _ROUNDS) in ("assigned", "results"):
            return True
    return False


def _key_of(heading: str, words_by_key: dict[str, Words]) -> str:
    return next((key for key, words in words_by_key.items() if words.found_in(heading)), "")


def find_columns(table: PastedTable, keys: Sequence[str]) -> dict[str, int]:
    """Return the pasted column of each field that a heading names. It is empty if the headings do not tell."""
    named = [_key_of(heading, _words_by_key(keys)) for heading in table.heading]
    if len(named) < 2 or not _TELLING.intersection(named):
        return {}
    columns: dict[str, int] = {}
    for column, name in enumerate(named):
        key = _choose_scale(table, column) if name == "s_R" else name
        if key in columns:
            message = _("“{one}” and “{other}” would go into the same column. Paste only one of them.")
            raise BudgetError(message.format(one=table.heading[columns[key]], other=table.heading[column]))
        if key in keys:
            columns[key] = column
    return columns


def arrange_columns(table: PastedTable, keys: Sequence[str], columns: dict[str, int]) -> list[list[PastedCell]]:
    """Return the rows with a cell for each field, and note the columns that were left out."""
    table.notes.append(_("The columns were placed by their headings."))
    unused = [heading or "—" for column, heading in enumerate(table.heading) if column not in columns.values()]
    if unused:
        table.notes.append(_("Left out, as no column is for them: {names}.").format(names=listed(unused)))
    return [[row[columns[key]] if key in columns else PastedCell("") for key in keys] for row in table.cells()]
