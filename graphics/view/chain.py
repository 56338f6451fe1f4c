"""The chain of points that the épure shows, out of the many that the construction computed.

In Bergeron's method an observer travels with the wave. Along his trip, head and flow keep to one
straight line in the plane, which ends on the characteristic of the node where he arrives.
"""

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...solver.network.graph import NOWHERE, Branch
from ...solver.network.uniform_spans import is_bare
from .choices import View
from .first_swing import coverage, first_turns, onset
from .route_choice import RouteSteps, key_nodes, nodes_of
from .scales import Scale

if TYPE_CHECKING:
    from ...solver.construction import Construction, WaveLine

_FEW_NODES = 4
_CROWDING = 8  # a span this many times shorter than the longest is left out
_PERIOD = 4  # legs
_RETRACED = 0.08  # of a leg's length
_USUAL_LINES = 12
_MOST_LINES = 60  # a longer swing shows only some of its round trips
_FEW_TRIPS = 12  # that are then shown
_MISSED = 0.15  # of the range: a chain that stays this far from a turn has missed it
_MISSED_PEAK = 0.02
_MOST_ASIDE = 6  # legs
_PHASES = 32  # the chains that are compared
_SLOW = 3  # crossings of the line, from one extreme of a mass oscillation to the other


class ChainLeg(NamedTuple):
    """One trip from a node on show to the next, which arrives at `step`."""

    step: int
    origin: int
    target: int
    route: tuple[tuple[int, int], ...]
    """The pipes crossed, each with the node that it leads to."""


class _Span(NamedTuple):
    """The way between two neighbouring nodes at which an observer turns back."""

    inward: ChainLeg
    """The leg towards the anchor. Its step counts from the anchor's."""
    outward: ChainLeg
    """The leg before that."""
    delay: int
    """The steps that each leg takes."""


