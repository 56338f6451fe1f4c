"""What an épure must show of a history: when it leaves rest, and its first swing both ways.

One chain of crossings meets a node only once in each round trip. So it can fall between the waves
every time, and shrink to a dot while the line still rings. `coverage` tells such a chain.
"""

import numpy as np

from ...solver.base import Floats

_STIR = 0.002  # of the range: a smaller change is still rest
_AWAY = 0.3  # of the range: a smaller departure is no swing
_SWING = 0.5  # of the range: a smaller reversal is only a ripple
_CREST = 0.004  # of the range: a head this near an extreme has reached it
_ALIVE = 0.1  # of the range: a history that moves less in two round trips has died down


def onset(heads: Floats) -> int:
    """The first sample at which any of some histories, one in each row, has left its start."""
    change = np.abs(heads - heads[:, :1]).max(axis=0)
    return int((change > _STIR * change.max()).argmax())


def first_turns(heads: Floats) -> tuple[int, int]:
    """The samples of a history's first crest and its first trough, in the order of time.

    If it never swings back, the second is the sample by which it has settled.
    """
    size = float(np.ptp(heads))
    departure = heads - heads[0]
    away = departure * np.sign(departure[(np.abs(departure) > _AWAY * size).argmax()])
    turn = _first_crest(away, size)
    return turn, turn + _first_crest(-away[turn:], size)


def _first_crest(values: Floats, size: float) -> int:
    highest = np.maximum.accumulate(values)
    has_turned = (highest - values > _SWING * size) & (highest - values[0] > _AWAY * size)
    rise = values[: has_turned.argmax()] if has_turned.any() else values
    return int((rise >= rise.max() - _CREST * size).argmax())


def coverage(heads: Floats, turn: int) -> Floats:
    """For each chain, the least that it shows of a history's swing, as a share of the best chain's.

    `heads` has a row for each round trip, and a column for each chain that passes within it. The
    share is taken over the whole, and over every two round trips from the row `turn` on.
    """
    if len(heads) < 3:
        return np.ones(heads.shape[1])
    in_spells = np.ptp(np.stack((heads[:-2], heads[1:-1], heads[2:])), axis=0)
    swings = np.vstack((in_spells[min(turn, len(in_spells) - 1) :], np.ptp(heads, axis=0)))
    swings = swings[swings.max(axis=1) > _ALIVE * np.ptp(heads)]
    return np.min(swings / swings.max(axis=1, keepdims=True), axis=0, initial=1.0)
