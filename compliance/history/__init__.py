"""The past that auditors ask about: lapses, the grid of station by year, and the compliance rate per month."""
