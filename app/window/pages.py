"""The pages of the window: their titles, how each is built, and which of them holds a place in the budget."""

from dataclasses import fields
from importlib import import_module
from typing import Any, NamedTuple

from kragten.basics.language import N_
from kragten.basics.problems import Place
from kragten.budget import Decision

from .shared import Shared


class PageKind(NamedTuple):
    """A page's title, and the name of its class in `page.py` of the folder that is named by its key."""

    title: str
    class_name: str


PAGES = {
    "budget": PageKind(N_("Budget"), "BudgetPage"),
    "calibration": PageKind(N_("Calibration"), "CalibrationPage"),
    "conformity": PageKind(N_("Conformity"), "ConformityPage"),
    "samples": PageKind(N_("Samples"), "SamplesPage"),
    "working_range": PageKind(N_("Range"), "RangePage"),
    "checks": PageKind(N_("Checks"), "ChecksPage"),
    "report": PageKind(N_("Report"), "ReportPage"),
}

_SIMULATION_FIELDS = ("monte_carlo", "nonlinear", "dominant-rectangular", "trials", "seed")
_CONFORMITY_FIELDS = (
    "decision",
    "undecidable",
    "natural_lower",
    "natural_upper",
    *(field.name for field in fields(Decision)),
)


def build_page(key: str, shared: Shared) -> Any:
    """Return a new page: a widget with `point_at(place)`. Its module is imported now, to keep the start quick."""
    module = import_module(f".{key}.page", __package__)
    return getattr(module, PAGES[key].class_name)(shared)


def page_of(place: Place) -> str:
    """Return the key of the page on which a place is edited. What has no place is explained under Checks."""
    if place.span or place.part in ("model", "input", "column", "correlations"):
        return "budget"
    if place.part == "line":
        return "calibration"
    if place.part == "range":
        return "working_range"
    if not place.part or place.field in _SIMULATION_FIELDS or place.field.startswith("verification"):
        return "checks"
    if place.field in _CONFORMITY_FIELDS:
        return "conformity"
    return "budget"
