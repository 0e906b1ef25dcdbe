"""Writes the reference data, the incoming messages and the outgoing RSINFO."""
