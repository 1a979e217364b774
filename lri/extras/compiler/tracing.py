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
LARGEST_POWER = 16  # integer powers up to this one are products, which can be vectorised


class Node(NamedTuple):
    """One operation. Its `arguments` are the numbers of earlier nodes.

    Most operations are keys of `FORMULAS`, and are done inside a loop over the entries. The others:

    - "constant" and "variable": inputs; only a variable can change from step to step;
    - "forward", "inverse" and "numpy": the FFTs and a call back into NumPy, of a whole array;
    - "assign": its arguments are a variable, its new value, another variable, and so on;
    - "loop" and "while": they enclose an iteration, which is repeated while its condition holds;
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
        """Append a node, and return its result."""
        self.nodes.append(node)
        return Traced(self, len(self.nodes) - 1, signed)

    def lift(self, value: Any) -> "Traced":
        """Return a traced value as it is, and record anything else as a constant."""
        if isinstance(value, Traced):
            return value
        constant = np.array(value)  # a copy, since the caller may change it later
        self.constants[len(self.nodes)] = constant
        return self.add(Node("constant", (), _kind(constant), constant.ndim > 0))

    def assign(self, variables: list["Traced"], values: list[Any]) -> None:
        """Give the `variables` their new `values`: all arrays at once, and then all numbers."""
        for is_array in True, False:
            numbers: list[int] = []
            for old, new in zip(variables, values, strict=True):
                if old.node.is_array == is_array:
                    numbers += old.number, self.lift(new).with_sign(old.signed).number
            self.add(Node("assign", tuple(numbers), is_array=is_array))


class Traced(NDArrayOperatorsMixin):
    """The result of the node `number`; if `signed`, that result times (-1)^l.

    Fourier coefficients differ from the output of the FFT by this sign, since the grid starts at
    -length/2. The sign cancels in most schemes. So it is kept as a flag, and is multiplied in only
    when an operation needs the true values.
    """

    # With slots, an assignment to ``.real`` fails. Otherwise it would silently have no effect.
    __slots__ = "is_view", "node", "number", "shape", "signed", "trace", "views"

    def __init__(self, trace: Trace, number: int, signed: bool) -> None:
        self.is_view = False
        self.views: list[Traced] = []  # its real and imaginary parts, which follow changes in place
        self.trace, self.number, self.signed = trace, number, signed
        self.node = trace.nodes[number]
        self.shape = trace.shape if self.node.is_array else ()

    def with_sign(self, signed: bool) -> "Traced":
        """The same values, with the flag `signed`."""
        if signed == self.signed:
            return self
        return _record("multiply", self.trace.lift(self.trace.sign), self, signed=signed)

    def whole_array(self, operation: str) -> "Traced":
        """Record an FFT or a call back into NumPy, which needs all the entries at once."""
        argument = self.with_sign(False)
        if argument.node.kind != "c" or not self.shape:  # one number is spread over an array
            argument = self.trace.add(Node("complex", (argument.number,), "c", True))
        return self.trace.add(Node(operation, (argument.number,), "c", True))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name, (out,) = ufunc.__name__, options.pop("out", [None])
        if method != "__call__" or options or name not in UFUNCS:
            raise Untraceable(f"np.{name}.{method}({', '.join(options)})".replace(".__call__", ""))
        if isinstance(out, np.ndarray):
            raise Untraceable(f"np.{name} into an array that does not come from the state")
        result = UFUNCS[name](*inputs)
        if out is None or not out.shape:  # a number is never changed in place
            return result
        return out.overwrite(result)

    def overwrite(self, new: "Traced") -> "Traced":
        """Change the array in place, so that all its names and views see the `new` values."""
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
        """Read one entry, as the sum of the array with all other entries set to zero."""
        if np.ndim(sign := self.trace.sign[index]):
            raise Untraceable("a slice of the state")
        entry = _sum(_record("where", *_lifted(self._mask(index), self, 0)))
        return entry * sign if self.signed else entry

    def __setitem__(self, index: Any, value: Any) -> None:
        if np.shape(value) or self.node.kind == "b":
            raise Untraceable("assigning an array to a slice, or anything to an entry of a mask")
        self.overwrite(_apply("where", self._mask(index), value, self))

    def _mask(self, index: Any) -> Any:
        """The boolean array that is true at `index`."""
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
    """The `Node.kind` of an array. Only double precision is compiled; integers count as real."""
    if array.dtype not in (bool, int, float, complex):
        raise Untraceable(f"numbers of the type {array.dtype}")
    return array.dtype.kind.replace("i", "f")


def _lifted(*values: Any) -> list[Traced]:
    """The `values` as traced ones. At least one of them must be traced already."""
    trace = next(x.trace for x in values if isinstance(x, Traced))
    return [trace.lift(value) for value in values]


def _record(operation: str, *arguments: Traced, kind: str = "", signed: bool = False) -> Traced:
    """Add a node that acts entry by entry. The caller accounts for the signs of the arguments."""
    kind = kind or _result_kind(operation, *[x.node.kind for x in arguments])
    node = Node(
        operation, tuple(x.number for x in arguments), kind, any(x.shape for x in arguments)
    )
    return arguments[0].trace.add(node, signed)


@cache
def _result_kind(function: str, *kinds: str) -> str:
    """The kind that NumPy's `function` returns for arguments of these `kinds`."""
    types: dict[str, type] = {"b": bool, "f": float, "c": complex}
    return _kind(getattr(np, function)(*[np.zeros(0, types[kind]) for kind in kinds]))


