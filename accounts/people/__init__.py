"""The life of an account: registering, changing, blocking and removing users (annex 7)."""
