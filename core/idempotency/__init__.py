"""Handles requests that are sent twice, and forms that are sent after the user's session has ended."""
