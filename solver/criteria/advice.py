"""What to do about a pressure that passes a limit. It follows from the place and the event."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base import Floats, Key, Message
from ..base.messages import first_of
from ..case.model import Case
from ..devices import Device
from ..devices.device import Operation
from ..results.envelope import Spot
from ..results.extremes import line_extremes
from ..results.runs import Runs
from .criterion import PressureBound

_MOST = 3  # remedies in one sentence
_TRICKLE = 0.01  # of a pump's flow
_SLAM = 0.3  # of the surge at the place, which a slam's front must reach to be blamed
_GIVES_WAY = 0.5  # of that surge, which must reach a vessel or a tank for its size to matter
_HEADER = 0.1  # of the line's crossing time, within which a check valve belongs to a pump
_SUDDEN = 2  # round trips, beyond which a manoeuvre is so slow that a vessel may add to it

_FOR_A_STEADY_LOW = Message("advice.lower_pipe"), Message("advice.more_head")

Remedies = Iterator[Message]


def for_low_pressure(runs: Runs, spot: Spot, bound: PressureBound, *first: Message) -> Message:
    """`first` are remedies of the criterion's own, which are always named."""
    if at_rest := _passed_at_rest(runs, spot, bound):
        return _advice(at_rest, [*first, *_FOR_A_STEADY_LOW])
    reason, remedies = _Scene(runs, spot, bound).low_pressure()
    return _advice(reason, [*first, *remedies])


def for_high_pressure(runs: Runs, spot: Spot, bound: PressureBound, *last: Message) -> Message:
    """`last` are remedies of the criterion's own, which are always named."""
    if at_rest := _passed_at_rest(runs, spot, bound):
        return _advice(at_rest, [Message("advice.less_head"), *last])
    reason, remedies = _Scene(runs, spot, bound).high_pressure()
    return _advice(reason, [*remedies[: _MOST - len(last)], *last])


def for_fatigue(case: Case) -> Message:
    gentler = (
        _gentler(case, device, each) for device in case.devices for each in device.operations
    )
    first = [*dict.fromkeys(filter(None, gentler))][:1]
    return _advice(None, [Message("advice.thicker_wall"), *first, Message("advice.rarer")])


def _advice(reason: Message | None, remedies: Sequence[Message]) -> Message:
    remedies = [*dict.fromkeys(remedies)][:_MOST] or [Message("advice.soften")]
    return Message(
        "advice.with_reason" if reason else "advice.remedies", reason=reason, remedies=remedies
    )


def _passed_at_rest(runs: Runs, spot: Spot, bound: PressureBound) -> Message | None:
    steady = runs.resting_envelopes[0]
    pipes = zip(steady, bound.heads, strict=False)
    excesses = [bound._replace(heads=(head,)).excess([pipe]) for pipe, head in pipes]
    if max(excesses) <= runs.tie and runs.runs:
        return None
    if not spot.time:
        return Message("advice.at_rest")
    worst = line_extremes([steady[int(np.argmax(excesses))]], runs.tie)
    _, there = worst.max_pressure if bound.side == "max" else worst.min_pressure
    return Message("advice.already_at_rest", place=there.place)


def _gentler(case: Case, device: Device, operation: Operation) -> Message | None:
    """How to soften one operation of a device."""
    name = device.name
    if operation.key == "trip":
        pumps = (
            d for d in case.devices if d is device or (d.pumping and operation in d.operations)
        )
        return Message("advice.flywheel", devices=_named([pump.name for pump in pumps]))
    if operation.key == "trip.restart":
        return Message("advice.run_up", device=name)
    if operation.key in device.pulsations:
        return Message("advice.calm", device=name)
    if not (schedule := device.schedules.get(operation.key)):
        return None
    before, after = np.abs(schedule.at(np.array([operation.start, operation.end + 1e-9])))
    if operation.key == "opening" and after != before:
        return Message("advice.close" if after < before else "advice.open", device=name)
    return Message("advice.change", key=Key(operation.key), device=name)


def _named(devices: list[str]) -> Message:
    return first_of([Message("advice.device", name=name) for name in devices], 4)


class _Link(NamedTuple):
    """A device, as it is seen from the place."""

    element: int
    device: Device
    node: int
    """The device's node that faces the place."""
    time: float
    """The time that a wave takes from there (s)."""


