"""The steps that the sprinkler and traveller scripts have in common."""

from collections.abc import Sequence
from typing import Any

from protocols.record import Point
from protocols.rig import Collector, Cue, Rig, Watch
from protocols.sprinklers.parameters import CatchTest, Trial
from protocols.standards.iso_8224_1 import Iso8224Part1
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text

Limits = Iso15886Part3 | Iso8224Part1
WEATHER = ("wind", "wind_direction", "air_temperature", "humidity")
_PRESSURE_MEAN_S = 10.0
_MOUNT = Text(
    "Mount {specimen}, with its {bore:g} mm nozzle {riser:g} m above the collectors",
    "Monte {specimen}, com o bocal de {bore:g} mm a {riser:g} m acima dos coletores",
)
_COVER = Text(
    "Turn the collectors upside down while the pressure is set. You will be told when to stand them up",
    "Vire os coletores de boca para baixo durante o ajuste da pressão. Você será avisado de quando desvirá-los",
)
_CONTROLS = Text(
    "Put {volume:g} mL in each of {count} control collector(s), and stand them out of the spray",
    "Ponha {volume:g} mL em cada um dos {count} coletor(es)-testemunha, fora do alcance da água",
)


def check_opening(rig: Rig, opening_mm: float, limits: Limits) -> None:
    if opening_mm < limits.opening_mm:
        small = Text(
            "A collector's opening of {opening:g} mm is less than the {limit:g} mm required.",
            "A boca do coletor, de {opening:g} mm, é menor que os {limit:g} mm exigidos.",
        )
        rig.deviation(small.format(opening=opening_mm, limit=limits.opening_mm))


def check_gap(rig: Rig, gap_m: float, limit_m: float) -> None:
    if gap_m > limit_m * (1 + 1e-9):
        apart = Text(
            "Collectors stand {gap:.4g} m apart, more than the {limit:g} m allowed.",
            "Os coletores estão a {gap:.4g} m uns dos outros, mais que os {limit:g} m admitidos.",
        )
        rig.deviation(apart.format(gap=gap_m, limit=limit_m))


def check_reach(rig: Rig, reach_m: float, radius_m: float) -> None:
    if reach_m < radius_m:
        short = Text(
            "The collectors end at {reach:.4g} m, short of the expected radius of {radius:g} m.",
            "Os coletores terminam a {reach:.4g} m, aquém do raio esperado de {radius:g} m.",
        )
        rig.deviation(short.format(reach=reach_m, radius=radius_m))


def check_weather_station(rig: Rig, test: CatchTest, wind_limit_mps: float) -> None:
    if test.indoors:
        return
    if test.stated_wind_mps is None and (test.catches is not None or not rig.has("wind")):
        rig.deviation(Text("The wind was not measured.", "O vento não foi medido."))
    elif (test.stated_wind_mps or 0) > wind_limit_mps:
        windy = Text(
            "The wind of {wind:g} m/s was above the limit of {limit:g} m/s.",
            "O vento de {wind:g} m/s ficou acima do limite de {limit:g} m/s.",
        )
        rig.deviation(windy.format(wind=test.stated_wind_mps, limit=wind_limit_mps))


def mount(rig: Rig, test: CatchTest, trial: Trial, kind: str, **description: Any) -> None:
    rig.mount(
        trial.specimen,
        _MOUNT.format(specimen=trial.specimen, bore=trial.diameter_mm, riser=test.riser_m),
        kind=kind,
        diameter_mm=trial.diameter_mm,
        # The expected radius is that of the largest bore at the highest pressure.
        rated={
            "radius_m": test.radius_m,
            "diameter_mm": max(test.diameter_mm),
            "pressure_kpa": max(test.pressures_kpa),
        },
        **description,
    )
    rig.ask(_COVER)


def fill_controls(rig: Rig, test: CatchTest) -> None:
    if test.controls:
        rig.ask(_CONTROLS.format(volume=test.control_volume_ml, count=test.controls))


def trial_labels(trial: Trial, collectors: Sequence[Collector]) -> dict[str, Any]:
    return {
        "specimen": trial.specimen,
        "diameter_mm": trial.diameter_mm,
        "test_pressure_kpa": trial.pressure_kpa,
        "repetition": trial.repetition,
        "collectors": len(collectors),
    }


def water(
    rig: Rig,
    test: CatchTest,
    trial: Trial,
    collectors: Sequence[Collector],
    limits: Limits,
    *,
    gauge_kpa: float,
    duration_s: float,
    wind_limit_mps: float,
    with_flow: bool,
    log_s: float,
) -> Point:
    """Run the pump for the collection, while the pressure and the weather are logged and held to their limits."""
    pauses = (test.on_breach or limits.on_breach) == "pause"
    margin_kpa = gauge_kpa * limits.pressure_tolerance_pct / 100
    low, high = gauge_kpa - margin_kpa, gauge_kpa + margin_kpa
    roles = ["pressure", *["flow"] * with_flow, *filter(rig.has, WEATHER[2:] if test.indoors else WEATHER)]
    watch = [Watch("pressure", Text("Pressure", "Pressão"), low, high, "pause" if pauses else "flag", _PRESSURE_MEAN_S)]
    if "wind" in roles:
        watch.append(Watch("wind", Text("Wind", "Vento"), None, wind_limit_mps, "pause" if pauses else "flag"))
    with rig.at_pressure(gauge_kpa, tolerance_pct=limits.pressure_tolerance_pct):
        return rig.collect(
            *roles,
            duration_s=duration_s,
            key=trial.key,
            watch=watch,
            diverted=False,
            log_s=log_s,
            **trial_labels(trial, collectors),
        )


def read_catches(rig: Rig, test: CatchTest, trial: Trial, collectors: Sequence[Collector]) -> list[Point]:
    """Read the collectors, and then the evaporation controls, which have stood as long."""
    if test.read_by == "volume":
        catches = rig.read_collectors(collectors, key=trial.key)
    else:
        # Each size of collector has a tare of its own.
        sizes = [
            [one for one in collectors if one.area_cm2 == area]
            for area in dict.fromkeys(one.area_cm2 for one in collectors)
        ]
        catches = [point for size in sizes for point in rig.read_collectors(size, key=trial.key, by="mass")]
    for number in range(1, test.controls + 1):
        rig.enter(
            Text("Water left in control {number}", "Água restante na testemunha {number}").format(number=number),
            "mL",
            key=(*trial.key, "control", number),
            name="remaining",
            cue=Cue("control", {"volume_ml": test.control_volume_ml, "area_cm2": collectors[0].area_cm2}),
            at_least=0,
            at_most=1.1 * test.control_volume_ml,
        )
    return catches
