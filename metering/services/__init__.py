"""Everything that changes points, their links and access points."""
