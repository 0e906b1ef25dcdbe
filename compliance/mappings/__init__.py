"""The page on which a person says what a file’s columns mean, and the mappings that a party has saved."""
