"""Reading and searching the audit trail, which needs the models of every app."""
