"""Writes to instruments, their placements and their tests."""
