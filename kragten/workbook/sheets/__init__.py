"""What stands on each sheet of a budget's workbook. `plan` puts the sheets together."""
