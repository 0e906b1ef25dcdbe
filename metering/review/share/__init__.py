"""Noticing that parallel lines have begun to divide the flow differently.

`sums` and `days` add up the hours that can be compared. `curve`, `alarms` and `episodes` find the changes, without the
database. `history` and `flags` turn them into flags, and `news` has each one told once.
"""
