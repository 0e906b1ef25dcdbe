"""Hourly metering values: storing them, linking them to the register, summing them and reviewing them."""
