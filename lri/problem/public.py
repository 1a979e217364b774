"""What `help` and tab completion show of the public functions and classes."""

from collections.abc import Iterable
from inspect import Signature, isfunction, signature
from typing import Any, ClassVar, Protocol, TypeVar

T = TypeVar("T")
ARITHMETIC = ("__add__", "__sub__", "__neg__", "__mul__", "__rmul__", "__truediv__")  # of a Field


def short_signature(thing: T) -> T:
    """Let `help` show a function, or the methods of a class, without type annotations.

    Python spells out every alias, and `ArrayLike` alone then takes 300 characters. The docstrings
    give the types in words, and type checkers still see the annotations.
    """
    members: list[Any] = [thing]
    if isinstance(thing, type):
        members = [getattr(thing, name) for name in ("__init__", *dir(thing))]
    for member in members:
        function: Any = getattr(member, "__func__", member)  # a class method holds its function
        if isfunction(function):
            plain = [p.replace(annotation=p.empty) for p in signature(function).parameters.values()]
            vars(function)["__signature__"] = Signature(plain)
    return thing


class PublicType(type(Protocol)):  # type: ignore[misc]
    """The type of the public classes. `help` lists those members of a class that `dir` returns.

    Its base is the type of protocols, which derives from that of abstract classes. So a user's
    class can inherit from a public class together with either kind.
    """

    _is_protocol = False  # `isinstance` reads this in Python 3.11

    def __dir__(cls) -> list[str]:
        return _shown(cls, type.__dir__(cls))


class Public(metaclass=PublicType):
    """A class whose members in `_internal` serve other parts of `lri`, and are not shown."""

    __slots__ = ()
    _internal: ClassVar[tuple[str, ...]] = ()

    def __dir__(self) -> list[str]:
        return _shown(type(self), super().__dir__())


def _shown(cls: Any, names: Iterable[str]) -> list[str]:
    """The `names` to show for a class. A user's subclass hides none, since it may define them."""
    if cls.__module__.partition(".")[0] not in ("lri", "lribook"):
        return list(names)
    return [n for n in names if n in ARITHMETIC or not (n in cls._internal or n.startswith("_"))]
