"""Users, signing in and API tokens (annex 7)."""
