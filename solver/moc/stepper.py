"""Handing the compiled march its steps, with what the schedules and the controls ask in them."""

import numpy as np

from ..network.sequencing import Sequencer
from ..steady import SteadyState
from .controls import build_controls
from .marching import march
from .mesh import Mesh, Samples


class Stepper:
    def __init__(self, start: SteadyState, mesh: Mesh, samples: Samples) -> None:
        self._network, self._mesh, self._samples = start.network, mesh, samples
        self.steering = build_controls(start, mesh, samples.heads.shape[1])
        self.sequencer = Sequencer(start.network, start.dynamics, start.controls, mesh.laws, {})
        self.sequencer.note_firings(self.steering.triggers)

    def advance(self, first: int, last: int) -> tuple[int, int]:
        """Take the steps from `first` up to `last`, or fewer if a trigger fires."""
        network, mesh, sequencer = self._network, self._mesh, self.sequencer
        times = np.arange(first, last, dtype=float) * mesh.time_step
        settings, shapes = np.empty((2, len(network.operated), len(times)))
        for track, number in enumerate(network.operated):
            equation = network.elements[number].equation
            own_times = sequencer.schedule_times(number, times)
            settings[track] = equation.setting_at(own_times)
            shapes[track] = equation.shape_at(own_times)
        commands = sequencer.commands(times)
        reached = march(mesh, settings, shapes, self.steering, commands, self._samples, first, last)
        if len(self.steering.triggers):
            sequencer.note_firings(self.steering.triggers)
        return reached
