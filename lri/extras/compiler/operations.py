"""What the compiler can do to each entry of an array, as formulas for Numba.

To add one of NumPy's ufuncs, add its name to `FORMULAS` or `AS_IN_NUMPY`. To add a function that
can be written with those, such as ``np.sinc``, add it to ``tracing.FUNCTIONS``.
"""

import math
from typing import Any

import numba
import numpy as np

# A formula for particular kinds of arguments has a letter for each: b, f and c stand for boolean,
# real and complex. It takes precedence over the general one.
FORMULAS = {
    "add": "{0} + {1}",
    "subtract": "{0} - {1}",
    "subtract fc": "complex({0} - {1}.real, -{1}.imag)",
    "negative": "-{0}",
    "multiply": "{0} * {1}",
    "multiply bb": "{0} & {1}",
    "multiply fc": "scaled({0}, {1})",
    "multiply cf": "scaled({1}, {0})",
    "divide": "{0} / {1}",
    "divide cf": "scaled(1 / {1}, {0})",
    "divide cc": "scaled(1 / abs2({1}), {0} * {1}.conjugate())",  # Numba's own has branches
    "divide fc": "scaled({0} / abs2({1}), {1}.conjugate())",
    "divide bc": "scaled({0} / abs2({1}), {1}.conjugate())",
    "conjugate": "{0}.conjugate()",
    "absolute c": "math.sqrt(abs2({0}))",
    "cos f": "rotation({0} / math.tau).real",
    "sin f": "rotation({0} / math.tau).imag",
    "exp c": "scaled(math.exp({0}.real), rotation({0}.imag / math.tau))",
    # The rest are not ufuncs.
    "real": "{0}.real",
    "imag": "{0}.imag",
    "abs2": "abs2({0})",
    "rotation": "rotation({0})",
    "truth": "{0} != 0",
    "complex": "complex({0})",
    "where": "{1} if {0} else {2}",
    "sum": "accumulate({result}, {0})",
}
AS_IN_NUMPY = """
absolute positive sign remainder floor ceil rint
sqrt cbrt power hypot exp exp2 expm1 log log2 log10 log1p
sin cos tan arcsin arccos arctan arctan2 sinh cosh tanh arcsinh arccosh arctanh minimum maximum
less less_equal greater greater_equal equal not_equal isfinite isnan isinf
logical_and logical_or logical_xor logical_not bitwise_and bitwise_or bitwise_xor invert
"""
FORMULAS |= {name: f"np.{name}({{arguments}})" for name in AS_IN_NUMPY.split()}

# Products and sums may be fused, but nothing is reordered, and NaN and infinity keep their meaning.
OPTIONS: Any = {"fastmath": {"contract"}, "error_model": "numpy"}
# The Padé approximant of exp(z) is P(z)/P(-z), with a polynomial P. The degree 11 reaches round-off
# for |z| ≤ π. These are the coefficients of P(2πix) = A(x²) + ix B(x²), the highest power first.
PADE = [(-1) ** (k // 2) * math.tau**k * math.comb(11, k) / math.perm(22, k) for k in range(12)]
A, B = tuple(PADE[-2::-2]), tuple(PADE[::-2])


@numba.njit(**OPTIONS)
def abs2(z: complex) -> float:
    """|z|², without a square root."""
    return z.real * z.real + z.imag * z.imag


@numba.njit(**OPTIONS)
def scaled(factor: float, z: complex) -> complex:
    """A real times a complex number, in two multiplications instead of four."""
    return complex(factor * z.real, factor * z.imag)


@numba.njit(fastmath={"reassoc"})
def accumulate(total: complex, term: complex) -> complex:
    """Add a term to a sum. Numba may reorder these additions, and so can vectorise the sum."""
    return total + term


@numba.njit(fastmath=False)  # fused with the product before it, the difference would not be exact
def _fraction(turns: float) -> float:
    """The signed distance of `turns` from the nearest integer."""
    return turns - np.rint(turns)


@numba.njit(**OPTIONS)
def rotation(turns: float) -> complex:
    """exp(2πi turns), by a formula that can be vectorised where the C library's cannot.

    The error is round-off at any angle, apart from the rounding of the angle itself.
    """
    x = _fraction(turns)  # so |2πx| ≤ π
    a, b = A[0], B[0]
    for k in range(1, len(A)):
        a = a * (x * x) + A[k]
        b = b * (x * x) + B[k]
    b *= x  # now P(2πix) = a + ib
    ratio = 2 * b / (a * a + b * b)
    return complex(1 - ratio * b, ratio * a)  # (a + ib)/(a - ib) = 1 + i ratio (a + ib)
