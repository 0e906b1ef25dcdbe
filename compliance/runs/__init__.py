"""The series runs that the hourly data shows, as checks for the TSO to confirm."""
