"""Helpers for time, text, errors and translatable messages. Nothing here imports Django."""
