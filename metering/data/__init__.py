"""Reading values for people: of which subject, over which period, summed how, and in which form."""
