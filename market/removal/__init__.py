"""Removing a market party. It stands above the processes, as any of them may have used that party."""
