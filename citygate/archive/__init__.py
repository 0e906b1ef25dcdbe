"""A whole installation as one file, for either database. docs/operate/backup.md describes the format."""
