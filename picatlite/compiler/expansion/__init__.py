"""From rules as written to core clauses."""
