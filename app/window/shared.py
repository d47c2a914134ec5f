"""What the window hands to each of its pages."""

from collections.abc import Callable
from dataclasses import dataclass

from kragten.basics.problems import Place

from .document import Document
from .file_actions import Files
from .laboratory import LaboratoryWatch
from .notices import Notices
from .simulator import Simulator


@dataclass(frozen=True)
class Shared:
    """The objects that all pages work with. A page knows neither the window nor the other pages."""

    document: Document
    simulator: Simulator
    watch: LaboratoryWatch
    files: Files
    notices: Notices
    point_at: Callable[[Place], None]
    """Goes to a cell or a field, on whichever page it is."""
    show_page: Callable[[str], object]
