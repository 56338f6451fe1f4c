"""What the MOC notes as it goes: extremes and their times, histories, and grade lines."""

from ..base.compiled import compiled
from ..devices.dynamics import StateKind
from .gas_cavities import note_cavities
from .mesh import END, EVEN, START, Boundary, Mesh, MeshNode, MeshPipe, Samples


@compiled
def note_extremes(node: MeshNode, step: int, tie: float) -> None:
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
def date_envelopes(mesh: Mesh, pipe: MeshPipe, step: int) -> None:
    """Record when each grid point reached its highest and lowest head, or first vapour pressure.

    To do so at every step would halve the speed of the sweep.
    """
    with_cavities, tie = pipe.gas_constant > 0, 2 * mesh.tie
    midway, near = step - (mesh.look_stride - 1) / 2, mesh.near_vapour
    for point in range(pipe.first + 1, pipe.last):
        dated = mesh.dated[point]
        if mesh.highest[point] > dated.highest + tie:
            dated.highest, dated.peak_step = mesh.highest[point], midway
        has_separated = with_cavities and dated.lowest / 2 - mesh.vapour_heads[point] < near
        if mesh.lowest[point] < dated.lowest - tie and not has_separated:
            dated.lowest, dated.trough_step = mesh.lowest[point], midway
    if with_cavities:
        note_cavities(mesh, pipe, step)


@compiled
def note_sample(mesh: Mesh, samples: Samples, sample: int) -> None:
    for index in range(len(mesh.nodes)):
        samples.heads[mesh.nodes[index].number, sample] = mesh.nodes[index].head
    for index in range(len(mesh.pipes)):
        pipe = mesh.pipes[index]
        inlet, outlet = mesh.nodes[pipe.start].head, mesh.nodes[pipe.end].head
        samples.flows[index, START, sample] = (inlet - pipe.at_start) * pipe.admittance
        samples.flows[index, END, sample] = (pipe.at_end - outlet) * pipe.admittance
        if len(samples.cavity_volumes):
            samples.cavity_volumes[index, sample] = pipe.cavity_volume
    for index in range(len(mesh.devices)):
        device = mesh.devices[index]
        samples.outflows[device.number, sample] = device.flow
        samples.device_states[device.number, sample] = state_of(device) if device.kind else 0.0


@compiled
def state_of(device: Boundary) -> float:
    if device.kind == StateKind.TANK:
        return device.level
    if device.kind == StateKind.LIFT or device.kind == StateKind.PILOT:
        return device.opening
    if device.kind == StateKind.PUMP or device.kind == StateKind.TURBINE:
        return device.speed
    return device.velocity if device.kind == StateKind.MASS else device.volume


@compiled
def note_frame(mesh: Mesh, frame: int) -> None:
    for index, point in enumerate(mesh.watched):
        head = (mesh.plus[point] + mesh.minus[point]) / 2
        has_gas = len(mesh.vapour_heads) > 0 and mesh.gas_volumes[EVEN, point] > 0
        mesh.frames[frame, index] = mesh.heads[point] if has_gas else head
