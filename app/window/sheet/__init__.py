"""The model, the sheet, the statement and the warnings."""
