"""The monthly process of each edition, as a table of steps. No Django, no clock."""
