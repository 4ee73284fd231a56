"""From syntax trees to Python code, one pass a file."""
