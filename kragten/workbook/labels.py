"""The labels by which a workbook is read back.

They are part of the file format, in every language: changing one, or its translation, would lock
out saved budgets. The saved workbooks among the tests guard them.
"""

from typing import NamedTuple

from ..basics.language import N_, spellings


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
METHODS = Role(N_("Methods"), N_("Comparison of methods"))
ROLES = (FRONT, KRAGTEN, CENTRAL, SOURCES, DATA, LINES, CORRELATIONS, CONFORMITY, DERIVATIVES, METHODS)

MODEL = N_("Model")
INPUT = N_("Input")
RESULT = N_("Result")
DESCRIPTION = N_("Description")
VALUE = N_("Value")
UNIT = N_("Unit")
UNCERTAINTY = N_("Uncertainty")
DOF = N_("dof")
ORIGIN = N_("Imported from")
SETTING = N_("Setting")
CHOICE = N_("Choice")
FORMAT = N_("File format")
UNFINISHED = N_("Unfinished")
WARNING = N_("Warning")
KEY = N_("Key")
SOURCE_NUMBER = N_("Source no.")
SHARED = N_("shared errors")

KIND = "kind = "
"""In the key column, this starts a source's block."""


def says(cell: object, label: str) -> bool:
    return isinstance(cell, str) and " ".join(cell.split()).rstrip(":").casefold() in spellings(label)
