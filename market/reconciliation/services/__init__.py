"""Writes: what the TSO keeps, the messages that come in, and the RSINFO that goes out."""
