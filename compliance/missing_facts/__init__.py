"""Filling in many missing facts at once."""
