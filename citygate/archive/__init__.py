"""Backup and restore of a whole installation as one file, on either database. See docs/operate/backup.md."""
