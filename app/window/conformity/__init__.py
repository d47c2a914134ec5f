"""The Conformity page."""
