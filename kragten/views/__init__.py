"""What a person reads, as plain data. The window, the terminal, the workbook and the report all show these."""
