"""A budget from the formula of a workbook's combined or expanded uncertainty."""
