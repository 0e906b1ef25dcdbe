"""Transfer of energy, after Synergrid C8-05."""
