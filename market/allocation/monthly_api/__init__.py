"""The routes of the monthly process."""
