"""Builds the twin of the bench that a config describes."""

from analysis.units import convert
from analysis.water import DEFAULT_TEMPERATURE_C
from bench.config.file import Config
from bench.config.roles import ROLE_UNITS, manual_channel
from drivers.clock import Clock
from drivers.sim.hydraulics import PumpDesign
from drivers.sim.network import SimNetwork
from drivers.sim.sensors import SensorErrors
from drivers.sim.twin import Twin, TwinDesign
from drivers.sim.weather import Gust
from drivers.wiring import ChannelInfo, Wiring

_USUAL_MAX_KPA = 400.0
_SHUTOFF_OVER_MAX = 1.6


def build_twin(config: Config, clock: Clock, seed: int) -> tuple[Twin, SimNetwork]:
    sim, site = config.sim, config.site
    shutoff_kpa = sim.pump.shutoff_pressure or _SHUTOFF_OVER_MAX * (config.safety.max_pressure or _USUAL_MAX_KPA)
    water_c = (sim.water_temperature, site.water_temperature_c, DEFAULT_TEMPERATURE_C)
    design = TwinDesign(
        senses=_senses(config),
        convert=convert,
        pump=PumpDesign(shutoff_kpa, sim.pump.max_flow, sim.pump.lag, sim.pump.dry_after),
        pump_actuator=config.roles.get("pump", [None])[0],
        diverter=config.roles.get("diverter", [None])[0],
        errors={
            name: SensorErrors(each.bias_pct, each.offset, each.noise_pct, each.lag)
            for name, each in sim.sensors.items()
        },
        hidden=sim.specimen,
        water_c=next(each for each in water_c if each is not None),
        gravity_mps2=site.gravity_mps2,
        gauge_height_m=site.gauge_height_m or 0.0,
        tap_bore_mm=site.pipe_bore_mm if site.pressure_tap == "wall" else None,
        wind_mps=sim.wind,
        gusts=[Gust(gust.at, gust.lasts, gust.speed) for gust in sim.gusts],
    )
    twin = Twin(design, clock, seed)
    return twin, SimNetwork(config.wiring, twin, clock, seed, sim.faults)


def _senses(config: Config) -> dict[str, tuple[str, str]]:
    """A channel feels what its role says, or with no role, what its quantity suggests."""
    roles = {info.name: _usual_role(info, config.wiring) for info in config.wiring.channels.values()}
    roles |= {manual_channel(role): role for role in ROLE_UNITS}
    for role in reversed(ROLE_UNITS):
        roles |= dict.fromkeys(config.roles.get(role, ()), role)
    return {channel: (role, config.channels[channel].unit) for channel, role in roles.items()}


def _usual_role(channel: ChannelInfo, wiring: Wiring) -> str:
    siblings = {other.unit for other in wiring.instruments[channel.instrument].channels.values()}
    is_weather = bool(siblings & {"%", "°"})
    return {
        "kPa": "barometer" if is_weather else "pressure",
        "L/h": "flow",
        "L": "" if "reverse" in channel.name else "flow_total",
        "g": "balance",
        "°C": "air_temperature" if is_weather else "water_temperature",
        "m/s": "" if "L/h" in siblings else "wind",
        "°": "wind_direction",
        "%": "humidity",
    }.get(channel.unit, "")
