"""`make bench`: speed as ratios to floors that are measured in the same run. docs/operate/speed.md gives the method."""
