"""One run: from `solve` and `resume`, through the steps, to the solution and its file."""

from .backends import backend_name
from .twoscale import TwoScale

__all__ = ["TwoScale", "backend_name"]
