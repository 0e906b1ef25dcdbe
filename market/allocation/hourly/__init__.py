"""The hourly (operational) balance. Nothing is stored: it is calculated on reading, from the data as they stand."""
