"""The budget table: a row for each source, under its input."""
