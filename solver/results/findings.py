# SHIM: the whole file.
from ..verdict.findings import beyond_the_model  # noqa: F401