class _Scene:
    """The devices around a place at which a limit is passed, and what they did until then."""

    def __init__(self, runs: Runs, spot: Spot, bound: PressureBound) -> None:
        self.runs, self.spot, self.run = runs, spot, runs.leading
        self.network = network = runs.steady.network
        self.sign = 1 if bound.side == "max" else -1
        index, along = runs.case.locate(spot.pipe, spot.chainage) if spot.pipe else (None, 0.0)
        if spot.node or index is None:
            self.node = network.nodes.index(spot.node or "")
            self.elevation = float(network.elevations[self.node])
            self.weights = {self.node: 1.0}
        else:
            pipe = network.pipes[index]
            self.weights = {pipe.start: 1 - along, pipe.end: along}
            self.node = max(
                self.weights, key=lambda n: (n not in network.held_nodes, self.weights[n])
            )
            self.elevation = float(network.centrelines[index].at(np.array(along)))
        own = None if index is None else bound.heads[index]
        self.limit = next(head for head in (own, *bound.heads) if head is not None)

    # The two sides

    def low_pressure(self) -> tuple[Message | None, list[Message]]:
        """A pump comes before a nearer valve, which may only be shutting behind it."""
        pump = next((link for link in self._events if link.device.pumping), None)
        event = pump or next(iter(self._events), None)
        if pump and self._drains_back(pump):
            reason = Message("advice.drains_back", device=pump.device.name)
            return reason, [Message("advice.add_check_valve"), *self._air()]
        if level := self._level_below():
            above = Message("advice.above_the_level", device=level.name)
            return above, [*self._air(), Message("advice.lower_pipe"), Message("advice.outlet")]
        if event and self._is_imposed(event):
            return None, [Message("advice.change_less", device=event.device.name)]
        if self._stays():
            return Message("advice.stays"), [*self._air(), *_FOR_A_STEADY_LOW]
        if pump and self._is_on_inlet_side(pump):
            reason = Message("advice.suction_side", device=pump.device.name)
            return reason, [*self._slam(), *self._on_suction_side(pump)]
        if pump and (valve := self._check_valve_beyond(pump)):
            reason = Message("advice.before_check_valve", pump=pump.device.name, valve=valve.name)
            return reason, [*self._slam(), *self._softer(pump), *self._air()]
        if slam := [*self._slam()]:
            return Message("advice.slam"), [*slam, *self._air()]
        stores = [*self._larger_stores()] or [*self._new_vessel(event)]
        usual = [*stores, *self._softer(pump)] if pump else [*self._softer(event), *stores]
        return None, [*self._air(), *usual] if self._air_valve else [*usual, *self._air()]

    def high_pressure(self) -> tuple[Message | None, list[Message]]:
        event = next(iter(self._events), None)
        if event and self._is_imposed(event):
            return None, [Message("advice.change_less", device=event.device.name)]
        if pump := self._dead_headed():
            return Message("advice.dead_headed", device=pump.device.name), [*self._relief(pump)]
        if self._stays():
            return Message("advice.stays"), [*self._relief(event), Message("advice.less_head")]
        if slam := [*self._slam()]:
            return Message("advice.slam"), slam
        if self.runs.cavities and self.spot.time >= (self.runs.collapse or np.inf):
            return Message("advice.after_collapse"), [Message("advice.keep_whole")]
        if slam := [*self._air_slam()]:
            return Message("advice.after_air"), slam
        stores = [*self._throttles(), *self._larger_stores()]
        if event and event.device.pumping:
            return None, stores or [*self._new_vessel(event), *self._softer(event)]
        protection = stores or [*self._relief(event), *self._new_vessel(event)]
        return None, [*self._softer(event), *protection]

    # What lies around the place

    @cached_property
    def _links(self) -> list[_Link]:
        """The devices whose waves reach the place, the nearest first. A reservoir stops waves."""
        graph = self.network.graph
        reached = graph.reached(self.node, self.network.held_nodes)
        arrivals = graph.arrivals(self.node)
        order = {node: n for n, node in enumerate(arrivals) if node in reached}
        links = []
        for index, element in enumerate(self.network.elements):
            if sides := [node for node in (element.node, element.other) if node in order]:
                node = min(sides, key=order.__getitem__)
                links.append(_Link(index, element.device, node, arrivals[node]))
        return sorted(links, key=lambda link: order[link.node])

    @cached_property
    def _on_this_side(self) -> list[_Link]:
        """Those that pipes alone join to the place."""
        sections = self.network.graph.sections
        return [link for link in self._links if sections[link.node] == sections[self.node]]

    @cached_property
    def _events(self) -> list[_Link]:
        """The devices that have been operated by then."""
        return [link for link in self._links if self._operation(link)]

    def _operation(self, link: _Link) -> Operation | None:
        begun = [each for each in self.run.operations(link.element) if each.start <= self.spot.time]
        return max(begun, key=lambda each: (each.key != "rejection", each.start), default=None)

    def _is_on_inlet_side(self, link: _Link) -> bool:
        return link.node == self.network.elements[link.element].other

    @cached_property
    def _by_then(self) -> slice:
        return slice(int(self.run.times.searchsorted(self.spot.time)) + 3)

    def _surge_at(self, node: int) -> float:
        """How far (m) a node's head has left the steady one by then, towards the limit."""
        heads = self.sign * self.run.heads[node, self._by_then]
        return float(heads.max() - heads[0])

    @cached_property
    def _surge(self) -> float:
        return max(self._surge_at(node) for node in self.weights)

    @cached_property
    def _stores(self) -> list[_Link]:
        """The vessels and tanks that give way. A feed tank holds its level whatever its size."""
        return [
            link
            for link in self._on_this_side
            if (storage := link.device.storage)
            and not storage.has_own_level
            and self._surge_at(link.node) >= _GIVES_WAY * self._surge
        ]

    @cached_property
    def _air_valve(self) -> Device | None:
        """One at the place, or at an end of its pipe, that cannot hold the limit itself."""
        lowest = self.run.extremes[:, 2] - self.network.elevations
        near = (link for link in self._links if link.node in self.weights)
        weak = (link.device for link in near if lowest[link.node] <= self.limit)
        return next((device for device in weak if device.admits_air), None)

    @cached_property
    def _relief_valve(self) -> Device | None:
        """A protective device that opens to let water out."""
        devices = (link.device for link in self._on_this_side if link.device.is_protection)
        return next((d for d in devices if d.reading and not (d.storage or d.admits_air)), None)

    def _check_valve_beyond(self, pump: _Link) -> Device | None:
        """The check valve of a pump, if the place lies between the two."""
        near = _HEADER * self.network.crossing_time
        for link in self._on_this_side if pump.device.pumping and pump.time <= near else ():
            is_check_valve = link.device.is_protection and link.device.in_line
            if is_check_valve and link.time <= near and self._is_on_inlet_side(link):
                return link.device
        return None

    def _drains_back(self, pump: _Link) -> bool:
        """Whether most of the water that has receded from an outfall has left through a pump."""
        run, by_then = self.run, self._by_then
        outfalls = (link.element for link in self._on_this_side if link.device.spills)
        air = sum(run.device_states[element, by_then][-1] for element in outfalls)
        returned = np.trapezoid(run.outflows[pump.element, by_then].clip(0), run.times[by_then])
        return bool(0 < air < 2 * returned)

    def _dead_headed(self) -> _Link | None:
        """A pulsating source that still delivers, when hardly any of its water can leave."""
        times, outflows = self.run.times[self._by_then], self.run.outflows[:, self._by_then]
        for pump in (link for link in self._on_this_side if link.device.pulsations):
            if self.run.outflows[pump.element].max() > 0:  # it takes back what it gives
                continue
            period = max(1 / own.frequency for own in pump.device.pulsations.values())
            means = outflows[:, times >= times[-1] - period].mean(axis=1)
            others = (n for n in self._on_this_side if n is not pump and not n.device.storage)
            if sum(abs(means[n.element]) for n in others) < -_TRICKLE * means[pump.element]:
                return pump
        return None

    def _level_below(self) -> Device | None:
        """The reservoir on which the line comes to rest, if the place is too far above it."""
        run, side = self.run, self._on_this_side
        levels = [link for link in side if link.device.holds_head]
        feeds = (link for link in side if not (link.device.holds_head or link.device.is_protection))
        still_feeds = any(
            np.abs(run.outflows[link.element, -1]) > 0.01 * np.abs(run.outflows[link.element]).max()
            and not (link.device.pumping and link.device.pumping.trip)
            for link in feeds
        )
        top = max(levels, key=lambda link: run.heads[link.node, -1], default=None)
        if top and not still_feeds and run.heads[top.node, -1] - self.elevation < self.limit:
            return top.device
        return None

    def _is_imposed(self, event: _Link) -> bool:
        """Whether a level that moves is itself beyond the limit by then."""
        pressures = self.run.heads[event.node, self._by_then] - self.elevation
        beyond = self.sign * (pressures - self.limit)
        return event.device.holds_head and bool(beyond[0] <= 0 < beyond.max())

    def _stays(self) -> bool:
        """Whether the pressure rings about a value beyond the limit, after all operations.

        The swing of a tank may be too slow to show its middle, and must then lie wholly beyond.
        """
        run = self.run
        since = (run.last_operation + run.times[-1]) / 2
        if run.times[-1] - since < 2 * self.network.crossing_time:
            return False
        late = np.dot([*self.weights.values()], run.heads[[*self.weights]][:, run.times >= since])
        beyond = self.sign * (late - self.elevation - self.limit)
        is_slow = any(link.device.storage for link in self._links)
        return bool((beyond.min() if is_slow else beyond.mean()) > 0)

    # The remedies

    def _softer(self, event: _Link | None) -> Remedies:
        if event and (operation := self._operation(event)):
            yield from filter(None, [_gentler(self.runs.case, event.device, operation)])

    def _slam(self) -> Remedies:
        """Check valves that have stopped a reverse flow by then. A store beside one hides that."""
        stored = {link.node for link in self._links if link.device.storage}

        def slams(link: _Link, until: slice) -> bool:
            if not link.device.closing_law or link.node in stored:
                return False
            back = self.run.outflows[link.element, until].clip(min=0)
            return self._is_a_slam(link, np.maximum.accumulate(back) - back)

        if any(slams(link, self._by_then) for link in self._links):
            names = [link.device.name for link in self._links if slams(link, slice(None))]
            yield Message("advice.quicker_check_valve", devices=_named(names), count=len(names))

    def _air_slam(self) -> Remedies:
        """Air valves whose last air has left by then, and so stopped the water behind it."""
        for link in (link for link in self._links if link.element in self.run.pockets):
            air = self.run.pockets[link.element][self._by_then]
            filling = (air[:-2] - air[1:-1]) / self.run.times[1]
            if self._is_a_slam(link, filling[(air[1:-1] > 0) & (air[2:] <= 0)]):
                yield Message("advice.slower_air", device=link.device.name)

    def _is_a_slam(self, link: _Link, stopped_flows: Floats) -> bool:
        front = stopped_flows.max(initial=0) * self.network.node_impedances[link.node]
        return bool(front > _SLAM * self._surge)

    def _on_suction_side(self, pump: _Link) -> Remedies:
        yield from [*self._larger_stores()] or self._softer(pump)
        yield Message("advice.suction_pipe")
        yield Message("advice.suction_level")

    def _larger_stores(self) -> Remedies:
        for link in self._stores[:1]:
            if self.sign < 0 and self._throat_governs(link):
                yield Message("advice.wider_outflow", device=link.device.name)
            yield Message("advice.enlarge", device=link.device.name)

    def _throttles(self) -> Remedies:
        """Only the return swing after a fall is damped by a throttle, with no other harm."""
        for link in self._stores[:1]:
            inflows = self.run.outflows[link.element]
            if self._throat_governs(link):
                yield Message("advice.wider_inflow", device=link.device.name)
            elif inflows.argmin() < inflows.argmax():
                yield Message("advice.throttle", device=link.device.name)

    def _throat_governs(self, store: _Link) -> bool:
        """Whether a store's extreme head comes while its flow is great, and not at a standstill."""
        loss = getattr(store.device, "inflow_loss" if self.sign > 0 else "outflow_loss", 0.0)
        flows = self.sign * self.run.outflows[store.element]
        flow = max(float(flows[(self.sign * self.run.heads[store.node]).argmax()]), 0.0)
        return loss * flow**2 > _GIVES_WAY * self._surge_at(store.node)

    def _new_vessel(self, event: _Link | None) -> Remedies:
        """Beside the device that makes the surge, on the side of the place."""
        operation = event and not event.device.pumping and self._operation(event)
        lasts = operation.end - operation.start if operation else 0.0
        if self.sign < 0 or lasts <= 2 * _SUDDEN * self.network.crossing_time:
            yield Message("advice.add_vessel", node=self._beside(event))

    def _relief(self, event: _Link | None) -> Remedies:
        if valve := self._relief_valve:
            yield Message("advice.larger_relief", device=valve.name)
        else:
            yield Message("advice.add_relief", node=self._beside(event))

    def _beside(self, event: _Link | None) -> str:
        """The first node from the event towards the place that has a pipe, and no reservoir."""
        start = event.node if event else self.node
        nodes = start, *(step.node for step in self.network.graph.route(start, self.node))
        sections, held = self.network.graph.sections, self.network.held_nodes
        fit = (n for n in nodes if sections[n] == sections[self.node] and n not in held)
        return self.network.nodes[next(fit, self.node)]

    def _air(self) -> Remedies:
        """An air valve holds a pressure just below atmospheric, and so no limit above that."""
        if self.limit >= 0:
            return
        if valve := self._air_valve:
            yield Message("advice.more_air", device=valve.name)
        else:
            yield Message("advice.add_air_valve", place=self.spot.place)
