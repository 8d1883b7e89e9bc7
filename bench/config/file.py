"""Finds, reads and checks a bench's config."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, Field, ValidationError

from analysis.errors import InputError, suggestion
from bench.config.calibration import CalibrationSettings
from bench.config.dials import describe_channels
from bench.config.example import example_text
from bench.config.hardware import Bus, Instrument, wiring
from bench.config.report import ReportSettings
from bench.config.roles import is_manual, resolve_roles
from bench.config.section import ConfigSection
from bench.config.sections import Dial, DisplayUnits, Lab, Safety, SiteSettings
from bench.config.twin import SimSettings
from drivers import DriverError
from drivers.saved_text import decode_text, plainly_spaced, toml_mistake
from drivers.wiring import Wiring
from protocols.record import Channel, Site
from protocols.standards import all_standards

FILE_NAME = "config.toml"
_STORE_NAME = "bench.db"


class _Document(ConfigSection):
    lab: Lab = Lab()
    units: DisplayUnits = DisplayUnits()
    buses: dict[str, Bus] = Field(default_factory=dict)
    instruments: dict[str, Instrument] = Field(default_factory=dict)
    roles: dict[str, str | list[str]] = Field(default_factory=dict)
    manual: dict[str, Dial] = Field(default_factory=dict)
    site: SiteSettings = SiteSettings()
    safety: Safety = Safety()
    limits: dict[str, dict[str, str | bool | int | float]] = Field(default_factory=dict)
    calibration: CalibrationSettings = CalibrationSettings()
    report: ReportSettings = ReportSettings()
    sim: SimSettings = SimSettings()


@dataclass(frozen=True)
class Config:
    """`path` is None where the example stands in. `units` maps a base unit to the one that the lab reads.

    `channels` holds every instrument's channels, and a manual one for each role.
    """

    path: Path | None
    folder: Path
    text: str
    lab: Lab
    units: dict[str, str]
    buses: dict[str, Bus]
    instruments: dict[str, Instrument]
    wiring: Wiring
    channels: dict[str, Channel]
    roles: dict[str, list[str]]
    site: Site
    safety: Safety
    limits: dict[str, dict[str, Any]]
    calibration: CalibrationSettings
    report: ReportSettings
    sim: SimSettings

    @property
    def store_path(self) -> Path:
        return self.folder / Path(self.lab.data_dir).expanduser() / _STORE_NAME

    @property
    def has_sim_ports(self) -> bool:
        return any(bus.port == "sim" for bus in self.buses.values())


def find_config(path: Path | None, *, or_example: bool = False) -> Config:
    """The config named, or the folder's. The example stands in if asked, or to read what was simulated with it."""
    if path is None and not Path(FILE_NAME).exists() and (or_example or Path(Lab().data_dir, _STORE_NAME).exists()):
        return parse_config(example_text(), Path.cwd())
    return load_config(path or Path(FILE_NAME))


def load_config(path: Path) -> Config:
    if not path.is_file():
        raise InputError(f"There is no config at {path}. Run `irribench init` to make one, or name it with --config.")
    return parse_config(decode_text(path.read_bytes()), path.resolve().parent, path.resolve())


def parse_config(text: str, folder: Path, path: Path | None = None) -> Config:
    text = plainly_spaced(text)
    try:
        return _checked(_Document.model_validate(tomllib.loads(text)), text, folder, path)
    except tomllib.TOMLDecodeError as error:
        problem = toml_mistake(error)
    except ValidationError as error:
        # A misspelt key explains the missing one that comes with it.
        problem = _explain(min(error.errors(), key=lambda each: each["type"] != "extra_forbidden"))
    except (InputError, DriverError) as error:
        problem = str(error)
    raise InputError(f"{path.name if path else FILE_NAME}: {problem}")


def _checked(document: _Document, text: str, folder: Path, path: Path | None) -> Config:
    if len({bus.port == "sim" for bus in document.buses.values()}) > 1:
        raise InputError('buses: a "sim" port cannot stand beside a real one. Use --sim to try the whole bench.')
    wired = wiring(document.buses, document.instruments, folder)
    roles = resolve_roles(document.roles, wired)
    if "pump" in roles and not is_manual(roles["pump"][0]) and document.safety.max_pressure is None:
        raise InputError(
            'safety.max_pressure: a bench with a pump needs it. Add [safety] and max_pressure = "400 kPa".'
        )
    channels = describe_channels(wired, document.manual)
    document.calibration.check_names(channels)
    for name in document.sim.sensors.keys() - channels.keys():
        raise InputError(f"sim.sensors: there is no channel {name}. {suggestion(name, channels)}")
    site = document.site
    return Config(
        path=path,
        folder=folder,
        text=text,
        lab=document.lab,
        units={"kPa": document.units.pressure, "L/h": document.units.flow},
        buses=document.buses,
        instruments=document.instruments,
        wiring=wired,
        channels=channels,
        roles=roles,
        site=Site(site.gauge_height, site.pressure_tap, site.pipe_bore, site.water_temperature, site.gravity),
        safety=document.safety,
        limits=_limits(document),
        calibration=document.calibration,
        report=document.report,
        sim=document.sim,
    )


def _limits(document: _Document) -> dict[str, dict[str, Any]]:
    standards = all_standards()
    for name in document.limits.keys() - standards.keys():
        raise InputError(f"limits.{name}: there is no such standard. {suggestion(name, standards)}")
    limits = {}
    for name, standard in standards.items():
        try:
            limits[name] = standard.parse(
                {key: str(value) for key, value in document.limits.get(name, {}).items()}
            ).values()
        except InputError as error:
            raise InputError(f"limits.{name}.{error}") from None
    return limits


def _explain(error: Mapping[str, Any]) -> str:
    # Pydantic adds the names of a union's members to the place; those hold brackets or are plain type names.
    keys = [str(key) for key in error["loc"] if "[" not in str(key) and key not in ("str", "int", "float", "bool")]
    place = ".".join(keys)
    if error["type"] == "extra_forbidden":
        return f"{place}: there is no such key. {suggestion(keys[-1], _keys_beside(keys))}"
    if error["type"] == "missing":
        return f"{place} is missing. Add it."
    if error["type"] == "value_error":
        return f"{place}: {error['ctx']['error']}"
    if error["type"] in ("model_type", "dict_type"):
        return f"{place} should be a section, headed [{place}]."
    return f"{place}: {error['input']!r} does not fit. {error['msg'].replace('Input', 'It', 1)}."


def _keys_beside(keys: list[str]) -> list[str]:
    section: type[BaseModel] = _Document
    for key in keys[:-1]:
        if key in section.model_fields:
            annotation = section.model_fields[key].annotation
            inner = (kind for kind in (annotation, *get_args(annotation)) if isinstance(kind, type))
            section = next((kind for kind in inner if issubclass(kind, BaseModel)), section)
    return [field.alias or name for name, field in section.model_fields.items()]
