"""The pages for users, requests, privacy and the review."""
