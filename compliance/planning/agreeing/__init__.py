"""Agreeing a plan's date between the parties."""
