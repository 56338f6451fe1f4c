"""What drives a line at fixed frequencies: periodic schedules, plungers, and a pump's impeller."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..base import Floats, Key, Message
from ..curves.periodic import Periodic
from ..devices.parts.shaft import Shaft
from ..network.graph import NOWHERE
from ..network.model import Element, Network
from .linear_line import LinearLine

IMPELLER_PULSE = 0.01
"""The amplitude that is assumed for each order of an impeller, as a share of the pump's head.

It is of the size that is usual at vane passing, as recalled. It only tells a mode that the pump
can drive from one that it cannot.
"""
_STRONG = 0.1  # of a device's strongest harmonic
_INSTANT = 1e-4  # of a cycle, in which a curve's movement is measured


class Excitation(NamedTuple):
    """One harmonic of one device."""

    element: int
    title: Message
    order: int
    frequency: float
    """In Hz, at the speed at which the run starts."""
    band: tuple[float, float]
    """The least and the greatest frequency, over a pump's range of speed."""
    flow: float
    """The amplitude of the flow (m³/s) that has the same effect, fed in beside the device."""
    is_simulated: bool = True
    """False for an impeller's pulses, which no run holds, and whose size is only assumed."""


def scheduled(network: Network, line: LinearLine) -> list[Excitation]:
    """The harmonics of a network's periodic schedules. The `line` may be of a later state."""
    found = []
    for index, element in enumerate(network.elements if network.pulsations else ()):
        shaft, name = element.device.shaft, element.device.name
        for key, schedule in element.device.pulsations.items():
            strength = _strength(element, index, schedule, line)
            has_plungers = bool(shaft and element.device.imposes_flow)
            low, high = (
                np.divide(shaft.speed_range, shaft.speed) if shaft and has_plungers else (1, 1)
            )
            for order, frequency, amplitude in schedule.harmonics:
                title = Message("resonance.sine", key=Key(key), device=name)
                if has_plungers:
                    title = Message("resonance.plungers", order=order, device=name)
                band = float(low * frequency), float(high * frequency)
                found.append(Excitation(index, title, order, frequency, band, strength * amplitude))
    return found


def main_harmonics(network: Network, line: LinearLine) -> list[Excitation]:
    """Each device's strong harmonics, and a weak one if that makes its greatest swing.

    The others are left to the run and to the ranges.
    """
    found = []
    for _, group in groupby(scheduled(network, line), lambda each: each.element):
        own = [*group]
        least, loudest = _STRONG * max(e.flow for e in own), steady_swings(own, line).argmax()
        found += [each for index, each in enumerate(own) if each.flow >= least or index == loudest]
    return found


def shaft_of(element: Element) -> Shaft | None:
    """A regulated pump starts at the speed that holds its pressure, and may go up to its stop."""
    shaft, steady = element.device.shaft, element.site.regulation
    if not (shaft and steady and steady.setting):
        return shaft
    speeds = steady.setting, *shaft.speed_range
    return shaft._replace(speed=steady.setting, speed_range=(min(speeds), max(speeds)))


def of_impeller(index: int, line: LinearLine) -> Iterator[Excitation]:
    """A centrifugal pump's once and twice a turn, and its vane passing and twice that."""
    element, heads = line.network.elements[index], line.state.heads
    if not ((shaft := shaft_of(element)) and (pump := element.device.pumping)):
        return
    inlet = (pump.suction_head or 0.0) if element.other == NOWHERE else heads[element.other]
    flow = abs(IMPELLER_PULSE * float(heads[element.node] - inlet) * line.admittance(index))
    name, vanes = element.device.name, shaft.vanes
    titles = {n: Message("resonance.shaft", order=n, device=name) for n in (1, 2)}
    if vanes:
        titles[vanes] = Message("resonance.vanes", order=vanes, device=name)
        titles[2 * vanes] = Message("resonance.twice_vanes", order=2 * vanes, device=name)
    for order, title in sorted(titles.items()):
        rated = order * shaft.rated_frequency
        band = rated * shaft.speed_range[0], rated * shaft.speed_range[1]
        yield Excitation(index, title, order, rated * shaft.speed, band, flow, is_simulated=False)


def steady_swings(excitations: Sequence[Excitation], line: LinearLine) -> Floats:
    """The greatest amplitude of head (m) that each excitation keeps up, by linear theory."""
    gains = (line.gains(line.port_of(e.element), np.array([e.frequency]))[0] for e in excitations)
    return np.fromiter(gains, float) * [each.flow for each in excitations]


def _strength(element: Element, index: int, schedule: Periodic, line: LinearLine) -> float:
    """The flow that stands for a unit change of a schedule.

    That change moves the device's curve by some flow δq and head δh. On a curve of admittance Y it
    acts as a flow δq - Y δh, in which any movement along the curve cancels.
    """
    time, position = _INSTANT / schedule.frequency, line.state.positions[[index]]
    before, after = (element.characteristic.at(instant)(position)[0] for instant in (0.0, time))
    flow, head = (after - before) / (schedule.at(np.array([time]))[0] - schedule.mean or np.inf)
    return abs(float(flow - line.admittance(index) * head))
