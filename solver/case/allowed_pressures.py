"""The pressures that a case allows in each pipe, and where each of those limits comes from.

All are gauge pressure heads (m). In place of a pipe there may be None, for a node between devices.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from ..base import Key, Measure, Message, units
from ..schema import strength
from ..schema.pipe import Pipe
from ..schema.tables import Section
from .model import Case

Part = Literal["pipe", "flanges", "fittings"]
_LIMIT = Message("allowed.limit")
_RATINGS: dict[Part, Message] = {
    "pipe": Message("allowed.rating"),
    "flanges": Message("allowed.flanges_rating"),
    "fittings": Message("allowed.fittings_rating"),
}
_SURGE_RATINGS: dict[Part, Message] = {
    "pipe": Message("allowed.surge_rating"),
    "flanges": Message("allowed.flanges_surge_rating"),
    "fittings": Message("allowed.fittings_surge_rating"),
}


class Allowed(NamedTuple):
    head: float
    name: Message
    """Such as "surge rating"."""
    source: Message
    part: Part | None = None
    """The part of the pipe whose strength this is. None for a limit that the user sets."""

    @property
    def is_plain_rating(self) -> bool:
        return self.name == _RATINGS["pipe"]


def highest_allowed(case: Case, pipe: Section | None) -> Allowed | None:
    """The least of the case's limit, and what the pipe and its parts bear with surge."""
    limit = _given(case.limits.max_pressure, "max_pressure", of_case=True)
    if not isinstance(pipe, Pipe):
        return limit
    return _least((limit, surge_rating(case, pipe), *_parts_with_surge(case, pipe)))


def steady_allowed(case: Case, pipe: Section | None) -> Allowed | None:
    """The rating of the pipe's weakest part, if that is less than is allowed with surge."""
    if not (isinstance(pipe, Pipe) and pipe.has_allowance):
        return None
    highest = highest_allowed(case, pipe)
    weakest = _least((_rating(case, pipe), _flanges(case, pipe), _fittings(pipe)))
    return weakest if weakest and highest and weakest.head < highest.head else None


def lowest_allowed(case: Case, pipe: Section | None) -> Allowed | None:
    """The pipe's own lower limit, or else the case's."""
    own = _given(pipe.min_pressure, "min_pressure") if isinstance(pipe, Pipe) else None
    return own or _given(case.limits.min_pressure, "min_pressure", of_case=True)


def collapse_limit(case: Case, pipe: Section | None) -> Allowed | None:
    """The vacuum that a pipe may bear, as a negative head."""
    if not (isinstance(pipe, Pipe) and pipe.collapse_rating):
        return None
    source = Message("source.of_pipe", key=Key("collapse_rating"))
    if "collapse_rating" not in pipe.model_fields_set:
        is_given, warm = "modulus" in pipe.model_fields_set, _derating(case, pipe)
        source = Message(
            "source.ring",
            ovality=Measure.percent(pipe.ovality),
            factor=Measure(strength.quoted("buckling")["safety_factor"]),
            warm=Message("source.softened", **warm) if warm and not is_given else None,
        )
    return Allowed(-pipe.collapse_rating, Message("allowed.collapse"), source, "pipe")


def can_buckle(case: Case, pipe: Section | None) -> bool:
    """Whether the pipe may bear less than the deepest vacuum, that of vapour pressure."""
    return isinstance(pipe, Pipe) and 0 < (pipe.collapse_rating or 0) < -case.vapour_head


def surge_rating(case: Case, pipe: Pipe) -> Allowed | None:
    """What the pipe itself bears in this case's event. Without an allowance, it is the rating."""
    given = _given_rating(pipe, "surge_rating", _SURGE_RATINGS, "pipe")
    return given or _by_code(
        case, _rating(case, pipe), strength.allowance(pipe.code, pipe.material)
    )


def _rating(case: Case, pipe: Pipe) -> Allowed | None:
    if not pipe.rating or "rating" in pipe.model_fields_set:
        return _given_rating(pipe, "rating", _RATINGS, "pipe")
    standard = strength.quoted("stresses")[pipe.material or ""]["standard"]
    warm = Message("source.derated", **left) if (left := _derating(case, pipe)) else None
    source = Message("source.nominal", standard=standard, warm=warm)
    return Allowed(pipe.rating, _RATINGS["pipe"], source, "pipe")


def _flanges(case: Case, pipe: Pipe, key: str = "steady") -> Allowed | None:
    if not pipe.flanges:
        return None
    head = strength.quoted("flanges")[pipe.flanges][key] / case.weight
    if key == "steady":
        return Allowed(
            head, _RATINGS["flanges"], Message("source.flanges", name=pipe.flanges), "flanges"
        )
    source = Message("source.flanges_with_surge", name=pipe.flanges)
    return Allowed(head, _SURGE_RATINGS["flanges"], source, "flanges")


def _fittings(pipe: Pipe) -> Allowed | None:
    return _given_rating(pipe, "fittings_rating", _RATINGS, "fittings")


def _parts_with_surge(case: Case, pipe: Pipe) -> Iterator[Allowed | None]:
    """A code's allowance for the pipe's own material does not hold for these."""
    allowance = strength.allowance(pipe.code, None)
    if pipe.code == strength.EN_805:
        yield _flanges(case, pipe, "surge")
    else:
        yield _by_code(case, _flanges(case, pipe), allowance)
    given = _given_rating(pipe, "fittings_surge_rating", _SURGE_RATINGS, "fittings")
    yield given or _by_code(case, _fittings(pipe), allowance)


def _by_code(
    case: Case, rating: Allowed | None, allowance: strength.Allowance | None
) -> Allowed | None:
    if not (rating and rating.part and allowance):
        return rating
    recurs, plus = bool(case.run.events_per_day), allowance.plus / case.weight
    factor = allowance.recurring if recurs else allowance.occasional
    rule = Message("source.no_allowance")
    if plus:
        rule = Message("source.plus", plus=Measure.pressure(plus))
    elif factor != 1:
        rule = Message("source.times", factor=Measure(factor))
    event = Message("source.recurring" if recurs else "source.occasional")
    source = Message(
        "source.by_code",
        rule=rule,
        event=event if allowance.recurring != allowance.occasional else None,
        standard=allowance.standard,
        rating=rating.source,
    )
    if (head := factor * rating.head + plus) == rating.head:
        return rating._replace(source=source)
    return Allowed(head, _SURGE_RATINGS[rating.part], source, rating.part)


def _given_rating(pipe: Pipe, key: str, names: dict[Part, Message], part: Part) -> Allowed | None:
    given = _given(getattr(pipe, key), key)
    return given and given._replace(name=names[part], part=part)


def _derating(case: Case, pipe: Pipe) -> dict[str, Measure]:
    """The share that a warm plastic keeps, and its temperature, as the arguments of a message."""
    kelvins = case.fluid.temperature
    if (share := strength.derating(pipe.material, kelvins).share) == 1:
        return {}
    temperature = Measure(kelvins, units.TEMPERATURE, 3)
    return {"share": Measure(share, digits=2), "temperature": temperature}


def _given(head: float | None, key: str, of_case: bool = False) -> Allowed | None:
    if head is None:
        return None
    source = Message("source.of_limits" if of_case else "source.of_pipe", key=Key(key))
    return Allowed(head, _LIMIT, source)


def _least(limits: Iterable[Allowed | None]) -> Allowed | None:
    return min(filter(None, limits), key=lambda limit: limit.head, default=None)
