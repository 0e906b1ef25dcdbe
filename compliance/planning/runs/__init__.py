"""Proposing a period: the solver's runs, and storing what one proposes."""
