"""Sheets with a block that repeats the inputs in every column, and shifts one of them in each."""
