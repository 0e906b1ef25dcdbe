"""Incidents: reported once, told to both dispatchings until each has acknowledged (annex 4, §5)."""
