"""For developers; not installed."""
