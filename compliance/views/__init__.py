"""The lists of stations, meters and work, each record's page and forms, and the register as a download."""
