"""A valid case, in SI units."""

from dataclasses import dataclass, field
from functools import cached_property

from ..base import ShownInNotebooks, Wording
from ..base.units import rounded
from ..devices import Device
from ..media import LIQUID, Medium
from ..schema.bend import Bend
from ..schema.fields import Site
from ..schema.load_cases import LoadCases
from ..schema.pipe import Pipe
from ..schema.presentation import FigureSettings, Presentation
from ..schema.scenario import Scenario
from ..schema.strength import EN_805
from ..schema.tables import Fluid, Limits, Node, Run, Section
from ..schema.uncertainty import Uncertainty
from .draft import Draft
from .sites import Sites
from .written_units import wording_of


@dataclass(frozen=True)
class Case(ShownInNotebooks):
    """A pipeline with its devices and their manoeuvres. It never changes: `edit` makes another."""

    title: str
    run: Run
    fluid: Fluid
    nodes: tuple[Node, ...]
    pipes: tuple[Section, ...]
    """Pipes, or the sections of a bar or a line. One with devices on it is here as its stretches.
    """
    devices: tuple[Device, ...]
    draft: Draft = field(compare=False, repr=False)
    sites: Sites = field(compare=False, repr=False)
    written_pipes: tuple[Section, ...] = field(compare=False, repr=False)
    """The pipes before any is cut into stretches, in the order of the draft."""
    surveyed_nodes: frozenset[str] = field(compare=False, repr=False)
    """The nodes whose elevation follows from a pipe's profile."""
    medium: Medium = field(default=LIQUID, repr=False)
    limits: Limits = field(default=Limits())
    presentation: Presentation = field(default=Presentation(), repr=False)
    scenarios: tuple[Scenario, ...] = field(default=(), repr=False, hash=False)
    unmatched_scales: tuple[str, ...] = field(default=(), repr=False)
    """The keys of a scenario's `scale` that found no number to multiply."""
    uncertainty: Uncertainty | None = field(default=None, repr=False, hash=False)
    """None if the case has no such table, and so need only pass as it is entered."""
    device_sites: dict[str, Site] = field(default_factory=dict, compare=False, repr=False)
    load_cases: LoadCases = field(default=LoadCases(), repr=False)
    pinned: "Case | None" = field(default=None, compare=False, repr=False)
    """An earlier state of the line, which is drawn for comparison and never judged."""
    bends: tuple[Bend, ...] = field(default=(), repr=False)
    """Where forces are wanted. No run depends on them."""

    @property
    def physics(self) -> tuple[object, ...]:
        """Everything that a result depends on, to tell whether two cases need the same run."""
        settings = self.run, self.limits, self.fluid, self.unmatched_scales
        return *settings, self.nodes, self.pipes, self.devices

    @cached_property
    def added_devices(self) -> set[str]:
        """The names of the devices that only scenarios have."""
        added = {str(table.get("name")) for scenario in self.scenarios for table in scenario.add}
        return added - {device.name for device in self.devices}

    @cached_property
    def liquid_pipes(self) -> tuple[Pipe, ...]:
        """The pipes, if the medium is a liquid. A bar or an electric line has none."""
        return tuple(pipe for pipe in self.pipes if isinstance(pipe, Pipe))

    @cached_property
    def unused_limits(self) -> set[str]:
        """The keys of `[limits]` that are not given, and that no pipe has a use for."""
        pipes, unused = self.liquid_pipes, set[str]()
        unused |= set() if any(pipe.can_tire for pipe in pipes) else {"life", "fatigue_sum"}
        unused |= set() if any(pipe.code == EN_805 for pipe in pipes) else {"test_margin"}
        has_npsh = any(device.pumping and device.pumping.npsh for device in self.devices)
        unused |= set() if has_npsh else {"npsh_margin"}
        return unused - self.limits.model_fields_set

    @property
    def travel_time(self) -> float:
        """A wave's time (s) through all pipes, or in a looped network, about once across it."""
        total = sum(pipe.travel_time for pipe in self.pipes)
        loops = len(self.pipes) + sum(device.in_line for device in self.devices) - len(self.nodes)
        return total / loops**0.5 if loops > 3 else total

    @cached_property
    def rough_duration(self) -> float:
        """The run's duration (s), or if that is left open, a time of the same order."""
        ends = [s.times[-1] for device in self.devices for s in device.movements.values()]
        ends += [4 / s.frequency for device in self.devices for s in device.pulsations.values()]
        return self.run.duration or rounded(max(ends, default=0) + 20 * self.travel_time, 2)

    @cached_property
    def written_wording(self) -> Wording:
        """The medium's terms, and the units in which the file's values are written."""
        return wording_of(self.draft, self.medium, self.weight)

    @cached_property
    def wording(self) -> Wording:
        """How messages speak of this case: in its `[figure]`'s units, or else as it is written."""
        return self.written_wording.in_system(self.figure.system)

    @cached_property
    def figure(self) -> FigureSettings:
        return self.presentation.figure or FigureSettings.model_validate({})

    @property
    def weight(self) -> float:
        """The fluid's specific weight ρg (N/m³): the pressure of one metre of head."""
        return self.fluid.density * self.run.gravity

    @property
    def vapour_head(self) -> float:
        """The gauge pressure head (m) at which the liquid boils."""
        return (self.fluid.vapour_pressure - self.fluid.atmospheric_pressure) / self.weight

    @cached_property
    def elevations(self) -> dict[str, float]:
        return {node.name: node.elevation for node in self.nodes}

    def written_index(self, pipe: Section) -> int:
        """The index in the draft of a pipe, or of the whole pipe that a stretch belongs to."""
        return [written.name for written in self.written_pipes].index(pipe.whole)

    def locate(self, pipe: str, chainage: float) -> tuple[int, float]:
        """The index in `pipes` of the stretch that holds a chainage, and the fraction along it."""
        indices = [index for index, stretch in enumerate(self.pipes) if stretch.whole == pipe]
        index = next((i for i in indices if chainage <= self.pipes[i].chainages[1]), indices[-1])
        return index, self.pipes[index].place_of(chainage)

    @cached_property
    def device_nodes(self) -> dict[str, Device]:
        """The nodes that exist only for a device on a pipe, each with the first such device."""
        ends = {node for pipe in self.written_pipes for node in (pipe.start, pipe.end)}
        placed = (device for device in self.devices[::-1] if device.on)
        return {node: d for d in placed for node in (d.node, d.start) if node and node not in ends}

    def pipes_at(self, node: str) -> list[Section]:
        return [link for link in self.links_at(node) if isinstance(link, Section)]

    def links_at(self, node: str) -> list[Section | Device]:
        """The pipes and the devices in the line that end at a node."""
        return list(self._links.get(node, ()))

    @cached_property
    def _links(self) -> dict[str | None, list[Section | Device]]:
        found: dict[str | None, list[Section | Device]] = {}
        for link in (*self.pipes, *self.devices):
            for node in (link.start, link.end):
                found.setdefault(node, []).append(link)
        return found

    def devices_at(self, node: str) -> list[Device]:
        return [device for device in self.devices if device.at == node]

    def site(self, node: str = "") -> Site:
        """The site of a node, or without a node, the site that holds for the whole line."""
        return self.sites.at(node)

    def site_of(self, device: Device) -> Site:
        return self.device_sites[device.name]
