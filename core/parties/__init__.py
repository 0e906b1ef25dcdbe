"""The TSO, its DSOs and their agreements; who may see and change what; the audit trail."""
