"""The board of technicians by week."""
