"""Record what a step does to its state, by calling it with a symbolic array.

Whatever does not depend on the state is computed by NumPy as usual, and enters as a constant.
"""

import math
from collections.abc import Callable
from functools import cache, partial, reduce
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ...problem import traceable
from ...problem.checks import Array
from ...problem.grid import Grid, origin_sign
from ...problem.traceable import Untraceable
from .operations import FORMULAS

LINEAR = ("add", "subtract", "negative", "conjugate", "real", "imag", "where")
LARGEST_POWER = 16  # up to here, a whole power is a product


class Node(NamedTuple):
    """One operation. Its `arguments` are the numbers of earlier nodes.

    Most operations are keys of `FORMULAS`, and act entry by entry. The others are:

    - "constant" and "variable": inputs, of which the second can change;
    - "sum", "forward", "inverse" and "numpy": they need a whole array;
    - "assign": its arguments are a variable, its new value, another variable, and so on;
    - "loop" and "until": they enclose an iteration, which ends when its condition holds;
    - "stop": if its condition holds, the step is left to NumPy.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    kind: str = "f"  # of its result: "b", "f" or "c" for boolean, real or complex
    is_array: bool = False  # or else one number
    is_split: bool = False  # in memory, into a real and an imaginary array; see `passes.lay_out`


class Trace:
    """The operations of one step on `grid`, in their order."""

    def __init__(self, grid: Grid) -> None:
        self.shape = grid.shape
        self.sign = origin_sign(grid)
        self.sign_as_bytes = self.sign.astype(complex).tobytes()  # as the transforms apply it
        self.nodes: list[Node] = []
        self.constants: dict[int, Array] = {}
        self.functions: dict[int, Callable[[Array], Array]] = {}  # those that stay in NumPy

    def add(self, node: Node, signed: bool = False) -> "Traced":
        self.nodes.append(node)
        return Traced(self, len(self.nodes) - 1, signed)

    def lift(self, value: Any) -> "Traced":
        """A traced value itself, or a new constant."""
        if isinstance(value, Traced):
            return value
        constant = np.array(value)  # a copy, since the caller may change it later
        self.constants[len(self.nodes)] = constant
        return self.add(Node("constant", (), _kind(constant), constant.ndim > 0))

    def assign(self, variables: list["Traced"], values: list[Any]) -> None:
        """Give the `variables` their new `values`: all arrays at once, and then all numbers."""
        pairs = zip(variables, map(self.lift, values), strict=True)
        signed_alike = [(old, new.with_sign(old.signed)) for old, new in pairs]
        for is_array in True, False:
            chosen = [
                x.number for pair in signed_alike for x in pair if pair[0].node.is_array == is_array
            ]
            self.add(Node("assign", tuple(chosen), is_array=is_array))


class Traced(NDArrayOperatorsMixin):
    """The result of the node `number`; if `signed`, that result times (-1)^l.

    Coefficients differ from the FFT by this sign. It cancels in most schemes, and so is kept as a
    flag until an operation needs the true values.
    """

    # With these, an assignment to ``.real`` fails, where it would have no effect.
    __slots__ = "is_view", "node", "number", "shape", "signed", "trace", "views"

    def __init__(self, trace: Trace, number: int, signed: bool) -> None:
        self.is_view = False
        self.views: list[Traced] = []  # such as its real part, which a change in place changes too
        self.trace, self.number, self.signed = trace, number, signed
        self.node = trace.nodes[number]
        self.shape = trace.shape if self.node.is_array else ()

    def with_sign(self, signed: bool) -> "Traced":
        """The same values, with the flag `signed`."""
        if signed == self.signed:
            return self
        return _record("multiply", self.trace.lift(self.trace.sign), self, signed=signed)

    def whole_array(self, operation: str) -> "Traced":
        """An FFT or a function in NumPy, which needs all the entries at once."""
        argument = self.with_sign(False)
        if argument.node.kind != "c":
            argument = _record("complex", argument, kind="c")
        return self.trace.add(Node(operation, (argument.number,), "c", True))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name, (out,) = ufunc.__name__, options.pop("out", [None])
        if method != "__call__" or options or name not in UFUNCS:
            raise Untraceable(f"np.{name}.{method}({', '.join(options)})".replace(".__call__", ""))
        if isinstance(out, np.ndarray):
            raise Untraceable(f"np.{name} into an array that does not come from the state")
        result = UFUNCS[name](*inputs)
        in_place = out is not None and out.shape  # a number is never changed in place
        return out.overwrite(result) if in_place else result

    def overwrite(self, new: "Traced") -> "Traced":
        """Change the array in place, so that all its names see the `new` values."""
        if self.is_view:
            raise Untraceable("a change in place of a real or an imaginary part")
        self._become(new)
        return self

    def _become(self, new: "Traced") -> None:
        self.number, self.node, self.signed = new.number, new.node, new.signed
        for view in self.views:
            view._become(_apply(view.node.operation, new))

    def part(self, name: str) -> "Traced":
        """The real or the imaginary part, which is a view as in NumPy."""
        view = _apply(name, self)
        view.is_view = True
        self.views.append(view)
        return view

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function not in FUNCTIONS or options:
            raise Untraceable(f"the function {function.__name__}({', '.join(options)})")
        return FUNCTIONS[function](*arguments)

    def __getitem__(self, index: Any) -> "Traced":
        if np.ndim(sign := self.trace.sign[index]):
            raise Untraceable("a slice of the state")
        entry = _sum(_record("where", *_lifted(self._mask(index), self, 0)))
        return entry * sign if self.signed else entry

    def __setitem__(self, index: Any, value: Any) -> None:
        if np.shape(value):
            raise Untraceable("assigning an array to a slice of the state")
        self.overwrite(_apply("where", self._mask(index), value, self))

    def _mask(self, index: Any) -> Any:
        if isinstance(index, Traced):  # a comparison
            return index
        mask = np.zeros(self.shape, bool)
        mask[index] = True
        return mask

    def __bool__(self) -> NoReturn:
        raise Untraceable("an `if` on a value that depends on the state or the time")

    def __array__(self, *arguments: Any, **options: Any) -> NoReturn:
        raise Untraceable("a conversion to a plain array, as in np.asarray or in SciPy")

    def __float__(self) -> NoReturn:
        raise Untraceable("a conversion to a plain number, as in float or in the module math")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # NumPy asks for protocols that are not there
            raise AttributeError(name)
        if name in ("real", "imag", "size", "ndim"):
            return getattr(np, name)(self)
        if name in ("conj", "conjugate") and self.node.kind != "c":
            return lambda: self  # as NumPy does
        if name in ("conj", "conjugate", "copy", "sum", "mean", "any"):
            return partial(getattr(np, name), self)
        raise Untraceable(f"the array's attribute .{name}")


def _kind(array: Array) -> str:
    """The compiled code has double precision only. It takes integers for real numbers."""
    if array.dtype not in (bool, int, float, complex):
        raise Untraceable(f"numbers of the type {array.dtype}")
    return array.dtype.kind.replace("i", "f")


def _lifted(*values: Any) -> list[Traced]:
    trace = next(x.trace for x in values if isinstance(x, Traced))
    return [trace.lift(value) for value in values]


def _record(operation: str, *arguments: Traced, kind: str = "", signed: bool = False) -> Traced:
    """Add a node that acts entry by entry. The flags of the arguments are the caller's concern."""
    kind = kind or _result_kind(operation, *[x.node.kind for x in arguments])
    node = Node(
        operation, tuple(x.number for x in arguments), kind, any(x.shape for x in arguments)
    )
    return arguments[0].trace.add(node, signed)


