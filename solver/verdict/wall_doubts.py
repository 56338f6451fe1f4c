"""A wall or a rating that seems to be left from another material or class.

A script or a scenario that sets a pipe's material changes that key alone.
"""

from collections.abc import Iterator

from ..base import Measure, Message, Role
from ..schema.fields import Doubt, Site
from ..schema.pipe import Pipe
from ..schema.standard_pipes import standard_of
from ..schema.strength import nominal_rating

_THINNEST_PLASTIC = 51  # the greatest SDR in which pressure pipes are made
_OTHER_CODES = 1.15  # AWWA rates PVC a tenth higher than ISO does
_ROUNDING = 1.02
_MOST_FOR_SURGE = 2  # times the rating, in any code


def wall_doubts(pipe: Pipe, site: Site) -> Iterator[Doubt]:
    if not (pipe.material and pipe.wall and (sdr := pipe.dimension_ratio)):
        return
    given, standard = pipe.model_fields_set, standard_of(pipe)
    of_plastic = nominal_rating(pipe.material, 1, 1 / sdr)  # by the stress of large pipes
    if not (of_plastic or standard) and pipe.sdr and pipe.sdr <= _THINNEST_PLASTIC:
        wall = Measure(pipe.wall, Role.BORE)
        yield Doubt("sdr", Message("pipe_table.wall_of_plastic", wall=wall))
    usual = of_plastic or (standard and standard.pressure)
    if not usual or (of_plastic and "modulus" in given):
        return
    leeway = _OTHER_CODES if of_plastic else _ROUNDING
    for key, allowance in (("rating", 1), ("surge_rating", _MOST_FOR_SURGE)):
        rating, most = getattr(pipe, key), allowance * usual / site.weight
        if key in given and rating > leeway * most:
            heads = {"rating": Measure.pressure(rating), "usual": Measure.pressure(most)}
            if of_plastic:
                yield Doubt(key, Message("pipe_table.over_plastic", **heads))
            else:
                yield Doubt(key, Message("pipe_table.over_class", **heads))
