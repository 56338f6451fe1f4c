"""Newton's method on the devices' exact laws, from an approximate state to rounding error."""

import numpy as np

from ..base import Floats
from ..network.model import Network
from .equations import Balance, Unknowns, largest, ranges, side_by_side
from .state import SteadyState

_REGULARISATION = 1e-13  # keeps the equations regular between two shut valves, or two equal levels
_RUNAWAY = 1e4  # times a guess's range: beside a head so far gone, any error would look small
_EXACT, _CLOSE = 1e-14, 1e-9


def newton_states(
    network: Network,
    guess: Unknowns,
    bounds: tuple[Floats, Floats] | None = None,
    in_haste: bool = False,
) -> list[SteadyState]:
    """The state near each guess, leaving out any guess from which the method does not converge.

    `bounds` keep the devices' positions on their stretches of curve.
    """
    balance, pipes, impedance = Balance.of(network), len(network.pipes), network.impedance
    heads, flows, positions = guess
    low, high = bounds or (np.full(positions.shape, end) for end in (-np.inf, np.inf))
    found: dict[int, SteadyState] = {}
    least, rows = np.full(len(heads), _CLOSE), np.arange(len(heads))
    widest = _RUNAWAY * (1 + ranges(heads) + largest(flows))
    for _ in range(40):
        points, tangents = _points_and_tangents(network, positions)
        outflows, pipe_flows = points[..., 0], flows / impedance
        through = side_by_side(flows, outflows * impedance)
        gaps = side_by_side(network.differences(pipe_flows), points[..., 1]) - balance.drops(heads)
        net_outflows = balance.net_outflows(through)
        errors = np.maximum(_relative(gaps, heads), _relative(net_outflows, through))
        errors[ranges(heads) > widest] = np.inf
        for row in (errors < least).nonzero()[0]:
            values = heads[row], pipe_flows[row], positions[row], outflows[row]
            found[rows[row]] = SteadyState(network, *(value.copy() for value in values))
        goes_on = errors > (_CLOSE if in_haste else _EXACT)
        goes_on &= ~((least <= errors) & (errors < 1e-12))
        if not goes_on.any():
            break

        across = side_by_side(np.ones(flows.shape), tangents[..., 0] * impedance)
        up = side_by_side(network.loss_slopes(pipe_flows) / impedance, tangents[..., 1])
        sizes = np.maximum(np.hypot(across, up), 1e-300)
        across, up = across / sizes, up / sizes
        rises, moves = balance.step(
            across + _REGULARISATION * up, up + _REGULARISATION * across, net_outflows, gaps
        )
        moves /= sizes
        moved = np.minimum(np.maximum(positions + moves[:, pipes:], low), high)
        is_stuck = (moved == positions) & (np.abs(moves[:, pipes:]) > 1e-3)
        goes_on &= np.isfinite(moves).all(axis=1) & ~is_stuck.any(axis=1)
        heads, flows, positions = heads + rises, flows + moves[:, :pipes], moved
        least = np.fmin(least, errors)
        if not goes_on.all():
            heads, flows, positions, low, high, least, rows, widest = (
                each[goes_on] for each in (heads, flows, positions, low, high, least, rows, widest)
            )
        if not len(rows):
            break
    return [_without_round_off(found[row]) for row in sorted(found)]


def newton_from(near: SteadyState, network: Network, in_haste: bool = False) -> list[SteadyState]:
    """The state of a network that is reached from a similar network's state, if any is."""
    guess = Unknowns(near.heads[None], network.impedance * near.flows[None], near.positions[None])
    with np.errstate(all="ignore"):
        return newton_states(network, guess, in_haste=in_haste)


def _points_and_tangents(network: Network, positions: Floats) -> tuple[Floats, Floats]:
    """Each device's point and tangent, by state.

    Slopes are taken away from the curve's corners, which lie at whole positions.
    """
    nudges = np.where(positions % 1 < 0.5, 1e-7, -1e-7) * np.maximum(np.abs(positions), 1)
    trials = np.concatenate((positions, positions + nudges)).T
    shapes = [e.resting_shape(at) for e, at in zip(network.elements, trials, strict=True)]
    here, near = np.array(shapes).transpose(1, 0, 2).reshape(2, *positions.shape, 2)
    origins = [element.resting_origin for element in network.elements]
    return here + origins, (near - here) / nudges[..., None]


def _relative(residuals: Floats, sizes: Floats) -> Floats:
    """The largest residual of each row, less its round-off, over the range of that row's values."""
    return (largest(residuals) - 4 * np.spacing(largest(sizes))) / np.maximum(ranges(sizes), 1)


def _without_round_off(state: SteadyState) -> SteadyState:
    for values, unit in ((state.flows, state.network.impedance), (state.heads, 1)):
        values[np.abs(values) * unit < state.tolerance(1e-13)] = 0
    return state