@cache
def _result_kind(function: str, *kinds: str) -> str:
    """Ask NumPy, so that its rules hold."""
    types: dict[str, type] = {"b": bool, "f": float, "c": complex}
    return _kind(getattr(np, function)(*[np.zeros(0, types[kind]) for kind in kinds]))


def _apply(operation: str, *values: Any) -> Traced:
    """Record any operation. One that is linear passes the sign on; a condition does not mind it."""
    arguments = _lifted(*values)
    if operation in ("add", "invert") and all(
        x.node.kind == "b" and not x.shape for x in arguments
    ):
        raise Untraceable("+ or ~ on single truth values, for which Python and NumPy differ")
    signed = operation in LINEAR and any([x.signed for x in arguments])
    return _record(operation, *[x.with_sign(signed) for x in arguments], signed=signed)


def _constant_factor(x: Traced) -> tuple[Any, Traced]:
    """`x` as a constant times the rest; None and `x` if it is no such product."""
    if x.node.operation == "multiply" and x.node.arguments[0] in x.trace.constants:
        constant, rest = x.node.arguments
        return x.trace.constants[constant], Traced(x.trace, rest, x.signed)
    return None, x


def _multiply(a: Any, b: Any) -> Traced:
    """A constant factor comes first, and two in a row are multiplied beforehand."""
    if not isinstance(b, Traced):
        a, b = b, a
    if not isinstance(a, Traced):
        a = np.asarray(a)
        if b.shape and b.node.kind == "c" and a.tobytes() == b.trace.sign_as_bytes:
            return Traced(b.trace, b.number, not b.signed)
        inner, rest = _constant_factor(b)
        if inner is not None and inner.ndim <= a.ndim:  # but a number is not worth a new array
            a, b = a * inner, rest
        a = b.trace.lift(a)
    return _record("multiply", a, b, signed=a.signed != b.signed)


