"""One search for every page and every kind of record. `kinds` is the table of what it finds."""
