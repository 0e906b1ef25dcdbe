"""Corrections of the energy that a line measured wrong, which both parties approve."""
