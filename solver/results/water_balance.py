# SHIM: the whole file.
from ..verdict.water_balance import water_balance  # noqa: F401
