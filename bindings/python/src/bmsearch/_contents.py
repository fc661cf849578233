"""All that a set holds, and how a process shares that among equal sets.

A worker gets the same set again with every task. So unpickling first looks for equal contents
among those that are alive. A task's set dies with the task, and so the last few that were
unpickled are kept alive here.
"""

import os
import threading
from collections.abc import Callable
from weakref import WeakValueDictionary

from ._labels import Labels
from ._native import LabelTable, SetTables
from ._recipe import Needles, Recipe

# Keeping more spares a build where tasks take turns among more sets, and holds more memory.
_MOST_KEPT_SETS = 4
# The same trade for their needles in all. The newest set is kept whatever its size.
_MOST_KEPT_NEEDLES = 1_000_000


class Contents:
    """A recipe, and all that is derived from it, each part when it is first needed."""

    def __init__(
        self, tables: SetTables, get_recipe: Callable[[], Recipe], was_rebuilt: bool = False
    ) -> None:
        self.tables = tables
        # A loaded set reads its recipe only if it is asked for.
        self._get_recipe = get_recipe
        self.was_rebuilt = was_rebuilt
        self._label_table: LabelTable | None = None
        self._digest: str | None = None

    @property
    def recipe(self) -> Recipe:
        return self._get_recipe()

    @property
    def labels(self) -> Labels | Needles:
        return self.recipe.needles if self.recipe.labels is None else self.recipe.labels

    @property
    def label_table(self) -> LabelTable:
        if self._label_table is None:
            self._label_table = LabelTable(self.labels)
        return self._label_table

    @property
    def digest(self) -> str:
        """It differs between recipes, and is the same in every process."""
        if self._digest is None:
            # Importing this takes longer than importing the whole package.
            from hashlib import sha256

            self._digest = sha256(ascii(self.recipe).encode()).hexdigest()
        return self._digest


class _Registry:
    def __init__(self) -> None:
        # By fingerprint. Where two share one, only the earlier can be found here.
        self._alive: WeakValueDictionary[int, Contents] = WeakValueDictionary()
        # The most recently used is first.
        self._kept: list[Contents] = []
        self.renew_lock()

    def renew_lock(self) -> None:
        # A signal handler or a finalizer may unpickle while its own thread holds it.
        self._lock = threading.RLock()

    def new(self, recipe: Recipe) -> Contents:
        """New contents. An equal set that is unpickled while they live shares them, or else the
        earlier ones that have their fingerprint."""
        contents = Contents(recipe.tables(), lambda: recipe)
        self._alive.setdefault(recipe.fingerprint(), contents)
        return contents

    def shared(self, recipe: Recipe) -> Contents:
        """Those that the process has for this recipe, or else new ones, which it keeps."""
        with self._lock:
            contents = next((kept for kept in self._kept if kept.recipe == recipe), None)
            if contents is None:
                alive = self._alive.get(recipe.fingerprint())
                if alive is not None and alive.recipe == recipe:
                    # They have an owner, who decides how long they live.
                    return alive
                contents = self.new(recipe)
            self._keep(contents)
            return contents

    def _keep(self, newest: Contents) -> None:
        kept = [newest, *(older for older in self._kept if older is not newest)][:_MOST_KEPT_SETS]
        while len(kept) > 1 and sum(len(it.recipe.needles) for it in kept) > _MOST_KEPT_NEEDLES:
            kept.pop()
        self._kept = kept


registry = _Registry()
if hasattr(os, "register_at_fork"):
    # Another thread may hold the lock at that moment, and the child does not have that thread.
    os.register_at_fork(after_in_child=registry.renew_lock)
