"""A traced datasheet, behind the plane."""

import numpy as np

from ...solver.base import Floats
from ..drawing.figure import Image
from ..view.plane import Plane


def datasheet(plane: Plane) -> list[Image]:
    picture, pixels = plane.scales.case.presentation.picture, np.array([(0, 0), (1, 0), (0, 1)])
    return [Image(picture.data, placed(plane, pixels), 0.55)] if picture else []


def placed(plane: Plane, pixels: Floats) -> Floats:
    """Where some of the picture's pixels lie in the plane, on the axes of any first pump."""
    case, network = plane.scales.case, plane.network
    assert case.presentation.picture
    flows, heads = case.presentation.picture.at(pixels).T
    node, other, level = network.inlet, -1, case.nodes[network.inlet].elevation
    for element in reversed(network.elements):
        if element.device.pumping:
            node, other, level = element.node, element.other, element.resting_origin[1]
    return plane.points(-plane.outflow_sign(node, other) * flows, heads + level)
