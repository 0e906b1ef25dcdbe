"""The management report of a month: on screen, as PDF, in the API and by monthly mail."""
