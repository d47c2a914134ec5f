"""Calibration lines and their fits."""
