"""Bringing controls forward, so that no year exceeds a budget or a capacity."""
