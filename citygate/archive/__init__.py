"""A whole installation as one file, for either database. docs/backup.md describes the format."""
