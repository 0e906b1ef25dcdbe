"""The audit trail: who changed what, and when. docs/guide/audit.md gives the format."""
