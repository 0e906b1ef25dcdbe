"""Who does the work and when, and what the coming decades will ask."""
