"""The hourly balance and the monthly allocation of each GOS."""
