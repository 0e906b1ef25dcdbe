"""Transfer of energy, after Synergrid C8-05: the table of volumes, and the four XML files."""
