"""Writes: proposing, deciding on proposals and declared series checks, and moving stations to another DSO."""
