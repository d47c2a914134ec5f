"""Write a layout as an .xlsx file, through XlsxWriter."""
