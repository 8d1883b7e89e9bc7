"""What can be mounted on the simulated bench. `rig.mount(kind="nozzle")` builds `nozzle.build(...)`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pkgutil import iter_modules
from random import Random
from typing import Any

from drivers.errors import DriverError


@dataclass
class Surroundings:
    """The true state of the bench, at the specimen's inlet. The wind blows from `wind_from_deg`, clockwise from +y."""

    time_s: float = 0.0
    pressure_kpa: float = 0.0
    flow_lph: float = 0.0
    water_c: float = 20.0
    density_kgm3: float = 998.207
    viscosity_m2ps: float = 1.0034e-6
    gravity_mps2: float = 9.80665
    wind_mps: float = 0.0
    wind_from_deg: float = 0.0


@dataclass(frozen=True)
class Order:
    """What to build. `description` is what the script said; `hidden` is the config's `[sim.specimen]`.

    `random` is seeded from the run's seed and the label, so a specimen is the same each time that it is mounted.
    """

    label: str
    random: Random
    seed: int
    description: Mapping[str, Any] = field(default_factory=dict)
    hidden: Mapping[str, Any] = field(default_factory=dict)


class Specimen:
    """Water leaves the bench through this. Subclasses keep their true values as attributes, for tests to compare."""

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        """The flow at this inlet pressure. It must not fall steeply as the pressure rises."""
        raise NotImplementedError

    def signal(self, role: str, around: Surroundings) -> float | None:
        """The true value of a role that the specimen decides, such as the pressure at a pipe's far end."""
        return None

    def begin_collection(self) -> None:
        """The collectors have been emptied."""

    def collect(self, seconds: float, around: Surroundings) -> None:
        """Water has gone to the collectors for this long. It is called every step, so keep it cheap."""

    def catch_ml(self, collector: Mapping[str, Any]) -> float:
        """What truly stands in a collector, given its label, x_m, y_m and area_cm2."""
        raise DriverError("The simulated specimen fills no collectors.")

    def observe(self, cue: str, details: Mapping[str, Any], around: Surroundings) -> float | None:
        """Do what a script asks of the operator, and give the number that they would type, in the question's unit."""
        return None


def build_specimen(kind: str, order: Order) -> Specimen:
    kinds = [module.name for module in iter_modules(__path__)]
    if kind not in kinds:
        raise DriverError(f"The simulated bench has no specimen of the kind '{kind}'. It has: {', '.join(kinds)}.")
    specimen: Specimen = import_module(f"{__name__}.{kind}").build(order)
    return specimen
