"""Strings: converting, formatting and splitting them."""
