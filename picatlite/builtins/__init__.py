"""The primitives of the standard library, one family a file."""
