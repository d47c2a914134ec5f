"""Sizes past which a budget or a file is refused. docs/limits.md states them for users."""

INPUTS = 500
MODEL_LINES = 2_000
MODEL_CHARACTERS = 500_000
NESTING = 200
READINGS = 100_000
TRIALS = 10**8
UNPACKED_BYTES = 200 * 10**6
WORKBOOK_CELLS = 2_500_000
TOML_BYTES = 20 * 10**6
