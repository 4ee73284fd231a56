"""The primitives under `stdlib/planner.pi`."""
