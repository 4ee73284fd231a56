"""Explains why the parser stopped."""
