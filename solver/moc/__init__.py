"""The method of characteristics on a grid of reaches, which checks the construction.

The scheme itself is in `marching.py`.
"""

from .engine import Simulation, check_size, on_other_grids, simulate
