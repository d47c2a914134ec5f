"""The manual, as it is read in the program."""
