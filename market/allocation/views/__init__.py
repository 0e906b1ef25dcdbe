"""The pages of the monthly process."""
