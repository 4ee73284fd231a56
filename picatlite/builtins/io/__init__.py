"""Streams and files, and reading and writing terms on them."""
