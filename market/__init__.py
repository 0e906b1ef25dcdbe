"""Allocation, transfer of energy and reconciliation: an app for each, and here what they share."""
