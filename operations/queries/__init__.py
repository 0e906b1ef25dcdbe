"""Reads, as rows under their public names."""
