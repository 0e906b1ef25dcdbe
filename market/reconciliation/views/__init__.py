"""The pages for the months, the messages and the reference data."""
