"""The audit trail: who changed what, and when. docs/audit.md gives the format."""
