"""The command line. It imports nothing heavy until it knows what was asked."""

import atexit
import gc
import io
import keyword
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr
from importlib import import_module

from . import streams
from .arguments import parse

BAD_INPUT = 2
_FAULT, _INTERRUPTED = 1, 130
_YOUNG_OBJECTS = 100_000  # at the usual 700, collecting garbage is a fifth of every start


def main(argv: Sequence[str] | None = None) -> int:
    streams.prepare()
    arguments = parse(list(sys.argv[1:] if argv is None else argv))
    tune_process()
    status = None
    try:
        module = arguments.command + "_" * keyword.iskeyword(arguments.command)
        status = import_module(f".commands.{module}", __package__).run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("bergeron: cancelled", file=sys.stderr)
        return _INTERRUPTED
    except Exception as error:
        if not streams.is_closed_pipe(error):
            return _report(error)
        streams.discard_output()  # the reader, such as `head`, has seen enough
    return status or 0


def tune_process() -> None:
    """Set the process up for a quick start. Call this before numpy is loaded."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and slow the rest
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # nor is garbage worth collecting on the way out


def windowed() -> int:
    """Run without a console, and show any error message in a box."""
    with redirect_stderr(io.StringIO()) as stderr:
        status = main()
    if status:
        from ..window.launch import apologise

        apologise(stderr.getvalue())
    return status


def _report(error: Exception) -> int:
    from ...solver.base import CaseError

    if isinstance(error, CaseError):
        print(f"bergeron: {error}", file=sys.stderr)
        return BAD_INPUT
    if os.environ.get("BERGERON_DEBUG"):
        raise error
    print(
        f"bergeron: an unexpected error stopped the command: {error!r}. "
        "This is a fault in Bergeron. Set BERGERON_DEBUG=1 to see where it lies.",
        file=sys.stderr,
    )
    return _FAULT
