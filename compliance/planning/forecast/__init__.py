"""The work and the costs of the coming decades, as plain functions. No database and no clock."""
