"""Fills in a control or an instrument's test from a Digital Calibration Certificate."""
