"""Two signatures: a DSO’s change to what both parties sign for waits for the TSO (annex 1)."""
