"""PDDL domains and problems: reading them, replaying plans, grounding, and printing a model."""
