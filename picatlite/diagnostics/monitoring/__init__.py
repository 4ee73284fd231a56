"""Watches a run: its progress and its profile."""
