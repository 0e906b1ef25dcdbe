"""Many users at once over HTTP, with a check afterwards of all that they were told was saved."""
