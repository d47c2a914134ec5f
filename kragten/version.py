"""The program's version, and the version of the budget record that it writes."""

VERSION = "1.0.0"
FORMAT = 2
