"""The outbox for e-mail and SMS, and the daily reminders."""
