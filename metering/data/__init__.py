"""Reading metering values for the pages, the exports and the API: by subject, period and step."""
