"""File → Import: make a budget of a laboratory's own workbook or table."""
