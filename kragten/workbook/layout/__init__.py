"""A workbook as plain data, before it is written: pages, blocks, labels, widths and page breaks."""
