"""Custom fields on pages, in lists and in the API. Their columns, models and services stand with the others."""
