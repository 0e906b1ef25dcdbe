"""Working days, help-desk hours and announcements (annex 7)."""
