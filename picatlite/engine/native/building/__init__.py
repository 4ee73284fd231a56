"""Compiles the native machine. Nothing here is installed."""
