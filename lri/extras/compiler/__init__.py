"""The "tuned" backend: it compiles the NumPy definition of a step to loops and calls of FFTW.

1. `tracing` calls the step once with a symbolic state, and records the operations on that state.
2. `passes` divides those operations into passes over the arrays, with the FFTs between them.
3. `source` writes each pass as a Python loop, from the formulas in `operations`.
4. `native` has Numba compile the loops, and runs them in order, many steps at a time.

`program` and `stepper` join the four. Multipliers and numbers are inputs of the loops, and not
part of their source. So another step size, strength or grid needs no compilation.
"""