def _divide(a: Any, b: Any) -> Traced:
    return _apply("divide", a, b) if isinstance(b, Traced) else a * np.divide(1, b)


def _power(base: Any, n: Any) -> Traced:
    """A small whole power is a product."""
    if not isinstance(n, int | float) or n not in range(1, LARGEST_POWER + 1):
        return _apply("power", base, n)
    if n % 2 == 0 and base.node.operation == "absolute":  # |z|² needs no square root
        z = Traced(base.trace, base.node.arguments[0], False)
        base, n = _record("abs2", z, kind="f"), n // 2
    return reduce(_multiply, [base] * (int(n) - 1), _copy(base))


def _exp(z: Traced) -> Traced:
    """A constant multiple of i times a real number needs no real exponential."""
    factor, angle = _constant_factor(z.with_sign(False))
    if np.iscomplexobj(factor) and not factor.real.any() and angle.node.kind == "f":
        return _record("rotation", factor.imag / math.tau * angle, kind="c")
    return _apply("exp", z)


def _sum(x: Traced) -> Traced:
    node = Node("sum", (x.with_sign(False).number,), x.node.kind.replace("b", "f"))
    return x.trace.add(node) if x.shape else x


def _copy(x: Traced) -> Traced:
    return Traced(x.trace, x.number, x.signed)


def _sinc(x: Any) -> Any:
    angle = np.where(x == 0, 1e-20, np.pi * x)
    return np.sin(angle) / angle


# Most ufuncs are recorded as they are. A few become other operations, or simpler ones.
UFUNCS: dict[str, Callable[..., Traced]] = {name: partial(_apply, name) for name in FORMULAS} | {
    "multiply": _multiply,
    "divide": _divide,
    "absolute": partial(_record, "absolute"),  # the sign drops out
    "power": _power,
    "square": lambda x: x**2,
    "exp": _exp,
}
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.real: lambda x: x.part("real"),
    np.imag: lambda x: x.part("imag"),
    np.where: UFUNCS["where"],
    np.sinc: _sinc,
    np.clip: lambda x, low, high: np.minimum(np.maximum(x, low), high),
    np.angle: lambda z: np.arctan2(z.imag, z.real),
    np.sum: _sum,
    np.mean: lambda x: np.sum(x) / x.size,
    np.vdot: lambda a, b: np.sum(np.conj(a) * b),
    np.linalg.norm: traceable.size,
    np.any: lambda x: np.sum(_record("truth", x, kind="b")) > 0,
    np.copy: _copy,
    np.shape: lambda x: x.shape,
    np.ndim: lambda x: len(x.shape),
    np.size: lambda x: math.prod(x.shape),
}


@traceable.size.register(Traced)
def _size(w: Any) -> Any:
    return np.sqrt(np.sum(abs(w) ** 2))


@traceable.rarely.register
def _rarely(condition: Traced) -> bool:
    condition.trace.add(Node("stop", (condition.number,)))
    return False


@traceable.in_numpy.register(Traced)
def _in_numpy(w: Any, function: Callable[[Array], Array]) -> Any:
    result = w.whole_array("numpy")
    w.trace.functions[result.number] = function
    return result


@traceable.repeat.register
def _repeat(first: Traced, *others: Any, body: Callable[..., Any]) -> list[Traced]:
    trace = first.trace
    starts = [trace.lift(value) for value in (first, *others)]
    variables = [
        trace.add(x.node._replace(operation="variable", arguments=()), x.signed) for x in starts
    ]
    trace.assign(variables, starts)
    trace.add(Node("loop"))
    done, *values = body(*map(np.copy, variables))
    # Storing `done` too ensures that it is computed before the variables change.
    trace.assign([*variables, trace.add(Node("variable", (), "b"))], [*values, done])
    trace.add(Node("until", (done.number,)))
    return variables
