"""The pages that show metering values."""
