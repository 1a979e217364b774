"""The optional parts of `lri`. The core imports each at its first use, and works without them.

| part | the core reaches it from |
|---|---|
| `compiler` | `solver/backends.py`, and `lri.jit` |
| `tolerance` | `solver/solving.py` |
| `semilinear` | `lri.Semilinear` |
| `reading` | `lri.load_data` |
"""
