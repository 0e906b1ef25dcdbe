"""Proposals: a DSO's change to what both parties sign for in annex 1 waits until the TSO confirms it."""
