# SHIM: the whole file.
from ..verdict.thoma import governed_tanks  # noqa: F401
