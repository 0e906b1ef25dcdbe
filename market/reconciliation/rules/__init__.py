"""The four messages of the reconciliation, and how each is made and checked. No Django, and no clock."""
