"""A station's plans, drawings and photos (annex 1)."""
