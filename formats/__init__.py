"""Readers and writers for files. No Django."""
