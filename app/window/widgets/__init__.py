"""The parts that the window and the dialogs are built from."""
