"""The labels by which a workbook is read back.

They are part of the file format, in every language, and so are the titles of the kinds of source and the labels of
their fields and choices. Changing one, or its translation, would lock out saved budgets; the saved workbooks among the
tests guard them.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ...basics.language import N_, spellings


class Role(NamedTuple):
    """One of our sheets. It is known by its heading, so a reviewer may rename it or add a namesake."""

    name: str
    heading: str


FRONT = Role(N_("Budget"), N_("Uncertainty budget"))
KRAGTEN = Role("Kragten", N_("Kragten sheet"))
CENTRAL = Role(N_("Central"), N_("Sheet with x − u(x)"))
DERIVATIVES = Role(N_("Derivatives"), N_("Exact derivatives"))
SOURCES = Role(N_("Sources"), N_("Sources of uncertainty"))
DATA = Role(N_("Data"), N_("Data of the sources"))
LINES = Role(N_("Lines"), N_("Calibration lines"))
CORRELATIONS = Role(N_("Correlations"), N_("Correlations between inputs"))
CONFORMITY = Role(N_("Conformity"), N_("Decisions and natural limits"))
RANGE = Role(N_("Range"), N_("Uncertainty over the working range"))
VERIFICATION = Role(N_("Verification"), N_("Uncertainty against proficiency results"))
METHODS = Role(N_("Methods"), N_("Comparison of methods"))
WORKING = Role(N_("Working"), N_("Degrees of freedom, rounding and checks"))
ROLES = (
    FRONT,
    KRAGTEN,
    CENTRAL,
    SOURCES,
    DATA,
    LINES,
    CORRELATIONS,
    CONFORMITY,
    RANGE,
    VERIFICATION,
    DERIVATIVES,
    METHODS,
    WORKING,
)

MODEL = N_("Model")
# Each of these five has its entry in the next cell to the right, anywhere on the first sheet outside the budget table.
FINGERPRINT = N_("Fingerprint")
"""Of the entries as they were saved, as plain text. An approval on the sheet is for this fingerprint."""
APPROVED_BY = N_("Approved by")
APPROVAL_DATE = N_("Date of approval")
QUANTITY = N_("Quantity")
DESCRIPTION = N_("Description or source")
DISTRIBUTION = N_("Distribution")
DIVISOR = N_("Divisor")
INPUT = N_("Input")
RESULT = N_("Result")
VALUE = N_("Value")
UNIT = N_("Unit")
UNCERTAINTY = N_("Uncertainty")
DOF = "ν"
ORIGIN = N_("Imported from")
SETTING = N_("Setting")
CHOICE = N_("Choice")
OLDER_METHOD = N_("Method")
"""The label of the setting `method` before format 3."""
FORMAT = N_("File format")
UNFINISHED = N_("Unfinished")
WARNING = N_("Warning")
FORMULAS_FIT = N_("The formulas fit the entries")
SIMULATED_LOW = N_("Lower end of the simulated interval")
SIMULATED_HIGH = N_("Upper end of the simulated interval")

NUMBER = N_("No.")
SOURCE = N_("Source")
KIND = N_("Kind")
STATED = N_("Stated")
PARAMETER = N_("Parameter")
PARAMETER_VALUE = N_("Its value")
OF_THE_VALUE = N_("% of the value")
DEFAULT = N_("default")
FIGURE = N_("Figure")
REMARK = N_("Remark")
SOURCE_NUMBER = N_("Source no.")
REPLICATE = N_("Result {number}")

NAME = N_("Name")
THROUGH_ORIGIN = N_("Through the origin")
DEGREE = N_("Degree")
ALPHA = N_("α of the limits")
WEIGHTS = N_("Weights")
WEIGHT = N_("Weight")
EXCLUDED = N_("Excluded")
FIRST_INPUT = N_("First input")
SECOND_INPUT = N_("Second input")
SHARED = N_("shared errors")
YES_OR_NO = {"yes": N_("yes"), "no": N_("no")}


def folded(text: str) -> str:
    """Return a text without what does not tell labels apart: case, spacing and a final colon."""
    return " ".join(text.split()).rstrip(":").casefold()


@cache
def folded_spellings(label: str) -> frozenset[str]:
    """Return a label in every language, folded."""
    return frozenset(map(folded, spellings(label)))


def says(cell: object, label: str) -> bool:
    """Tell whether a cell holds this label, in any language."""
    return isinstance(cell, str) and folded(cell) in folded_spellings(label)


def key_of(word: str, choices: Mapping[str, str]) -> str:
    """Return the choice that a word stands for, in any language. Any other word stays, to be refused by name."""
    for key, label in choices.items():
        if says(word, label):
            return key
    return word