def _apply(operation: str, *values: Any) -> Traced:
    """Record an operation on any values. A linear one keeps the sign (-1)^l as a flag.

    That includes "where", since a sign does not change whether its condition is zero.
    """
    arguments = _lifted(*values)
    # Without the compiler, such a value may be an integer: in Python, True * True is 1. The results
    # of + and ~ depend on that difference.
    is_ambiguous = operation == "add" or (operation == "invert" and not arguments[0].shape)
    if is_ambiguous and all(x.node.kind == "b" for x in arguments):
        raise Untraceable("+ on two truth values or ~ on a single one; use | or np.logical_not")
    signed = operation in LINEAR and any(x.signed for x in arguments)
    return _record(operation, *[x.with_sign(signed) for x in arguments], signed=signed)


def _constant_factor(x: Traced) -> tuple[Any, Traced]:
    """Split `x` into a constant factor and the rest. The factor is None if there is none."""
    if x.node.operation == "multiply" and x.node.arguments[0] in x.trace.constants:
        constant, rest = x.node.arguments
        return x.trace.constants[constant], Traced(x.trace, rest, x.signed)
    return None, x


def _multiply(a: Any, b: Any) -> Traced:
    """Record a product, with a constant factor as its first argument.

    The factor (-1)^l only changes the flag. Two constant factors in a row are merged into one.
    """
    if not isinstance(b, Traced):
        a, b = b, a
    if not isinstance(a, Traced):
        a = np.asarray(a)
        if b.shape and b.node.kind == "c" and a.tobytes() == b.trace.sign_as_bytes:
            return Traced(b.trace, b.number, not b.signed)
        inner, rest = _constant_factor(b)
        if inner is not None and inner.ndim <= a.ndim:  # otherwise merging would copy an array
            a, b = a * inner, rest
        a = b.trace.lift(a)
    return _record("multiply", a, b, signed=a.signed != b.signed)


def _divide(a: Any, b: Any) -> Traced:
    """Record a quotient. Division by a constant becomes a product, which is faster."""
    return _apply("divide", a, b) if isinstance(b, Traced) else a * np.divide(1, b)


def _power(base: Any, n: Any) -> Traced:
    """Record a power. A small positive integer power becomes a product."""
    if not isinstance(n, int | float) or n not in range(1, LARGEST_POWER + 1):
        return _apply("power", base, n)
    if n % 2 == 0 and base.node.operation == "absolute":  # |z|² needs no square root
        z = Traced(base.trace, base.node.arguments[0], False)
        base, n = _record("abs2", z, kind="f"), n // 2
    return reduce(_multiply, [base] * (int(n) - 1), _copy(base))


def _exp(z: Traced) -> Traced:
    """Record exp(z). If z is an imaginary constant times a real value, that is a rotation."""
    factor, angle = _constant_factor(z.with_sign(False))
    if np.iscomplexobj(factor) and not factor.real.any() and angle.node.kind == "f":
        return _record("rotation", factor.imag / math.tau * angle, kind="c")
    return _apply("exp", z)


def _sum(x: Traced) -> Traced:
    """Record the sum of all entries. That of booleans is their count."""
    node = Node("sum", (x.with_sign(False).number,), x.node.kind.replace("b", "f"))
    return x.trace.add(node) if x.shape else x


def _copy(x: Traced) -> Traced:
    """The same node in a new object, which a change in place of `x` does not affect."""
    return Traced(x.trace, x.number, x.signed)


def _sinc(x: Any) -> Any:
    """sin(πx)/(πx). As in NumPy, a tiny angle stands in for zero."""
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
    """Record an iteration. Its values become variables, which each round assigns anew."""
    trace = first.trace
    starts = _lifted(first, *others)
    variables = [
        trace.add(x.node._replace(operation="variable", arguments=()), x.signed) for x in starts
    ]
    trace.assign(variables, starts)
    trace.add(Node("loop"))
    done, *values = body(*map(_copy, variables))
    again = np.logical_not(done)
    # Storing the condition too ensures that it is computed before the variables change.
    trace.assign([*variables, trace.add(Node("variable", (), "b"))], [*values, again])
    trace.add(Node("while", (again.number,)))
    return variables
