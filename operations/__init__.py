"""Notices between the parties, visits and owners’ inspections (annex 4)."""
