"""Reading points, flags and sequence numbers, and matching points with the register."""
