"""The TSO, its DSOs and their agreements."""
