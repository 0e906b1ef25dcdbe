"""Planned work, the calendar, and the forecast of work and costs for the coming decades."""
