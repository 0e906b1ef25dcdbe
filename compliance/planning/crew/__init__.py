"""Technicians and their absences."""
