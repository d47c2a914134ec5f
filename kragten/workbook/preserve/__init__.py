"""Find what a reviewer changed or added in a workbook, and keep it when the budget is saved again."""
