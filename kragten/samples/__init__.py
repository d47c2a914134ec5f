"""A table of samples in, a table of results out."""
