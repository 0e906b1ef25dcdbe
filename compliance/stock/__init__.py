"""Meters that stand on no line: where they are, the benches that they go to, and the lines that they fit."""
