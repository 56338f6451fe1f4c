"""Findings on what the model takes for granted about a case, which may not be true of the plant."""

from collections.abc import Iterator

from ..case.model import Case
from ..schema.creep import TYPICAL
from ..schema.pipe import Pipe
from .finding import Finding
from .runs import Runs


def assumptions(result: Runs) -> Iterator[Finding]:
    yield from _of_materials(result.case)


def _of_materials(case: Case) -> Iterator[Finding]:
    names: dict[str, list[str]] = {}
    for pipe in case.written_pipes:
        if isinstance(pipe, Pipe) and pipe.assumptions:
            names.setdefault(" and ".join(pipe.assumptions), []).append(pipe.name)
    if creeping := [pipe.name for pipe in case.liquid_pipes if pipe.creep == TYPICAL]:
        yield Finding(
            "typical",
            f'The creep of "{creeping[0]}" is a TYPICAL one. It varies with the resin, its age and '
            "its temperature, and it lowers the surge. Check that the design passes without it.",
        )
    for what, (first, *others) in names.items():
        more = f" and {len(others)} more" * bool(others)
        yield Finding(
            "estimate", f'For "{first}"{more}, {what} is ASSUMED. If yours differs, give it.'
        )
