"""`make bench`: speed as ratios to floors that are measured in the same run. docs/speed.md gives the method."""
