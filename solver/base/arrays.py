"""Names for the kinds of array that the solver passes around.

The element type is left open, since numpy's stubs lose it in most arithmetic.
"""

from typing import Any

from numpy.typing import NDArray

Floats = NDArray[Any]
Complexes = Any
Integers = NDArray[Any]
