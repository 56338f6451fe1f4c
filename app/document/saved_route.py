"""The route that a case keeps in `[figure]`, when an edit breaks it."""

from collections.abc import Iterator

from ...graphics.view.route_choice import picked_route
from ...solver import Case
from ...solver.network.model import Network
from .remark import EditRemark


def can_follow(case: Case, route: tuple[str, str]) -> bool:
    return bool(picked_route(Network.of(case), route))


def route_remarks(before: Case | None, case: Case) -> Iterator[EditRemark]:
    """Remark on a route that the last edit has dropped, or that was broken in the file."""
    is_dropped = before and not case.figure.route
    route = (before if before and is_dropped else case).figure.route
    is_in_doubt = route and (is_dropped or not before)
    if route and is_in_doubt and not can_follow(case, route):
        gone = [name for name in route if name not in case.elevations]
        why = f'there is no node "{gone[0]}"' if gone else "the line has no such way to choose"
        yield EditRemark(
            f'The route from "{route[0]}" to "{route[1]}" is dropped, since {why}. '
            "The figures follow the usual one."
        )
