"""A table of inputs: a row for each input, with its value, unit and uncertainty."""
