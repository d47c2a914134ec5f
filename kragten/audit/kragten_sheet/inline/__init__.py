"""Sheets in which each formula is the whole model, with one input shifted inside it."""
