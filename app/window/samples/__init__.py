"""A day's samples: their table, how it is read, and their results."""
