"""Writes. Each service takes a `Batch`, the row or None, and values by column name."""
