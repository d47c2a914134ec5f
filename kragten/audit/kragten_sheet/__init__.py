"""Find a hand-made Kragten sheet in a workbook, and judge each of its cells."""
