"""The kinds of source. Each is one `Kind` class."""
