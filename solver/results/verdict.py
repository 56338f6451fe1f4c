# SHIM: the whole file.
from ..verdict.judgement import Verdict, Word  # noqa: F401
