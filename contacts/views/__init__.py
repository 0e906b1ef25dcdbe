"""The pages of contact sheets."""
