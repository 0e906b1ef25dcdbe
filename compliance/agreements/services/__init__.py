"""Writes to agreements, the versions of their annexes, and recompression installations."""
