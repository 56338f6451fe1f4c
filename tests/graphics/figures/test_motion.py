"""The frames of the moving line, against theory."""

import numpy as np
import pytest
from lines import AREA, IMPEDANCE, device, line, pipe, reservoir, run_only, solved, valve

from bergeron.graphics.drawing.figure import Area, Dots, Segments
from bergeron.graphics.drawing.layout import TextShape
from bergeron.graphics.drawing.palette import DARK, LIGHT, PRESSURES, SUCTIONS
from bergeron.graphics.figures import motion
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.figures.schematic import schematic
from bergeron.graphics.view.choices import View
from bergeron.graphics.view.gauges import gauges
from bergeron.graphics.view.observers import observers

SHADES = (*SUCTIONS, *PRESSURES)


def measure(text, size):
    return 0.55 * size * len(text)


class Film:
    """A line of one pipe, whose places are counted from A."""

    def __init__(self, result):
        self.scene = Scene.of(result, View())
        self.drawing = schematic(self.scene.plane, 1160, measure)
        self.colours = motion.pressure_colours(self.scene)

    def marks(self, time, kind, colours):
        shapes = motion.frame(self.scene, self.drawing, time, measure)
        return [s for s in shapes if isinstance(s, kind) and s.pen.colour in colours]

    def place(self, xs):
        start, end = (self.drawing.spots[self.scene.plane.network.nodes.index(n)][0] for n in "AB")
        return (xs - start) / (end - start)

    def shade(self, time, place):
        bands = (m for m in self.marks(time, Segments, SHADES) if m.pen.width > 5)
        spans = ((m.pen.colour, np.sort(self.place(m.ends[..., 0]))) for m in bands)
        return next(c for c, s in spans if ((s[:, 0] <= place) & (place <= s[:, 1])).any())

    def shade_for(self, pressure):
        return SHADES[int(self.colours.shades(np.array(pressure)))]

    def arrows(self, time):
        """The place and the signed length of each."""
        marks = [m for m in self.marks(time, Segments, ("deep", PRESSURES[0])) if m.pen.width < 5]
        shafts = np.vstack([m.ends[::3, :, 0] for m in marks])
        return self.place(shafts.mean(axis=1)), np.diff(self.place(shafts))[:, 0]


@pytest.mark.parametrize(("ends", "flow"), [("AB", 0.1), ("BA", -0.1)])
def test_the_front_of_an_instant_closure_is_drawn_where_and_as_high_as_theory_has_it(ends, flow):
    stop = device("flow", "B", flow={"points": [[0, flow], [0, 0]]})
    film = Film(run_only(line(pipe(*ends), reservoir(), stop, duration=4)))
    high, low = (film.shade_for(100 + sign * IMPEDANCE * 0.1) for sign in (1, -1))
    assert film.colours[:2] == pytest.approx((100 - 51.9, 100 + 51.9), abs=10)
    assert low in PRESSURES[:4]
    assert high in PRESSURES[-4:]
    for time, front, behind, sense in ((0.3, 0.7, high, 1), (2.55, 0.45, low, -1)):
        assert film.shade(time, front - 0.02) == film.shade_for(100)
        assert film.shade(time, front + 0.02) == behind
        places, lengths = film.arrows(time)
        assert front - 0.07 < places.max() < front + 0.02
        assert np.sign(lengths) == pytest.approx(sense)


def test_the_colour_is_that_of_the_pressure_and_not_of_the_head():
    hill = pipe(length=None, profile={"points": [[0, 0], [500, 104], [1000, 0]]})
    film = Film(run_only(line(hill, reservoir(), valve(), duration=2)))
    assert film.shade(1, 0.01) == film.shade(1, 0.99) == film.shade_for(100 - 104 * 0.02)
    assert film.shade(1, 0.25) == film.shade_for(48)
    assert film.shade(1, 0.5) in SUCTIONS


def test_the_observer_reads_a_point_of_his_line_where_he_is():
    """A flow that falls evenly in 2 s has sent back the head B ΔQ(t - (L - x)/a) by 1 s."""
    closing = device("flow", "B", flow={"points": [[0, 0.1], [2, 0]]})
    film = Film(run_only(line(reservoir(), closing, duration=6)))
    for time in (0.2, 0.6, 0.9):
        (observer,) = observers(film.scene.chain, time)
        arrival = film.scene.chain.time(observer.leg.step)
        assert observer.place + observer.sense * (arrival - time) == pytest.approx(
            float(observer.sense > 0), abs=1e-5
        )
        change = 0.05 * max(time - 1 + observer.place, 0)
        (on_pipe,) = film.marks(time, Dots, ["accent"])
        assert film.place(on_pipe.points[0, 0]) == pytest.approx(observer.place)
        on_epure = motion.observers_on_epure(film.scene, time)[-1].points[0]
        assert on_epure == pytest.approx(
            ((0.1 - change) / AREA, 100 + IMPEDANCE * change), rel=2e-3
        )


def test_a_vessel_empties_as_its_gas_grows():
    result = solved("air-vessel")
    film, run = Film(result), result.moc
    name, (gas,) = next((n, own) for n, own in gauges(run).items() if own[0].is_water)
    times = [run.times[pick(gas.values)] for pick in (np.argmin, np.argmax)]
    full, low = (np.ptp(film.marks(t, Area, ["series5"])[0].outline[:, 1]) for t in times)
    shell = gas.span[0]
    assert low / full == pytest.approx((shell - gas.values.max()) / (shell - gas.values.min()))
    shapes = motion.frame(film.scene, film.drawing, times[1], measure)
    said = film.scene.scales.say(gas.message(run.devices[name]["max_gas_volume"]))
    assert said in [shape.text for shape in shapes if isinstance(shape, TextShape)]


@pytest.mark.parametrize("palette", [LIGHT, DARK])
def test_the_shades_can_be_ranked_by_lightness_on_each_side_of_atmospheric(palette):
    def lightness(roles):
        return np.array([list(bytes.fromhex(palette[r][1:])) for r in roles]) @ (0.21, 0.72, 0.07)

    assert (np.diff(lightness(PRESSURES)) < 0).all()
    assert (np.diff(lightness(SUCTIONS)) > 0).all()
