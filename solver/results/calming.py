# SHIM: the whole file.
from ..solving.stable_bands import with_stable_bands  # noqa: F401
