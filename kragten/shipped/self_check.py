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
    """A published figure beside the one that Kragten computes."""

    document: str
    quantity: str
    printed: str
    ours: float
    verdict: Literal["agrees", "misprint", "fails"]
    note: str = ""


@dataclass(frozen=True)
class Evidence:
    """The outcome of recomputing all the published figures."""

    heading: str
    figures: tuple[Figure, ...]

    @property
    def passed(self) -> bool:
        """Whether no figure fails."""
        return all(figure.verdict != "fails" for figure in self.figures)

    def _noted(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.verdict == "misprint"]

    def table(self) -> list[list[str]]:
        """Return a row of headings, and a row for each figure."""
        rows = [[_("Document"), _("Quantity"), _("Printed"), "Kragten", _("Verdict")]]
        noted = self._noted()
        for figure in self.figures:
            ours = f"{figure.ours:.{len(figure.printed.partition('.')[2]) + 2}f}"
            verdict = _(_VERDICTS[figure.verdict]).format(number=figure in noted and noted.index(figure) + 1)
            rows.append([figure.document, figure.quantity, typeset(figure.printed), typeset(ours), verdict])
        return rows

    def notes(self) -> list[str]:
        """Return the numbered notes that explain the misprints."""
        return [f"{number}. {figure.document}: {figure.note}" for number, figure in enumerate(self._noted(), 1)]

    def tally(self) -> str:
        """Return a sentence that counts the verdicts."""
        counts = {key: sum(figure.verdict == key for figure in self.figures) for key in _VERDICTS}
        return _("Figures that agree: {agrees}. Explained in a note: {misprint}. Failed: {fails}.").format(**counts)


def _matches(ours: float, printed: str) -> bool:
    """Tell whether our figure rounds to the printed one."""
    return abs(ours - float(printed)) <= 0.5001 * 10.0 ** -len(printed.partition(".")[2])


def _quantity(path: list[str]) -> str:
    """Return the name of the quantity at a path of JSON keys: results.c.contributions.V.u_y is u(c,V)."""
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


def _evaluate_case(case: dict[str, Any]) -> dict[str, Any] | None:
    """Return the evaluation of a case's budget as JSON data, or None if it has no result."""
    if "example" in case:
        data = catalogue.resource(f"examples/{case['example']}.toml")
    else:
        data = {"format": 1} | case["budget"]
    examination = examine(from_data(data), check_units=False)
    if not examination.evaluation:
        return None
    if settings := examination.budget.monte_carlo:
        return as_dict(with_simulation(examination, settings))
    return as_dict(examination.evaluation)


def _judge(ours: float, printed: str, case: dict[str, Any]) -> Literal["agrees", "misprint", "fails"]:
    if not _matches(ours, case.get("instead", printed)):
        return "fails"
    return "misprint" if "instead" in case else "agrees"


def _figures(case: dict[str, Any]) -> list[Figure]:
    evaluation = _evaluate_case(case)
    note = _(case.get("notes", ""))
    figures = []
    for key, printed in case["printed"].items():
        path = key.split(".")
        value: Any = evaluation and reduce(_step, path, evaluation)
        ours = float("nan" if value is None else value)
        figures.append(Figure(case["document"], _quantity(path), printed, ours, _judge(ours, printed, case), note))
    return figures


def validate() -> Evidence:
    """Recompute every published figure, and return the evidence."""
    parts = [f"Python {platform.python_version()}", f"numpy {numpy.__version__}", f"scipy {scipy.__version__}"]
    heading = _("Validation of Kragten {version}, {date}").format(version=VERSION, date=datetime.date.today())
    figures = [figure for case in catalogue.resource("validation.toml")["cases"] for figure in _figures(case)]
    return Evidence(f"{heading}\n{', '.join([platform.platform(), *parts])}", tuple(figures))
