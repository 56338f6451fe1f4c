"""A characteristic drawn as a polyline: what the engine intersects, and what the plane shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base import Floats
from ..curves.characteristic import Characteristic, Motion
from .state import Pose

_SPACING, _ROUGH_SPACING = 0.01, 0.04
_APPROACH = 0.8 ** np.arange(-6, 24)  # in segments, on either side of the operating point


@dataclass(frozen=True, eq=False)
class Drawing:
    characteristic: Characteristic
    knots: Floats
    vertices: Floats
    """The curve's points, by shape, then knot, then coordinate (flow, head)."""

    @classmethod
    def of(cls, characteristic: Characteristic, start: float, is_rough: bool = False) -> "Drawing":
        """Draw a polyline that passes through the operating point, and is finest around it.

        So a line at rest stays at rest, and a small surge is as exact as a large one.
        """
        knots = characteristic.knots(_ROUGH_SPACING if is_rough else _SPACING)
        if knots[0] < start < knots[-1]:
            after = np.searchsorted(knots, start)
            width = min(knots[after] - knots[after - 1], 0.02 * max(abs(start), 1))
            near = start + width * np.concatenate((-_APPROACH, [0], _APPROACH))
            near = near[(knots[0] < near) & (near < knots[-1])]
            after = np.searchsorted(knots, near)
            apart = np.minimum(knots[after] - near, near - knots[after - 1]) > 1e-7 * width
            knots = np.sort(np.concatenate((knots, near[apart])))
        shapes = [characteristic.trace(knots, shape) for shape in characteristic.shapes]
        return cls(characteristic, knots, np.array(shapes).transpose(0, 2, 1))

    def along(self, position: float) -> float:
        """A position on the characteristic, in segments from the first vertex."""
        segment = min(max(int(self.knots.searchsorted(position)) - 1, 0), len(self.knots) - 2)
        start, end = self.knots[segment : segment + 2].tolist()
        return segment + (position - start) / (end - start)

    def motion(self, times: Floats) -> Motion:
        return self._counted(self.characteristic.motion(times))

    def motion_at(self, time: float) -> Motion:
        return self._counted(self.characteristic.motion_at(time))

    @cached_property
    def at_rest(self) -> Pose:
        return Pose(*map(float, self.motion_at(0.0)))

    @cached_property
    def rows(self) -> Floats:
        """The fields of each `Vertex`, shape after shape.

        A segment is folded unless it runs as a loss does, whose head grows with its flow.
        """
        posed = self.vertices * (-1 if self.at_rest.flow_scale < 0 else 1, 1)
        changes = np.diff(posed, axis=1, append=posed[:, -1:])
        sense = np.where(posed[:, -1:, 1:] < posed[:, :1, 1:], -1, 1)
        is_folded = (changes * sense < 0).any(axis=2).ravel()
        stretches = 2 * np.cumsum(is_folded) - is_folded
        return np.column_stack((self.vertices.reshape(-1, 2), stretches))

    def posed(self, now: Motion, shear: float) -> Floats:
        """The vertices under a motion and a shear, as rows of flow and head."""
        shape = min(int(now.shape), max(len(self.vertices) - 2, 0))
        vertices = self.vertices[shape]
        if blend := now.shape - shape:
            vertices = vertices + blend * (self.vertices[shape + 1] - vertices)
        flows, heads = vertices.T
        flows = np.minimum(flows, self.characteristic.ceiling) * now.flow_scale + now.flow_shift
        return np.array((flows, heads * now.head_scale + now.head_shift + shear * flows)).T

    def _counted(self, motion: Motion) -> Motion:
        """A motion with its shape counted in drawn shapes."""
        shapes = self.characteristic.shapes
        shape = np.interp(motion.shape, shapes, np.arange(len(shapes))) if len(shapes) > 1 else 0.0
        return motion._replace(shape=shape)
