"""The pages of a month, of the messages, and of what the TSO keeps."""
