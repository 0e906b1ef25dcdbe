"""What each party bears of a year's costs, approved by both and then locked."""
