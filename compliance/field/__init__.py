"""Work in the field: a technician's day on a phone, also without coverage."""
