"""Plans visits. These are plain functions, which use neither the ORM nor the clock."""
