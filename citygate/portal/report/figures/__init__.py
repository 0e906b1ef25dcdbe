"""The figures of the report, without words or layout."""
