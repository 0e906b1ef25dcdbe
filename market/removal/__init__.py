"""Removes a market party. It imports every process, because any of them may have used that party."""
