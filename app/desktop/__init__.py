"""Puts the window and its dialogs together, and starts them."""
