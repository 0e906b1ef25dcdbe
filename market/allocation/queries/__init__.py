"""Reads, in the viewer’s scope."""
