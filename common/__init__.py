"""Dates, identifiers and translatable messages. No Django."""
