"""Managing users: registering, changing, blocking and removing them, and their requests (annex 7)."""
