"""Explains an error or a failure that a run met."""
