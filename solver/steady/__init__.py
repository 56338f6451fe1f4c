"""The steady states of a line: every place where its end characteristics cross."""

from .closed_circuit import fill_heads
from .friction import nearby_state, operating_points
from .search import is_far_fetched, joined_to_a_level, nearest_state, steady_states
from .state import SteadyState
