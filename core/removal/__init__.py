"""Removing a row that was entered by mistake, with the rows that depend on it."""

from core.removal.dependents import Policy, Removal, named, relations_to, stage_removal

__all__ = ["Policy", "Removal", "named", "relations_to", "stage_removal"]
