"""The pages that span apps, and the demo fleet."""
