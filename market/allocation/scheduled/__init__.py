"""The pages, API and reminders for the messages that are sent automatically."""
