"""Measurement-uncertainty budgets by Kragten's spreadsheet method.

The names in `__all__` are the public API, described in docs/library.md. The submodules are internal.
"""

from .api import batch, check, compare, evaluate, import_sheet, load, register, save, validate
from .basics.problems import BudgetError, BudgetWarning
from .budget import (
    Approval,
    Budget,
    Correlation,
    Coverage,
    Decision,
    Input,
    Line,
    MonteCarlo,
    NaturalLimit,
    Report,
    Result,
    Source,
    Verification,
    WorkingRange,
)
from .evaluation.outcomes import Evaluation
from .laboratory.shared_file import Laboratory
from .reporting.sampling import sampling_plan
from .version import VERSION as __version__
from .views.as_json import as_dict

__all__ = [
    "Approval",
    "Budget",
    "BudgetError",
    "BudgetWarning",
    "Correlation",
    "Coverage",
    "Decision",
    "Evaluation",
    "Input",
    "Laboratory",
    "Line",
    "MonteCarlo",
    "NaturalLimit",
    "Report",
    "Result",
    "Source",
    "Verification",
    "WorkingRange",
    "__version__",
    "as_dict",
    "batch",
    "check",
    "compare",
    "evaluate",
    "import_sheet",
    "load",
    "register",
    "sampling_plan",
    "save",
    "validate",
]
