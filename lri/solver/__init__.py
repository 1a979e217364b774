"""One run: from `solve` and `resume`, through the steps, to the solution and its file."""

from .backends import backend_name
from .graded import Graded  # a saved file may name it, so it must be among `Method.KINDS`
from .twoscale import TwoScale

__all__ = ["Graded", "TwoScale", "backend_name"]
