"""Exceptions, loading, the clock, the process and its host."""
