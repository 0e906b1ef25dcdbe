"""Writes to accounts: users, passwords, the second factor, tokens and sign-in attempts."""
