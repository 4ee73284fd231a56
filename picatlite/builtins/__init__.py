"""The primitives of the standard library, one family a file and related families in a folder."""
