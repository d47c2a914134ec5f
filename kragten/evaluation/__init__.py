"""A budget or a batch worked through: numbers and warnings, with no layout."""
