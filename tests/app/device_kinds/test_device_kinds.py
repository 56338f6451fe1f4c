"""Starting values and handles, for every kind of device."""

import numpy as np
import pytest
from lines import example

from bergeron.app.device_kinds import device_kind
from bergeron.app.editing.devices import with_device, with_device_in_line
from bergeron.app.editing.new_devices import design_point_at, starting_keys
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver.case.validation import validate
from bergeron.solver.media import MEDIA
from bergeron.solver.schema.fields import kind_of
from bergeron.solver.schema.written_values import with_values

EXAMPLES = {"liquid": "valve-closure", "bar": "elastic-bar", "line": "electric-line"}


def with_new(medium, kind, in_line=False):
    """An example with a new device in its first pipe, or in place of that at its far end."""
    case = example(EXAMPLES[medium])
    node, scales = case.pipes[-1].end, Scales(case, Axes())
    design = design_point_at(node, case, None)
    if in_line:
        draft, name = with_device_in_line(scales, 0, kind, design)
    else:
        index = case.devices.index(case.devices_at(node)[0])
        draft, name = with_device(case, node, kind, starting_keys(kind, design, scales), index)
    case = validate(draft)
    return case, next(device for device in case.devices if device.name == name)


@pytest.mark.parametrize("medium", MEDIA)
def test_every_kind_starts_with_valid_keys_wherever_it_fits(medium):
    for kind, model in MEDIA[medium].kinds.items():
        for in_line in [False] * model.mounting.at_a_node + [True] * model.mounting.in_line:
            assert type(with_new(medium, kind, in_line)[1]) is model


@pytest.mark.parametrize(
    ("medium", "kind", "outflow", "head"),
    [
        *(
            ("liquid", kind, 0.1, 80)
            for kind in ("reservoir", "flow", "demand", "valve", "nozzle", "orifice", "turbine")
        ),
        ("liquid", "flexible_valve", 0.1, 80),
        ("bar", "dashpot", 2, 9000),
        ("bar", "force", 2, 9000),
        ("bar", "velocity", 2, 9000),
        ("line", "resistor", 0.05, 3),
        ("line", "source", 0.05, 3),
    ],
)
def test_each_handle_takes_the_characteristic_through_the_pointer(medium, kind, outflow, head):
    case, device = with_new(medium, kind)
    index, site = case.devices.index(device), case.site_of(device)
    handles = list(device_kind(device).handles(device, site))
    assert handles
    for handle in handles:
        place, value = ("device", index, handle.key), handle.solve(outflow, head)
        if callable(value):
            quantity = kind_of(type(device), handle.key).quantity
            value = with_values(case.draft.get(place), quantity, site, value)
        curve = validate(case.draft.set(place, value)).devices[index].characteristic(site)
        points = curve.at(0.0)(curve.knots(0.002)) / (outflow, head) - 1
        start, step = points[:-1], np.diff(points, axis=0)
        along = -(start * step).sum(axis=1) / (step**2).sum(axis=1).clip(1e-300)
        along = along if len(step) == 1 else along.clip(0, 1)  # one segment is an endless line
        assert np.hypot(*(start + along[:, None] * step).T).min() < 2e-3


def test_no_valve_can_pass_an_outflow_against_the_head():
    for kind in ("valve", "nozzle", "orifice", "demand"):
        case, device = with_new("liquid", kind)
        (handle,) = device_kind(device).handles(device, case.site_of(device))
        assert handle.solve(0.1, -5) is None
