"""The method of characteristics, at Courant number 1.

    C+ = H + BQ - loss  reaches the next grid point downstream one step later,
    C- = H - BQ + loss  the next one upstream,

and where they meet, H = (C+ + C-) / 2 and Q = (C+ - C-) / 2B. Only C+ and C- are stored, so the
sweep needs no division and vectorises.
"""

from typing import NamedTuple

from ..base.arrays import Floats
from ..base.compiled import Kernel, compiled, greater, lesser, multiply_add
from ..devices.dynamics import NEAR_VAPOUR
from ..network.damping import Drag
from .boundary import solve_group
from .check_valves import slam
from .gas import note_cavities, sweep_with_gas
from .legs import place_surfaces, share_air
from .memory import conclude, prepare
from .mesh import Mesh, Node, Pipe
from .wall import damp, rub, rubbed

FINISHED = -1


class Samples(NamedTuple):
    """What is noted at every `stride`-th step, in the order of the network and with time last."""

    heads: Floats
    flows: Floats
    draws: Floats
    kept: Floats
    voids: Floats
    stride: int


@Kernel
def march(mesh: Mesh, settings: Floats, samples: Samples, first: int, last: int) -> tuple[int, int]:
    """Take the steps from `first` up to `last`. Returns the step and the group of any failure."""
    sample, frame = (first - 1) // samples.stride + 1, (first - 1) // mesh.frame_stride + 1
    look = (first - 1) // mesh.look_stride + 1
    for step in range(first, last):
        place_surfaces(mesh)
        gather(mesh)
        for index in range(len(mesh.devices)):
            device = mesh.devices[index]
            device.setting, device.shape = device.fixed_setting, device.fixed_shape
            if device.track >= 0:
                device.setting = settings[device.track, 0, step - first]
                device.shape = settings[device.track, 1, step - first]
            if device.remembers:
                prepare(device, mesh.laws[index], mesh, mesh.torques[index], step)
        for index in range(len(mesh.groups)):
            is_due = True
            while is_due:
                if not solve_group(mesh, mesh.groups[index], step):
                    return step, index
                is_due = slam(mesh, mesh.groups[index])
        for index in range(len(mesh.pipes)):
            advance(mesh, mesh.pipes[index], mesh.wall.drags[index], step)
            damp(mesh, mesh.pipes[index])
        for index in range(len(mesh.devices)):
            device = mesh.devices[index]
            if device.remembers:
                conclude(device, mesh.laws[index], mesh)
        if len(mesh.legs):
            share_air(mesh)
        for index in range(len(mesh.nodes)):
            note_extremes(mesh.nodes[index], step, mesh.tie)
        if step == sample * samples.stride:
            note_sample(mesh, samples, sample)
            sample += 1
        if step == look * mesh.look_stride or step == last - 1:
            for index in range(len(mesh.pipes)):
                note_records(mesh, mesh.pipes[index], step)
            look += step == look * mesh.look_stride
        if step == frame * mesh.frame_stride:
            note_frame(mesh, frame)
            frame += 1
    return last, FINISHED


@compiled
def gather(mesh: Mesh) -> None:
    """Bring each node the characteristics that reach it."""
    for index in range(len(mesh.nodes)):
        mesh.nodes[index].supply = 0.0
    for index in range(len(mesh.pipes)):
        pipe = mesh.pipes[index]
        pipe.at_start = mesh.minus[pipe.first + 1] + pipe.start_drop
        pipe.at_end = mesh.plus[pipe.last - 1] + pipe.end_drop
        mesh.nodes[pipe.start].supply += pipe.at_start * pipe.admittance
        mesh.nodes[pipe.end].supply += pipe.at_end * pipe.admittance


@compiled
def advance(mesh: Mesh, pipe: Pipe, drag: Drag, step: int) -> None:
    """Take a pipe through one step, once the heads at its ends are known."""
    inlet = mesh.nodes[pipe.start].head - pipe.start_drop
    outlet = mesh.nodes[pipe.end].head - pipe.end_drop
    minus, plus = pipe.at_start - pipe.start_drop, pipe.at_end - pipe.end_drop
    if len(mesh.floors):
        sweep_with_gas(mesh, pipe, step)
        if pipe.follows:
            rub(mesh, pipe, drag)
    elif pipe.follows:  # its square roots take so long that the envelopes come free
        sweep(mesh, pipe, drag, follows=True, enveloping=True)
    elif step & 1:
        sweep(mesh, pipe, drag, follows=False, enveloping=False)
    else:
        sweep(mesh, pipe, drag, follows=False, enveloping=True)
    cross(mesh, pipe, drag, pipe.first, 2 * inlet - minus, minus)
    cross(mesh, pipe, drag, pipe.last, plus, 2 * outlet - plus)
    if len(mesh.floors):
        mesh.heads[pipe.first], mesh.heads[pipe.last] = inlet, outlet


