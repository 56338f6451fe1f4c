"""Solving a case: the steady state, the engines' runs, their duration, and the look ahead."""

from .pipeline import solve, steady_state
from .plan import Engine, Plan
