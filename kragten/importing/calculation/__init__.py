"""A budget from the formulas that calculate a workbook's result."""
