"""The method of characteristics, at Courant number 1.

    C+ = H + BQ - loss  reaches the next grid point downstream one step later,
    C- = H - BQ + loss  the next one upstream,

and where they meet, H = (C+ + C-) / 2 and Q = (C+ - C-) / 2B. Only C+ and C- are stored, so the
sweep needs no division and vectorises.
"""

from ..base import Floats
from ..base.compiled import Kernel, compiled, greater, lesser, multiply_add
from ..network.damping import QuasiSteadyFriction
from .check_valves import slam
from .controls import MeshControls, act, any_fires
from .damping import damp, friction_share, take_friction
from .device_states import conclude, prepare
from .draining import place_surfaces, share_air
from .gas_cavities import sweep_with_gas
from .mesh import Mesh, MeshPipe, Samples
from .newton import solve_junction
from .pulse_filter import filter_pulses, watch_zones
from .recording import date_envelopes, note_extremes, note_frame, note_sample

FINISHED = -1


@Kernel
def march(
    mesh: Mesh,
    settings: Floats,
    shapes: Floats,
    steering: MeshControls,
    commands: Floats,
    samples: Samples,
    first: int,
    last: int,
) -> tuple[int, int]:
    """Take the steps from `first` up to `last`, with the operated devices' settings and shapes.

    Returns the step reached, and `FINISHED` or else the junction that has no solution.
    A trigger that fires ends the steps early.
    """
    sample, frame = (first - 1) // samples.stride + 1, (first - 1) // mesh.frame_stride + 1
    look, time_step = (first - 1) // mesh.look_stride + 1, mesh.time_step
    for step in range(first, last):
        place_surfaces(mesh)
        gather(mesh)
        for index in range(len(mesh.devices)):
            device = mesh.devices[index]
            device.setting, device.shape = device.setting_at_rest, device.shape_at_rest
            if device.track >= 0:
                device.setting = settings[device.track, step - first]
                device.shape = shapes[device.track, step - first]
            if device.kind or device.has_closure:
                prepare(device, mesh.laws[device.number], mesh.cubics, step, time_step)
        for index in range(len(steering.controls)):
            command = commands[index, step - first]
            act(steering.controls[index], steering, mesh, command, step * time_step)

        for index in range(len(mesh.junctions)):
            is_due = True
            while is_due:  # again after each slam, of which a check valve has at most one
                if not solve_junction(mesh, mesh.junctions[index], step):
                    return step, index
                is_due = slam(mesh, mesh.junctions[index])

        for index in range(len(mesh.pipes)):
            advance(mesh, mesh.pipes[index], mesh.wall.friction_laws[index], step)
            damp(mesh, mesh.pipes[index])
            if mesh.filter.first_step[0]:
                filter_pulses(mesh, mesh.pipes[index], step)
        for index in range(len(mesh.devices)):
            device = mesh.devices[index]
            if device.kind or device.has_closure:
                terms, laws = mesh.equations[device.number], mesh.laws[device.number]
                conclude(device, terms, laws, mesh.nodes[device.mesh_node].head, time_step)
        if len(mesh.legs):
            share_air(mesh)

        for index in range(len(mesh.nodes)):
            note_extremes(mesh.nodes[index], step, mesh.tie)
        if step == sample * samples.stride:
            note_sample(mesh, samples, sample)
            for index in range(len(steering.controls)):
                steering.settings[index, sample] = steering.controls[index].setting
            sample += 1
        if step == look * mesh.look_stride or step == last - 1:
            for index in range(len(mesh.pipes)):
                date_envelopes(mesh, mesh.pipes[index], step)
            if step == look * mesh.look_stride:
                look += 1
                watch_zones(mesh, step)
        if step == frame * mesh.frame_stride:
            note_frame(mesh, frame)
            frame += 1
        if len(steering.triggers) and any_fires(steering.triggers, mesh, step * time_step):
            return step + 1, FINISHED
    return last, FINISHED


@compiled
def gather(mesh: Mesh) -> None:
    """Bring each node the C+ and C- that reach it."""
    for index in range(len(mesh.nodes)):
        mesh.nodes[index].supply = 0.0
    for index in range(len(mesh.pipes)):
        pipe = mesh.pipes[index]
        pipe.at_start = mesh.minus[pipe.first + 1] + pipe.start_drop
        pipe.at_end = mesh.plus[pipe.last - 1] + pipe.end_drop
        mesh.nodes[pipe.start].supply += pipe.at_start * pipe.admittance
        mesh.nodes[pipe.end].supply += pipe.at_end * pipe.admittance


@compiled
def advance(mesh: Mesh, pipe: MeshPipe, law: QuasiSteadyFriction, step: int) -> None:
    """Take a pipe through one step, once the heads at its ends are known."""
    inlet = mesh.nodes[pipe.start].head - pipe.start_drop
    outlet = mesh.nodes[pipe.end].head - pipe.end_drop
    minus, plus = pipe.at_start - pipe.start_drop, pipe.at_end - pipe.end_drop
    if pipe.gas_constant:
        sweep_with_gas(mesh, pipe, step)
        if pipe.friction_varies:
            take_friction(mesh, pipe, law)
    elif pipe.friction_varies:  # the square roots take so long that the envelopes come free
        sweep(mesh, pipe, law, varies=True, enveloping=True)
    elif step & 1:
        sweep(mesh, pipe, law, varies=False, enveloping=False)
    else:
        sweep(mesh, pipe, law, varies=False, enveloping=True)
    advance_point(mesh, pipe, law, pipe.first, 2 * inlet - minus, minus)
    advance_point(mesh, pipe, law, pipe.last, plus, 2 * outlet - plus)
    if pipe.gas_constant:
        mesh.heads[pipe.first], mesh.heads[pipe.last] = inlet, outlet


@compiled
def sweep(
    mesh: Mesh, pipe: MeshPipe, law: QuasiSteadyFriction, varies: bool, enveloping: bool
) -> None:
    """Advance the inner grid points in place. Slices that all count from 0 let this vectorise.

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
        share = friction_share(law, flow) if varies else multiply_add(friction, abs(flow), viscous)
        pluses[point] = multiply_add(-share, flow, plus)
        minuses[point] = multiply_add(share, flow, minus)
        if enveloping:
            highest[point] = greater(highest[point], greater(before, now))
            lowest[point] = lesser(lowest[point], lesser(before, now))


@compiled
def advance_point(
    mesh: Mesh, pipe: MeshPipe, law: QuasiSteadyFriction, point: int, plus: float, minus: float
) -> None:
    """Advance one grid point, at which C+ and C- are known."""
    flow = plus - minus
    steady = pipe.friction * abs(flow) + pipe.viscous
    loss = flow * (friction_share(law, flow) if pipe.friction_varies else steady)
    mesh.plus[point], mesh.minus[point] = plus - loss, minus + loss