@compiled
def sweep(mesh: Mesh, pipe: Pipe, drag: Drag, follows: bool, enveloping: bool) -> None:
    """Advance the inner grid points in place. Slices that all count from 0 let it vectorise.

    The envelopes cost as much as the scheme, so every other step takes in two instants at once.
    """
    inner, next_plus = pipe.first + 1, mesh.plus[pipe.first]
    friction, viscous = pipe.friction, pipe.viscous
    pluses, minuses = mesh.plus[inner:], mesh.minus[inner:]
    highest, lowest = mesh.highest[inner:], mesh.lowest[inner:]
    for point in range(pipe.last - inner):
        plus, minus, next_plus = next_plus, minuses[point + 1], pluses[point]
        before, now = next_plus + minuses[point], plus + minus
        flow = plus - minus  # times 2B
        share = rubbed(drag, flow) if follows else multiply_add(friction, abs(flow), viscous)
        pluses[point] = multiply_add(-share, flow, plus)
        minuses[point] = multiply_add(share, flow, minus)
        if enveloping:
            highest[point] = greater(highest[point], greater(before, now))
            lowest[point] = lesser(lowest[point], lesser(before, now))


@compiled
def cross(mesh: Mesh, pipe: Pipe, drag: Drag, point: int, plus: float, minus: float) -> None:
    """Advance one grid point, at which C+ and C- are known."""
    flow = plus - minus
    loss = flow * (rubbed(drag, flow) if pipe.follows else pipe.friction * abs(flow) + pipe.viscous)
    mesh.plus[point], mesh.minus[point] = plus - loss, minus + loss


@compiled
def note_extremes(node: Node, step: int, tie: float) -> None:
    head = node.head
    if head > node.highest:
        node.highest = head
        if head > node.peak + tie:
            node.peak, node.peak_step = head, step
    elif head < node.lowest:
        node.lowest = head
        if head < node.trough - tie:
            node.trough, node.trough_step = head, step


@compiled
def note_records(mesh: Mesh, pipe: Pipe, step: int) -> None:
    """Date the envelopes. To do so at every step would halve the speed of the sweep."""
    parts, tie, since = len(mesh.floors) > 0, 2 * mesh.tie, step - (mesh.look_stride - 1) / 2
    for point in range(pipe.first + 1, pipe.last):
        record = mesh.records[point]
        if mesh.highest[point] > record[0] + tie:
            record[0], record[1] = mesh.highest[point], since
        has_parted = parts and record[2] / 2 - mesh.floors[point] < NEAR_VAPOUR
        if mesh.lowest[point] < record[2] - tie and not has_parted:
            record[2], record[3] = mesh.lowest[point], since
    if parts:
        note_cavities(mesh, pipe, step)


@compiled
def note_sample(mesh: Mesh, samples: Samples, sample: int) -> None:
    for index in range(len(mesh.nodes)):
        samples.heads[mesh.nodes[index].number, sample] = mesh.nodes[index].head
    for index in range(len(mesh.pipes)):
        pipe = mesh.pipes[index]
        inlet, outlet = mesh.nodes[pipe.start].head, mesh.nodes[pipe.end].head
        samples.flows[index, 0, sample] = (inlet - pipe.at_start) * pipe.admittance
        samples.flows[index, 1, sample] = (pipe.at_end - outlet) * pipe.admittance
        if len(samples.voids):
            samples.voids[index, sample] = pipe.void
    for index in range(len(mesh.devices)):
        device = mesh.devices[index]
        samples.draws[device.number, sample] = device.draw
        samples.kept[device.number, sample] = device.reading


@compiled
def note_frame(mesh: Mesh, frame: int) -> None:
    for index, point in enumerate(mesh.watched):
        head = (mesh.plus[point] + mesh.minus[point]) / 2
        mesh.frames[frame, index] = mesh.heads[point] if len(mesh.floors) else head
