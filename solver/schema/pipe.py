"""The table of a pipe of liquid, given by its bore and wave speed, or as it is bought."""

import math
from collections.abc import Collection, Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from ..base import CaseError, Floats, Key, Measure, Message, Role, suggest, units
from . import materials, strength
from .creep import TYPICAL, CreepOf, Elements, short_term_modulus, typical_creep
from .fields import DERIVED, Bore, Choice, Diameter, Doubt, Head, Length, Quantity, Site
from .guess import OVALITY, ROUGHNESS, WAVE_SPEED, Guess
from .profile import Profile, ProfileOf
from .prominence import HYDRAULICS, PLACE, SELDOM, STRENGTH, Titled
from .tables import MODULUS, Fluid, Section

_MATERIAL_NAMES = (
    *(("hdpe", "pe"), ("polyethylene", "pe")),
    *(("upvc", "pvc"), ("pvc_u", "pvc"), ("cast_iron", "iron")),
)
_MATERIAL = Choice(tuple(materials.tabulated("walls")), _MATERIAL_NAMES)
_WAVE_SPEED = Quantity(units.VELOCITY, "positive", plausible=(20, 2000))
_DARCY_FACTOR = Quantity(units.RATIO, "not negative", plausible=(0, 5))
_HAZEN_WILLIAMS = Quantity(units.RATIO, "positive", plausible=(20, 200))
_AT_REST = 1e-3  # m/s. A slower steady flow says nothing about the friction during the surge
FRICTIONS = ("friction_factor", "roughness", "hazen_williams")
_ELASTICITY = ("anchoring", "modulus", "poisson_ratio")
_STIFF = 13.0  # m of vacuum. A pipe that bears this bears a full one at any usual ovality
_FATIGUE = ("fatigue_strength", "fatigue_exponent")
_OVALITY = Quantity(units.RATIO, "not negative", usual="%", plausible=(0, 0.15))
_STRESS = Quantity(units.PRESSURE, "positive", usual="MPa", plausible=(1e5, 1e9))
_EXPONENT = Quantity(units.RATIO, "positive", plausible=(2, 20))
_Rating = Annotated[float | None, Head(sign="positive", usual="bar")]


