"""Pages. A form refuses early whoever could not save it; the services decide."""
