"""What the compiler must allow for in all of a program, given what that program can do."""

from picatlite.builtins import abilities as can
from picatlite.builtins.abilities import Abilities


class Survey:
    def __init__(self, abilities: Abilities) -> None:
        self.abilities = abilities
        # With `X[I] := V` anywhere, a literal is built afresh each time that it is reached.
        self.updates = self.allows(can.UPDATE_TERMS)
        self.watches = self.allows(can.WATCH_VARIABLES)
        # A map or a heap that comes from `cl_facts` counts as ground, and yet can be changed.
        self.changes_ground_terms = self.updates or (
            self.allows(can.LOAD_FACTS) and self.allows(can.CHANGE_MAPS | can.CHANGE_HEAPS)
        )

    def allows(self, abilities: Abilities) -> bool:
        """Whether the program has any of these."""
        return bool(self.abilities & abilities)
