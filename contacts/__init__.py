"""Contact sheets (annex 6), and whom to tell."""
