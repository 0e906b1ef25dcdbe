"""The parties' contact sheets (annex 6), from which other apps take the recipients of their messages."""
