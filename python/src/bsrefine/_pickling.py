"""Pickling and copying objects of derived classes."""

from __future__ import annotations

from types import MemberDescriptorType
from typing import Any


def reduce_derived(instance: Any, base: type, recipe: tuple[Any, ...]) -> tuple[Any, ...]:
    """What `__reduce__` returns for `instance`, given what it would for an object of `base`."""
    maker, arguments = recipe[:2]
    maker_name = "__init__" if maker is base else maker.__name__
    base_state = recipe[2] if len(recipe) > 2 else None
    return rebuild, (type(instance), base, maker_name, arguments, base_state), _attributes(instance)


def rebuild(
    derived: type, base: Any, maker_name: str, arguments: tuple[Any, ...], base_state: object
) -> Any:
    """An object of `derived`, made without its own `__init__`, whose parameters are unknown.

    `maker_name` is "__init__" or names a class method of `base`.
    Pickles name this function, so its place and its parameters must stay.
    """
    if maker_name != "__init__":
        return vars(base)[maker_name](derived, *arguments)
    instance = base.__new__(derived)
    base.__init__(instance, *arguments)
    if base_state is not None:
        base.__setstate__(instance, base_state)
    return instance


def _attributes(instance: Any) -> object:
    """The state that Python saves for an ordinary object."""
    if hasattr(instance, "__getstate__"):
        return instance.__getstate__()
    # Python 3.10 has no default `__getstate__`.
    slots = {
        name: getattr(instance, name)
        for ancestor in type(instance).__mro__
        if "__slots__" in vars(ancestor)
        for name, member in vars(ancestor).items()
        if isinstance(member, MemberDescriptorType) and hasattr(instance, name)
    }
    return (vars(instance), slots) if slots else vars(instance) or None


def set_attributes(instance: object, state: Any) -> None:
    """Restores a dict of attributes, or a pair of that and a dict of slots."""
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    vars(instance).update(attributes or {})
    for name, value in slots.items():
        setattr(instance, name, value)
