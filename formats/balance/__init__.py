"""The three tables that `citygate balance` reads, and the result that it writes. Energy is in hundredths of a kWh."""
