"""What the pickles of both classes share. Each holds needles, options and a format number."""

from types import MemberDescriptorType
from typing import Any

State = dict[str, Any]

# The attributes in which a searcher and a set keep their own state.
_OWN_NAMES = ("_recipe", "_contents")


def _slots(instance: object) -> list[str]:
    members = (vars(cls).items() for cls in type(instance).__mro__)
    return [name for items in members for name, it in items if isinstance(it, MemberDescriptorType)]


def with_attributes(instance: object, state: State) -> State:
    """Adds what a subclass or a caller has put on the instance."""
    attributes = {name: value for name, value in vars(instance).items() if name not in _OWN_NAMES}
    slots = {name: getattr(instance, name) for name in _slots(instance) if hasattr(instance, name)}
    return {**state, "attributes": attributes, "slots": slots} if attributes or slots else state


def restore(instance: object, state: State, newest_format: int) -> None:
    """Checks the format, and puts those attributes back."""
    if state["format"] > newest_format:
        name = type(instance).__name__
        raise ValueError(f"this {name} was pickled by a newer bmsearch; upgrade to load it")
    vars(instance).update(state.get("attributes", {}))
    for name, value in state.get("slots", {}).items():
        object.__setattr__(instance, name, value)
