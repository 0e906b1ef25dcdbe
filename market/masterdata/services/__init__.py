"""Writes the master data."""
