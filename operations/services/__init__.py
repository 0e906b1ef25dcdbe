"""Writes. Each takes a `Sending`, the row or None, and values by column name: see `operations.sending.carry_out`."""
