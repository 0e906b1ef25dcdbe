"""The map of the stations, with open incidents and a day's route."""
