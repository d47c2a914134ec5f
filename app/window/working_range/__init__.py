"""The Range page."""
