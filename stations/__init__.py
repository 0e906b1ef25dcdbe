"""Stations, their lines, and the meters that stand on them."""
