"""Read a budget back from the visible cells of its workbook, in each format."""
