"""Requests that come twice, and forms that come after their sign-in has ended."""
