"""Reading incidents, as the current viewer may see them."""