@dataclass(frozen=True, eq=False)
class Chain:
    """Between each pair of neighbouring nodes on show, one observer goes to and fro."""

    construction: "Construction"
    view: View
    clock: Scale
    """The scale of those subscripts that are times."""
    route_steps: RouteSteps = ()
    """The route to which the observers keep, if the line has loops."""
    _lines: dict[ChainLeg, list["WaveLine"]] = field(default_factory=dict, repr=False)

    @cached_property
    def anchor(self) -> tuple[int, int]:
        """The node and the step through which the chain passes.

        It passes the focus, or the start that was chosen, unless it would then miss the swing.
        """
        node, step = self._focus
        if not self.tells_first_swing:
            return node, step
        step = self._chosen_start or step
        run = self.construction
        # The flow of a separated column swings even while the heads stand still.
        if not self._spans or node in self.mass_oscillation_nodes or run.parts or run.pockets:
            return node, step
        lags, shares = self._coverage(step)
        enough = shares >= (0.2 if self._chosen_start else 0.35) * shares.max()
        if enough[0]:
            return node, step
        return node, step + int(lags[enough.argmax() if self._chosen_start else shares.argmax()])

    @cached_property
    def tells_first_swing(self) -> bool:
        """Whether the chain shows the first swing, and not the lines before some chosen point."""
        names, through = self.construction.network.nodes, self.view.through
        is_led = through and any(names[node] == through[0] for node in self._route_nodes)
        return not (is_led or self.view.explain)

    def _coverage(self, step: int) -> tuple[np.ndarray, np.ndarray]:
        """The lags of some chains behind that through a step, and how well each shows the swing."""
        run, (begin, turn, end) = self.construction, self._first_swing
        ways = ((leg, span.delay) for span in self._travelled_spans for leg in span[:2])
        leg, delay = max(ways, key=lambda way: (self._range_at(way[0].target), way[1]))
        trip = 2 * delay
        lags = np.unique(np.arange(_PHASES) * trip // _PHASES)
        first = begin - (begin - step - leg.step) % trip
        last = min(max(end + 2 * trip, begin + _USUAL_LINES * delay), run.grid.steps)
        steps = np.arange(first, last + 1, trip)[:, None] + lags
        heads = run.heads[leg.target].take(steps // run.stride, mode="clip")
        return lags, coverage(heads, (turn - first) // trip)

    def _range_at(self, node: int) -> float:
        return float(np.ptp(self.construction.extremes[node, ::2]))

    @cached_property
    def _chosen_start(self) -> int:
        """The step from which the user wants the épure. It leaves room for a round trip."""
        grid = self.construction.grid
        latest = grid.steps - 2 * self._longest_span.delay if self._spans else 0
        return max(min(round(self.view.start / grid.time_step), latest), 0)

    @cached_property
    def _swinging_node(self) -> int:
        """The node whose swing is told: a slow tank or vessel, or else that which swings most."""
        if (node := self._focus[0]) in self.mass_oscillation_nodes:
            return node
        met = {leg.target for span in self._travelled_spans for leg in span[:2]}
        return max(sorted(met.intersection(self.nodes)) or self.nodes, key=self._range_at)

    @cached_property
    def _first_swing(self) -> list[int]:
        """The step at which the first swing after the start begins, and those of its two turns."""
        run = self.construction
        begin = self._chosen_start // run.stride or max(onset(run.heads[self.nodes]) - 1, 0)
        turns = first_turns(run.heads[self._swinging_node, begin:])
        return [(begin + sample) * run.stride for sample in (0, *turns)]

    @cached_property
    def peak(self) -> tuple[int, int]:
        """The node on show at which the head is highest, and the step."""
        node, time = self._extreme(self.nodes, "max")
        return node, round(time / self.construction.grid.time_step)

    @cached_property
    def asides(self) -> list[list[ChainLeg]]:
        """The legs to the peak, or to a turn of the first swing, that the chain misses."""
        if not (self.tells_first_swing and self.legs_in_full) or self.view.step is not None:
            return []
        node, (begin, *turns) = self._swinging_node, self._first_swing
        wanted = {}
        if not (node in self.mass_oscillation_nodes or self.is_sampled):
            way = np.sign(self._head(node, turns[0]) - self._head(node, begin))
            wanted[node, turns[0]] = way, _MISSED, begin
            wanted[node, turns[1]] = -way, _MISSED, turns[0]
        if self.view.peak:
            wanted[self.peak] = 1, _MISSED_PEAK, begin
        missed = (point for point, how in wanted.items() if self._misses(*point, *how))
        return [legs for point in missed if (legs := self._legs_to(*point))]

    def _head(self, node: int, step: int) -> float:
        return self.construction.at(self.construction.heads[node], step)

    def _misses(self, node: int, step: int, way: float, share: float, since: int) -> bool:
        """Whether the points since some step stay short of a crest (`way` 1) or a trough (-1)."""
        begin, until = self._first_swing[0], step + 2 * self._longest_span.delay
        if not begin < step <= self.legs_in_full[-1].step:
            return False
        met = (leg.step for leg in self.legs_in_full if leg.target == node)
        steps = (since, *(each for each in met if since <= each <= until))
        reached = max(way * self._head(node, each) for each in steps)
        return way * self._head(node, step) - reached > share * self._range_at(node)

    def _legs_to(self, node: int, step: int) -> list[ChainLeg]:
        """The last few legs of the observer who arrives at a node at a step."""
        names = self.construction.network.nodes
        other = replace(self, view=replace(self.view, through=(names[node], self.time(step))))
        legs: list[ChainLeg] = []
        for leg in reversed(other.legs[: other.arrived_by(step)]):
            if leg.step <= self._first_swing[0] or len(legs) == _MOST_ASIDE:
                break
            if (leg.target, leg.step) == (node, step):
                legs.insert(0, leg)
                node, step = leg.origin, self.lines(leg)[0].origin.step
        return legs

    @cached_property
    def _focus(self) -> tuple[int, int]:
        """The node and the step that matter most: the user's choice, or else the peak."""
        run, view, names = self.construction, self.view, self.construction.network.nodes
        within = [names[node] for node in self._route_nodes]
        if view.through and view.through[0] in within and not view.explain:
            node, time = names.index(view.through[0]), view.through[1]
        elif view.explain:
            node, time = self._extreme(sorted(self._route_nodes), view.explain)
        else:
            on_route = (e for e in run.network.elements if e.node in self._route_nodes)
            turbines = [e.node for e in on_route if (t := e.device.generating) and t.loses_load]
            slow = turbines or self.mass_oscillation_nodes
            chosen = sorted(self._chosen_nodes) or slow[:1] or sorted(self._default_nodes)
            # A head that never rises has no peak to show, and its lowest point says more.
            rising = [node for node in chosen if run.extremes[node, 1] > 0]
            falling = [node for node in chosen if run.extremes[node, 3] > 0]
            candidates = rising or falling or [min(self._route_nodes)]
            node, time = self._extreme(candidates, "max" if rising else "min")
        return node, int(np.clip(round(time / run.grid.time_step), 0, run.grid.steps))

    def _extreme(self, nodes: list[int], which: str) -> tuple[int, float]:
        rows = self.construction.extremes[nodes]
        best = int(rows[:, 0].argmax() if which == "max" else rows[:, 2].argmin())
        return nodes[best], rows[best, 1 if which == "max" else 3]

    @cached_property
    def nodes(self) -> list[int]:
        """The nodes on show, from the inlet on."""
        shown = {*(self._chosen_nodes or self._default_nodes), self._focus[0]}
        return [node for node in self._route_nodes if node in shown]

    @cached_property
    def _route_nodes(self) -> list[int]:
        return nodes_of(self.route_steps) or self.construction.network.from_inlet

    @cached_property
    def _chosen_nodes(self) -> list[int]:
        names = self.construction.network.nodes
        return [node for node in self._route_nodes if names[node] in (self.view.nodes or ())]

    @cached_property
    def _tree(self) -> list[Branch]:
        """The steps that lead away from the anchor."""
        if not self.route_steps:
            return self.construction.network.graph.tree(self._focus[0])
        place = self._route_nodes.index(self._focus[0])
        behind = (step.backwards for step in self.route_steps[:place][::-1])
        return [*behind, *self.route_steps[place:]]

    @cached_property
    def _default_nodes(self) -> set[int]:
        """Ends, branches and devices, and on a short line each joint that reflects."""
        network = self.construction.network
        if network.graph.is_network and self.route_steps:
            return key_nodes(network, self.route_steps)
        joints = {node for node in self._route_nodes if not is_bare(network, node)}
        with_joints = self._turning_nodes | (joints - set(network.device_counts))
        return with_joints if len(with_joints) <= _FEW_NODES else self._turning_nodes

    @cached_property
    def mass_oscillation_nodes(self) -> list[int]:
        """The nodes of the tanks and vessels whose oscillation takes many crossings of the line."""
        run, nodes = self.construction, []
        for element, stored in zip(run.network.elements, run.device_states, strict=True):
            if element.device.storage and element.node in self._route_nodes and np.ptp(stored):
                steps = run.stride * abs(int(stored.argmax()) - int(stored.argmin()))
                crossing = run.network.crossing_time / run.grid.time_step
                nodes += [element.node] * bool(steps > _SLOW * crossing)
        return list(dict.fromkeys(nodes))

    @cached_property
    def _turning_nodes(self) -> set[int]:
        """The nodes where an observer must turn back, on show or not: ends, branches and devices.

        He passes an air valve as he does any cavity.
        """
        network = self.construction.network
        devices = (e for e in network.elements if not e.device.admits_air)
        turns = {node for e in devices for node in (e.node, e.other) if node != NOWHERE}
        turns |= {self._route_nodes[0], self._route_nodes[-1]} if self.route_steps else set()
        return {n for n in self._route_nodes if n in turns or network.graph.degree(n) != 2}

    @cached_property
    def legs(self) -> list[ChainLeg]:
        """All legs, in order of arrival.

        A span far shorter than the others would crowd them out. Unless its nodes were asked for,
        only its one leg on the way to the anchor is kept.
        """
        steps, (node, at), legs = self.construction.grid.steps, self.anchor, []
        for span in self._spans:
            inward, outward, delay = span
            if span not in self._travelled_spans:
                if 0 < at + inward.step <= steps and node not in self.mass_oscillation_nodes:
                    legs.append(inward._replace(step=at + inward.step))
                continue
            for leg in (inward, outward):
                first = (at + leg.step - 1) % (2 * delay) + 1
                legs += [ChainLeg(step, *leg[1:]) for step in range(first, steps + 1, 2 * delay)]
        return sorted(legs)

    @cached_property
    def _longest_span(self) -> _Span:
        return max(self._spans, key=lambda span: span.delay)

    @cached_property
    def _travelled_spans(self) -> list[_Span]:
        if self.view.nodes:
            return self._spans
        return [span for span in self._spans if span.delay * _CROWDING >= self._longest_span.delay]

    @cached_property
    def _spans(self) -> list[_Span]:
        run, anchor = self.construction, self._focus[0]
        passes = {anchor: 0}
        trails: dict[int, list[Branch]] = {anchor: []}
        spans = []
        for branch in self._tree:
            trail = trails[branch.node] = [*trails[branch.parent], branch]
            if branch.node not in self._turning_nodes and branch.node not in self.nodes:
                continue
            outward = tuple((b.pipe, b.node) for b in trail if b.pipe is not None)
            inward = tuple((b.pipe, b.parent) for b in reversed(trail) if b.pipe is not None)
            near, far = trail[0].parent, branch.node
            delay = sum(int(run.grid.delays[p]) for p, _ in outward)
            passes[far], trails[far] = passes[near] - delay, []
            if delay and (near in self.nodes or far in self.nodes):
                towards = ChainLeg(passes[near], far, near, inward)
                spans.append(_Span(towards, ChainLeg(passes[far], near, far, outward), delay))
        return spans

    @cached_property
    def drawn(self) -> int:
        """How many legs have been drawn."""
        if self.view.step is not None:
            return min(self.view.step, len(self.legs))
        if self.view.explain:
            return self.arrived_by(self.anchor[1])
        if not self.tells_first_swing:
            is_slow = self.anchor[0] in self.mass_oscillation_nodes
            past = self.window // 2 if is_slow else 2
            return self._ending(0, self.arrived_by(self.anchor[1]) + past)
        if self.view.window:
            return min(self._first + self.window, len(self.legs))
        return self._last

    @cached_property
    def _first(self) -> int:
        """The index of the first leg to draw. Those before it lie at rest, or before the start."""
        if not (self.tells_first_swing and self.legs):
            return 0
        if self._chosen_start:
            first = self.arrived_by(min(self.anchor[1], self.legs[-1].step - 1))
        else:
            first = self.arrived_by(self._first_swing[0])
            first *= first > 2 * len(self._spans)
        return min(first, len(self.legs) - 1)

    @cached_property
    def _last(self) -> int:
        """How many legs take the chain past the first swing, and a peak or collapse soon after."""
        if not self.legs:
            return 0
        run, first, trip = self.construction, self._first, 2 * self._longest_span.delay
        swung = max(self.arrived_by(self._first_swing[2] + trip), first + 2)
        steps = self._focus[1], round((run.collapse or 0) / run.grid.time_step) + trip // 2
        reach = first + max(2.5 * self.window, 1.25 * (swung - first))
        soon = (count for step in steps if (count := self.arrived_by(step) + 2) <= reach)
        return self._ending(first, max((swung, *soon)))

    def _ending(self, first: int, needed: int) -> int:
        """The `needed` count of legs, and more to fill the window as long as they show more."""
        least = first + (self.window if self.construction.collapse is None else self.window // 2)
        most = min(max(needed, least), len(self.legs))
        return next((n for n in range(needed, most) if self._retraces(n)), most)

    def _retraces(self, index: int) -> bool:
        """Whether a leg all but repeats that of one period before, and so only thickens it."""
        if index < _PERIOD or len(self._spans) > 1:
            return False
        now, then = (self.lines(self.legs[n])[-1] for n in (index, index - _PERIOD))
        impedance = self.construction.network.pipes[now.pipe].impedance
        pairs = (now.origin, now.target), (now.origin, then.origin), (now.target, then.target)
        length, *gaps = (
            math.hypot(impedance * (a.flow - b.flow), a.head - b.head) for a, b in pairs
        )
        return max(gaps) < _RETRACED * length and length > 0.3 * self.construction.surge > 0

    def arrived_by(self, step: int) -> int:
        """How many legs have arrived by a step."""
        return bisect_left(self.legs, (step + 1,))

    @cached_property
    def highlighted(self) -> list[ChainLeg]:
        """The legs to highlight: those that led to the extreme explained, or the latest stepped."""
        if self.view.step is not None:
            return self.legs[self.drawn - 1 : self.drawn] if self.drawn else []
        if not self.view.explain:
            return []
        run, (anchor, step) = self.construction, self.anchor
        latest = {anchor: step}
        for branch in self._tree:
            delay = 0 if branch.pipe is None else run.grid.delays[branch.pipe]
            latest[branch.node] = latest[branch.parent] - int(delay)
        return [leg for leg in self.legs[: self.drawn] if leg.step <= latest[leg.target]]

    @property
    def window(self) -> int:
        """How many legs make a usual épure: more where several observers travel at once."""
        lines = (self.view.window or _USUAL_LINES) * min(max(len(self._travelled_spans), 1), 3)
        return lines if self.construction.collapse is None else math.ceil(lines * 2 / 3)

    @cached_property
    def _room(self) -> int:
        """How many legs may be drawn in full."""
        holds_swing = self.tells_first_swing and not self.view.window
        return max(self.window, (self._last - self._first) * holds_swing)

    @cached_property
    def in_full(self) -> range:
        """The indices of the latest legs, which are drawn in full."""
        first = self._first if self.drawn > self._first else 0
        return range(max(self.drawn - self._room, first), self.drawn)

    @cached_property
    def starts_at_rest(self) -> bool:
        """Whether the legs in full go back to the steady state, however late the event is."""
        return self.in_full.start <= (0 if self._chosen_start else self._first)

    @property
    def times_in_full(self) -> tuple[float, float]:
        """The times (s) from which and to which the legs in full run. There must be some."""
        first, last = self.legs[self.in_full.start], self.legs[self.drawn - 1]
        start = 0 if self.starts_at_rest else self.lines(first)[0].origin.step
        if self.tells_first_swing and self._chosen_start and self.in_full.start == self._first:
            start = self.anchor[1]
        return self.time(start), self.time(last.step)

    @property
    def is_sampled(self) -> bool:
        """Whether the swing takes so many crossings that only some round trips are drawn."""
        return self._room > max(_MOST_LINES, 2.5 * self.window)

    @cached_property
    def legs_in_full(self) -> list[ChainLeg]:
        """The legs to draw in full. Of too many, whole round trips at even intervals."""
        legs = self.legs[self.in_full.start : self.in_full.stop]
        if not (self.is_sampled and legs):
            return legs
        trips = 1 if self._swinging_node in self.mass_oscillation_nodes else 2  # a whole period
        trip, begin = 2 * self._longest_span.delay, self.legs[self._first].step
        length = self.legs[self._last - 1].step - begin
        every = math.ceil(length / (_FEW_TRIPS * trip)) * trips * trip
        starts = {*range(begin, legs[-1].step + 1, every), begin + trips * trip}
        starts |= {step - trips * trip + 1 for step in (self._first_swing[1] + trip, legs[-1].step)}
        kept = set()
        for start in starts:
            first, stop = (self.arrived_by(start - 1 + on) for on in (0, trips * trip))
            counts = Counter()
            for leg in self.legs[max(first, self.in_full.start) : min(stop, self.drawn)]:
                counts[leg.origin, leg.target] += 1
                kept |= {leg} if counts[leg.origin, leg.target] <= trips else set()
        return sorted({*kept, legs[-1]})

    def lines(self, leg: ChainLeg) -> list["WaveLine"]:
        """A leg's line in each pipe, in the order travelled."""
        if leg not in self._lines:
            lines, step = [], leg.step
            for pipe, node in reversed(leg.route):
                lines.append(self.construction.line(pipe, node, step))
                step = lines[-1].origin.step
            self._lines[leg] = lines[::-1]
        return self._lines[leg]

    @cached_property
    def _common_delay(self) -> int | None:
        """The time steps that every leg takes, if all take the same."""
        is_slow = self.anchor[0] in self.mass_oscillation_nodes
        delays = {delay for _, _, delay in (self._travelled_spans if is_slow else self._spans)}
        return delays.pop() if len(delays) == 1 else None

    @property
    def counts_crossings(self) -> bool:
        return bool(self._common_delay)

    @property
    def has_separation(self) -> bool:
        return self.construction.parts

    def index(self, step: int, with_unit: bool = True) -> str:
        """A point's subscript: its count of crossings, or its time where crossings differ."""
        if step <= 0:
            return "0"
        if self._common_delay:
            return str(math.ceil(step / self._common_delay))
        return (self.clock.text if with_unit else self.clock.number)(self.time(step), 3)

    def time(self, step: int) -> float:
        return max(step, 0) * self.construction.grid.time_step
