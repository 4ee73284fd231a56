"""The parts of a machine whose state the native engine keeps in C."""

from __future__ import annotations

from picatlite.engine.control import Catcher
from picatlite.engine.machine import Machine
from picatlite.engine.native._machine import Core
from picatlite.engine.native.tables import NativeStore, NativeTables
from picatlite.engine.search.workspace import Workspace
from picatlite.engine.tabling.hash_consing import Store
from picatlite.engine.tabling.tables import Tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class NativeCatcher(Catcher):
    def __init__(self, machine: Machine, core: Core) -> None:
        super().__init__(machine)
        self._core = core

    def gave_last_answer(self) -> bool:
        return self._core.was_last_answer


class NativeWorkspace:
    def __init__(self, machine: Machine, core: Core) -> None:
        self._core = core

    @property
    def states_stored(self) -> int:
        return self._core.states_stored


TWINS: dict[object, Callable[[Machine, Core], object]] = {
    Catcher: NativeCatcher,
    Store: NativeStore,
    Tables: NativeTables,
    Workspace: NativeWorkspace,
}
