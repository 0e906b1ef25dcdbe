"""Writes that manage users: their accounts, their requests and the review of their access."""
