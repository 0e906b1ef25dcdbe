"""The messages as tables and as JSON. No Django."""
