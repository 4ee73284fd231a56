"""From constraints as Picat terms to the solver's variables and primitive constraints."""
