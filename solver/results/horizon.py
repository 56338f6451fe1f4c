# SHIM: the whole file.
from ..solving.duration import PERIODS_WATCHED, horizon  # noqa: F401
