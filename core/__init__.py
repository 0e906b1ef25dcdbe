"""What every app builds on: the scope, writing, the audit trail, lists, forms and the API, the outbox and the inbox."""