class Pipe(Section):
    """A length of uniform pipe. Flow is positive from its start to its end."""

    derivable = ("length", "diameter", "wall", "wave_speed", "friction_factor")

    material: Annotated[str | None, _MATERIAL] = None
    """The material of the wall. It gives the wave speed and a typical roughness."""
    outer_diameter: Bore = None
    """The outside diameter. With the SDR or the wall's thickness, it gives the bore."""
    sdr: Annotated[
        float | None, Quantity(units.RATIO, "positive", plausible=(5, 300)), Titled("SDR")
    ] = None
    """The standard dimension ratio: the outside diameter divided by the wall's thickness."""
    wall: Annotated[float | None, Quantity(units.LENGTH, "positive", usual="mm")] = None
    """The thickness of the wall."""
    diameter: Annotated[Diameter, Titled("Bore (inside)")] = DERIVED
    """The bore: the inside diameter."""
    length: Length = DERIVED
    """The length along the pipe's axis. If empty, it follows the profile's slopes and risers."""
    wave_speed: Annotated[float, _WAVE_SPEED, HYDRAULICS] = DERIVED
    """The speed of a pressure wave. If empty, it follows from the wall and its material. If given,
    the wall still gives the pipe's strength.
    """
    anchoring: Annotated[str, Choice(materials.ANCHORINGS), HYDRAULICS, SELDOM] = "expansion_joints"
    """How the pipe is restrained along its axis, which affects the wave speed."""
    modulus: Annotated[float, MODULUS, HYDRAULICS, SELDOM] = DERIVED
    """Young's modulus of the wall, if not the material's. With creep, give the instantaneous one.
    """
    poisson_ratio: Annotated[float, Quantity(units.RATIO, "not negative"), HYDRAULICS, SELDOM] = (
        DERIVED
    )
    """Poisson's ratio of the wall, if not the material's."""
    creep: Annotated[Elements | str | None, CreepOf(), HYDRAULICS, SELDOM] = None
    """The creep of a plastic wall, which damps the surge. The wave speed is then instantaneous."""
    friction_factor: Annotated[float | None, _DARCY_FACTOR, HYDRAULICS, SELDOM] = None
    """Darcy's friction factor, or 0 for no friction. Give this or the roughness."""
    roughness: Annotated[
        float | None, Quantity(units.LENGTH, "not negative", usual="mm"), HYDRAULICS
    ] = None
    """The equivalent sand roughness of the wall, for Colebrook's equation."""
    hazen_williams: Annotated[
        float | None, _HAZEN_WILLIAMS, HYDRAULICS, SELDOM, Titled("Hazen-Williams C")
    ] = None
    """The Hazen-Williams coefficient C, in place of the roughness."""
    local_loss: Annotated[float, Quantity(units.RATIO, "not negative"), HYDRAULICS] = 0.0
    """The sum of the loss coefficients K of bends and fittings. It is spread along the pipe."""
    rating: Annotated[_Rating, STRENGTH] = None
    """The highest gauge pressure that the pipe may bear, at the liquid's temperature. For PE and
    PVC it follows from the SDR. A code or a surge rating may let a surge pass it.
    """
    code: Annotated[
        str | None, Choice(tuple(strength.quoted("codes"))), STRENGTH, Titled("Design code")
    ] = None
    """The design code, which says how far a surge may pass the rating."""
    surge_rating: Annotated[_Rating, STRENGTH, SELDOM] = None
    """The highest gauge pressure with surge, in place of the code's."""
    flanges: Annotated[str | None, Choice(tuple(strength.quoted("flanges"))), STRENGTH, SELDOM] = (
        None
    )
    """The class of the flanges, which may be weaker than the pipe."""
    fittings_rating: Annotated[_Rating, STRENGTH, SELDOM] = None
    """The rating of the weakest fitting or valve on this pipe."""
    fittings_surge_rating: Annotated[_Rating, STRENGTH, SELDOM, Titled("Fittings, surge")] = None
    """The highest gauge pressure with surge that those fittings may bear."""
    min_pressure: Annotated[
        float | None,
        Head(usual="bar", plausible=(-15, math.inf)),
        STRENGTH,
        SELDOM,
        Titled("Lowest allowed"),
    ] = None
    """The lowest gauge pressure allowed in this pipe, in place of the case's."""
    ovality: Annotated[float, _OVALITY, STRENGTH, SELDOM] = strength.quoted("buckling")["ovality"]
    """How far the diameter departs from its mean. An oval pipe buckles sooner."""
    collapse_rating: Annotated[_Rating, STRENGTH, SELDOM] = None
    """The vacuum that the pipe may bear, as a positive number. If empty, it follows from the wall,
    with no help from soil and a safety factor of 2.
    """
    fatigue_strength: Annotated[float | None, _STRESS, STRENGTH, SELDOM] = None
    """The amplitude of hoop stress that the wall bears a million times. For PVC it is Folkman's."""
    fatigue_exponent: Annotated[float | None, _EXPONENT, STRENGTH, SELDOM] = None
    """The power of the stress amplitude with which the number of cycles to failure falls."""
    profile: Annotated[Profile | None, ProfileOf(), PLACE] = None
    """The elevation of the pipe's axis against chainage. It sets the elevations of both nodes."""

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        """The first key that would give the wave speed replaces it, though both may be given."""
        is_bought = "outer_diameter" in given
        wall = _ELASTICITY if is_bought else ("wall", "material", *_ELASTICITY)
        wall = ("modulus",) if "creep" in given else wall
        is_first = key in wall and not any(other in given for other in wall)
        choices = [
            [("diameter",), ("outer_diameter", "sdr")],
            [("wall",), ("sdr",)],
            [("wave_speed",), wall] if is_first else [],
            [(friction,) for friction in FRICTIONS],
        ]
        relevant = (choice for choice in choices if any(key in way for way in choice))
        return {other for choice in relevant for way in choice if key not in way for other in way}

    @model_validator(mode="after")
    def _check_and_fill_in(self, info: ValidationInfo) -> Self:
        given, site = self.model_fields_set, info.context or Site()
        for key in ("diameter", "wall", *FRICTIONS):
            if key in given and (extra := given & self.alternative_keys(key, given)):
                raise CaseError(Message("value.excluded_by", other=Key(key)), (min(extra),))
        self._require("length", "profile")
        self.derive({"length": self.profile.length} if self.profile else {})
        self._derive_bore()
        self._derive_elasticity()
        if "wave_speed" not in given:
            self._derive_wave_speed(site)
        if self.creep:
            self._check_creep()
        if self.material and given.isdisjoint(FRICTIONS):
            self.derive({"roughness": materials.tabulated("roughness")[self.material]["typical"]})
        else:
            self._require(*FRICTIONS)
        if self.roughness and self.roughness > 0.2 * self.diameter:
            raise CaseError(Message("pipe_table.too_rough"), ("roughness",))
        self._derive_strength(site)
        return self

    def _require(self, key: str, *others: str) -> None:
        if self.model_fields_set.isdisjoint((key, *others)):
            instead = [Key(other) for other in others]
            raise CaseError(Message("pipe_table.missing", instead=instead), (key,))

    def _derive_bore(self) -> None:
        self._require("diameter", "outer_diameter")
        if not self.outer_diameter:
            return
        self._require("sdr", "wall")
        wall = self.wall or self.outer_diameter / (self.sdr or 1)
        if 2 * wall >= self.outer_diameter:
            raise CaseError(Message("pipe_table.no_bore"), ("sdr" if self.sdr else "wall",))
        self.derive({"wall": wall, "diameter": self.outer_diameter - 2 * wall})

    def _derive_elasticity(self) -> None:
        if self.wall is None or (self.material is None and math.isnan(self.modulus)):
            return
        if self.wall > 2 * self.diameter:
            raise CaseError(Message("pipe_table.wall_too_thick"), ("wall",))
        self.derive(materials.tabulated("walls").get(self.material or "", {"poisson_ratio": 0.3}))
        if self.creep:
            self.derive(materials.tabulated("instantaneous").get(self.material or "", {}))
        if self.poisson_ratio > 0.5:
            raise CaseError(Message("pipe_table.poisson_ratio_too_high"), ("poisson_ratio",))

    def _derive_wave_speed(self, site: Site) -> None:
        if self.wall is None and self.material:
            raise CaseError(Message("pipe_table.missing_wall"), ("wall",))
        if self.wall is None:
            raise CaseError(Message("pipe_table.missing_wave_speed"), ("wave_speed",))
        if self.material is None and math.isnan(self.modulus):
            remedy = suggest("", materials.tabulated("walls"))
            raise CaseError(Message("value.missing_choice", remedy=remedy), ("material",))
        liquid = site.weight / site.gravity, site.bulk_modulus
        stiffness = self.diameter / self.wall, self.modulus, self.poisson_ratio
        self.derive({"wave_speed": materials.wave_speed(*liquid, *stiffness, self.anchoring)})

    def _check_creep(self) -> None:
        if self.wall is None:
            raise CaseError(Message("pipe_table.creep_needs_wall"), ("wall",))
        if self.creep == TYPICAL and not typical_creep(self.material):
            raise CaseError(Message("pipe_table.no_creep", material=self.material), ("creep",))
        if math.isnan(self.poisson_ratio):
            plastic = materials.tabulated("walls")[self.material or "pe"]
            self.derive({"poisson_ratio": plastic["poisson_ratio"]})

    def _derive_strength(self, site: Site) -> None:
        """A warm plastic is taken to lose its stiffness as it loses its rating."""
        if self.ovality >= 0.5:
            raise CaseError(Message("pipe_table.too_oval"), ("ovality",))
        self.derive(strength.fatigue_curve(self.material))
        for key in _FATIGUE:
            if self.can_tire and not getattr(self, key):
                raise CaseError(Message("pipe_table.half_a_fatigue_curve"), (key,))
        if self.can_tire and not 1 <= (self.fatigue_exponent or 0) <= 30:
            raise CaseError(Message("pipe_table.no_fatigue_exponent"), ("fatigue_exponent",))
        share = strength.derating(self.material, site.temperature).share
        if self.outer_diameter and (nominal := self.nominal_rating):
            self.derive({"rating": share * nominal / site.weight})
        if (sdr := self.dimension_ratio) and self.is_flexible and not math.isnan(self.modulus):
            modulus = self._short_term_modulus(share)
            vacuum = strength.collapse_pressure(modulus, self.poisson_ratio, sdr, self.ovality)
            self.derive({"collapse_rating": vacuum / site.weight})

    def _short_term_modulus(self, share_if_typical: float) -> float:
        if self.material and "modulus" not in self.model_fields_set:
            return share_if_typical * materials.tabulated("walls")[self.material]["modulus"]
        return short_term_modulus(self.modulus, self.creep_elements)

    @property
    def dimension_ratio(self) -> float | None:
        """The outside diameter over the wall's thickness, however the two are given."""
        return self.diameter / self.wall + 2 if self.wall else None

    @property
    def nominal_rating(self) -> float | None:
        """The rating (Pa) of a plastic pipe of this size at 20 °C."""
        if not self.wall:
            return None
        outside = self.outer_diameter or self.diameter + 2 * self.wall
        return strength.nominal_rating(self.material, outside, self.wall)

    @property
    def has_allowance(self) -> bool:
        """Whether a surge may be held to another limit than a steady pressure is."""
        return bool(self.code or self.surge_rating or self.fittings_surge_rating)

    @property
    def is_flexible(self) -> bool:
        """Whether the wall is of a kind that a vacuum can buckle."""
        return self.material not in strength.quoted("buckling")["rigid"]

    @property
    def can_tire(self) -> bool:
        """Whether the wall has a fatigue curve."""
        return bool(self.fatigue_strength or self.fatigue_exponent)

    @property
    def creep_elements(self) -> Elements:
        """The Kelvin-Voigt elements of the wall's creep, if it has any."""
        return (typical_creep(self.material) if isinstance(self.creep, str) else self.creep) or ()

    def creep_storage(self, density: float) -> Elements:
        """Each creep element's retardation time (s), and its storage over the elastic storage.

        That ratio is ρ a² c (D/e) J, for the compliance J and the anchoring factor c.
        """
        if not (self.creep and self.wall):
            return ()
        slenderness = self.diameter / self.wall
        anchoring = materials.anchoring_factor(slenderness, self.poisson_ratio, self.anchoring)
        stress = density * self.wave_speed**2 * anchoring * slenderness
        return tuple((time, stress * compliance) for time, compliance in self.creep_elements)

    def unused_keys(self) -> set[str]:
        given, idle = self.model_fields_set, set[str]()
        by_formula = self.wall and self.is_flexible and "collapse_rating" not in given
        idle |= set() if by_formula else {"ovality"}
        if "wave_speed" in given:
            idle |= set() if by_formula else {"modulus"}
            idle |= set() if by_formula or self.creep else {"poisson_ratio"}
            idle |= set() if self.creep else {"anchoring"}
        idle |= set() if self.can_tire else set(_FATIGUE)
        idle |= set() if self.fittings_rating else {"fittings_surge_rating"} - given
        is_plastic = self.wall and typical_creep(self.material)
        idle |= set() if self.creep or is_plastic else {"creep"}
        return idle if self.outer_diameter else idle | {"sdr"}

    def guesses(self) -> Iterator[Guess]:
        if self.roughness is not None and "roughness" not in self.model_fields_set:
            yield ROUGHNESS
        if "wave_speed" not in self.model_fields_set:
            yield WAVE_SPEED
        is_typical = self.model_fields_set.isdisjoint(("ovality", "collapse_rating"))
        if is_typical and (self.collapse_rating or math.inf) < _STIFF:
            yield OVALITY
        if self.creep == TYPICAL:
            yield Guess("creep", "assumed", Message("guess.creep"))

    def doubts(self, site: Site) -> Iterator[Doubt]:
        """Question a roughness, a length that does not fit the profile, or a low surge rating.

        Moody's chart ends at a twentieth of the bore, and only tunnels are as rough as 10 mm.
        """
        roughness, bore, profile = self.roughness or 0.0, self.diameter, self.profile
        if roughness > bore / 20 or (1000 * roughness >= 10 and 1000 * bore < 2000):
            sizes = {"roughness": Measure(roughness, Role.BORE), "bore": Measure(bore, Role.BORE)}
            yield Doubt("roughness", Message("pipe_table.very_rough", **sizes))
        if profile and not 0.98 * profile.least_length < self.length < 1.05 * profile.length:
            lengths = {"length": self.length, "span": profile.span, "along": profile.length}
            measures = {name: Measure.length(value) for name, value in lengths.items()}
            yield Doubt("length", Message("pipe_table.length_against_profile", **measures))
        for key in ("rating", "fittings_rating"):
            surge_key = key.replace("rating", "surge_rating")
            if (getattr(self, surge_key) or math.inf) < (getattr(self, key) or 0):
                rating = Measure.pressure(getattr(self, key))
                yield Doubt(surge_key, Message("pipe_table.surge_under_rating", rating=rating))

    @property
    def assumed(self) -> tuple[Message, ...]:
        """The properties that are taken from the material, and may not be true of this pipe."""
        given, assumed = self.model_fields_set, []
        if self.roughness is not None and "roughness" not in given:
            roughness = Measure(self.roughness, Role.BORE)
            assumed.append(Message("pipe_table.assumed_roughness", roughness=roughness))
        is_plastic = self.material in materials.tabulated("instantaneous")
        if self.creep and is_plastic and given.isdisjoint(("modulus", "wave_speed")):
            modulus = Measure(self.modulus, Role.MODULUS)
            assumed.append(Message("pipe_table.assumed_modulus", modulus=modulus))
        if self.rating and self.material and "rating" not in given:
            grade = {"pe": "PE100", "pvc": "PVC-U"}.get(self.material, self.material.upper())
            assumed.append(Message("pipe_table.assumed_rating", grade=grade))
        return tuple(assumed)

    @property
    def chainages(self) -> tuple[float, float]:
        if not self.profile:
            return super().chainages
        return self.profile.points[0][0], self.profile.points[-1][0]

    def chainages_at(self, places: Floats) -> Floats:
        if not self.profile:
            return super().chainages_at(places)
        return np.interp(places, self.profile.places(self.length), self.profile.array[:, 0])

    def place_of(self, chainage: float) -> float:
        """The fraction of the length at a chainage. At an inner riser, it is the last point's."""
        first, last = self.chainages
        if not (self.profile and first < chainage < last):
            return super().place_of(chainage)
        places = self.profile.places(self.length)
        return float(np.interp(chainage, self.profile.array[:, 0], places))

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def impedance(self, gravity: float) -> float:
        return self.wave_speed / (gravity * self.area)

    def friction(self, flow: float, fluid: Fluid, gravity: float) -> tuple[float, float]:
        """The Darcy-Weisbach loss, or in laminar flow Hagen and Poiseuille's 32 μ L V / ρ g D²."""
        velocity_head = 1 / (2 * gravity * self.area**2)
        if self.roughness is not None and self.reynolds(flow, fluid) <= materials.LAMINAR:
            viscous = 32 * fluid.viscosity * self.length / (fluid.density * self.diameter**2)
            return self.local_loss * velocity_head, viscous / (gravity * self.area)
        along = self.darcy_factor(flow, fluid, gravity) * self.length / self.diameter
        return (along + self.local_loss) * velocity_head, 0.0

    def darcy_factor(self, flow: float, fluid: Fluid, gravity: float) -> float:
        if self.hazen_williams:
            speed = self._friction_speed(flow)
            slope = materials.hazen_williams(speed * self.area, self.diameter, self.hazen_williams)
            return 2 * gravity * self.diameter * slope / speed**2
        if self.roughness is None:
            return self.friction_factor or 0.0
        return materials.darcy_factor(self.reynolds(flow, fluid), self.roughness / self.diameter)

    def reynolds(self, flow: float, fluid: Fluid) -> float:
        return fluid.density * self._friction_speed(flow) * self.diameter / fluid.viscosity

    def _friction_speed(self, flow: float) -> float:
        """The speed (m/s) at which friction is evaluated: 1 m/s if the pipe is all but at rest."""
        return abs(flow) / self.area if abs(flow) > _AT_REST * self.area else 1.0


class Stretch(Pipe):
    """The part of a pipe between two devices that sit on it."""

    part_of: str

    @property
    def whole(self) -> str:
        return self.part_of
