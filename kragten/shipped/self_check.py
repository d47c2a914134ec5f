"""Recompute the published examples on this machine: evidence for ISO/IEC 17025 7.11."""

import datetime
import platform
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import numpy
import scipy

from ..basics.language import N_, _
from ..basics.numerals import typeset
from ..evaluation.examine import examine
from ..evaluation.simulation import with_simulation
from ..files.toml import from_data
from ..version import VERSION
from ..views.as_json import as_dict
from . import catalogue

_VERDICTS = {"agrees": N_("agrees"), "misprint": N_("see note {number}"), "fails": N_("FAILS")}


@dataclass(frozen=True)
class Figure:
    document: str
    quantity: str
    printed: str
    ours: float
    verdict: Literal["agrees", "misprint", "fails"]
    note: str = ""


@dataclass(frozen=True)
class Evidence:
    heading: str
    figures: tuple[Figure, ...]

    @property
    def passed(self) -> bool:
        return all(figure.verdict != "fails" for figure in self.figures)

    def _noted(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.verdict == "misprint"]

    def table(self) -> list[list[str]]:
        rows, noted = [[_("Document"), _("Quantity"), _("Printed"), "Kragten", _("Verdict")]], self._noted()
        for figure in self.figures:
            ours = f"{figure.ours:.{len(figure.printed.partition('.')[2]) + 2}f}"
            verdict = _(_VERDICTS[figure.verdict]).format(number=figure in noted and noted.index(figure) + 1)
            rows.append([figure.document, figure.quantity, typeset(figure.printed), typeset(ours), verdict])
        return rows

    def notes(self) -> list[str]:
        return [f"{number}. {figure.document}: {figure.note}" for number, figure in enumerate(self._noted(), 1)]

    def tally(self) -> str:
        counts = {key: sum(figure.verdict == key for figure in self.figures) for key in _VERDICTS}
        return _("Figures that agree: {agrees}. Explained in a note: {misprint}. Failed: {fails}.").format(**counts)


def _matches(ours: float, printed: str) -> bool:
    return abs(ours - float(printed)) <= 0.5001 * 10.0 ** -len(printed.partition(".")[2])


def _quantity(path: list[str]) -> str:
    """results.c.contributions.V.u_y is u(c,V)."""
    match path:
        case [_part, name, "value"]:
            return name
        case [_part, name, "contributions" | "correlations" as kind, other, *_rest]:
            return f"{'u' if kind == 'contributions' else 'r'}({name},{other})"
        case [_part, name, "u_by_method", method]:
            return f"u({name}), {method}"
        case [_part, name, "monte_carlo", "interval", end]:
            return f"{name}, {_('simulated upper end') if end == '1' else _('simulated lower end')}"
        case [_part, name, "monte_carlo", key]:
            return f"{key}({name}), Monte Carlo"
        case [_part, name, "decision", "acceptance", end]:
            return f"{name}, {_('Upper acceptance limit') if end == '1' else _('Lower acceptance limit')}"
        case [_part, name, "decision", "conforms"]:
            return f"{name}, {_('conforms (1) or not (0)')}"
        case ["working_range", _results, name, number, key]:
            return f"{key}({name}), {_('level {number}').format(number=int(number) + 1)}"
    return f"{path[-1]}({path[1]})"


def _step(data: Any, key: str) -> Any:
    return data[int(key) if isinstance(data, list) else key]


def _figures(case: dict[str, Any]) -> list[Figure]:
    data = (
        catalogue.resource(f"examples/{case['example']}.toml") if "example" in case else {"format": 1} | case["budget"]
    )
    found = examine(from_data(data), check_units=False)
    settings = found.budget.monte_carlo
    evaluation = with_simulation(found, settings) if found.evaluation and settings else found.evaluation
    figures, worked = [], as_dict(evaluation) if evaluation else None
    for key, printed in case["printed"].items():
        given: Any = worked and reduce(_step, key.split("."), worked)
        ours = float("nan" if given is None else given)
        verdict: Any = (
            ("misprint" if "instead" in case else "agrees") if _matches(ours, case.get("instead", printed)) else "fails"
        )
        figures.append(
            Figure(case["document"], _quantity(key.split(".")), printed, ours, verdict, _(case.get("notes", "")))
        )
    return figures


def validate() -> Evidence:
    parts = [f"Python {platform.python_version()}", f"numpy {numpy.__version__}", f"scipy {scipy.__version__}"]
    heading = _("Validation of Kragten {version}, {date}").format(version=VERSION, date=datetime.date.today())
    figures = [figure for case in catalogue.resource("validation.toml")["cases"] for figure in _figures(case)]
    return Evidence(f"{heading}\n{', '.join([platform.platform(), *parts])}", tuple(figures))
