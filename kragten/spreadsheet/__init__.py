"""Spreadsheets in general: opening one safely, and reading and computing its formulas."""
