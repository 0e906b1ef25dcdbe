"""Controls, series checks, obligations and costs, and the register as a whole file."""
