"""The outbox and the daily digest, where apps register what is due."""
