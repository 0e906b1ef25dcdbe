"""Everything that changes an incident or sends messages about it."""
