"""The construction of Schnyder and Bergeron: lines stepped between end characteristics.

The rule itself is in `stepping.py`.
"""

from .engine import check_size, construct
from .result import Construction, StatePoint, WaveLine
