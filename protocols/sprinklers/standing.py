"""The steps for a sprinkler that stands still: Pitot tube, timed vessel, collection and rotation."""

from collections.abc import Sequence

from analysis.sprinklers.timing import rotation_rpm
from protocols.rig import Collector, Cue, Rig
from protocols.sprinklers.parameters import SprinklerTest, Trial
from protocols.sprinklers.procedure import fill_controls, mount, water
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text

SECTOR_DEG = 45
# A Pitot reading further off than this is a slip or a blocked tube, and no ground for raising the pressure.
_MOST_TRIM = 1.25
_PITOT = Text(
    "Pressure on the Pitot tube, in the main nozzle's jet", "Pressão no tubo de Pitot, no jato do bocal principal"
)
_FILLING = Text(
    "Time for the {bore:g} mm nozzle to fill {volume:g} L, filling {number}",
    "Tempo para o bocal de {bore:g} mm encher {volume:g} L, enchimento {number}",
)
_TIME_SECTORS = Text(
    "While it runs, time each 45° sector clockwise from north, {count} time(s), and note the times down",
    "Durante o ensaio, cronometre cada setor de 45°, do norte no sentido horário, {count} vez(es), e anote os tempos",
)
_TURNS = Text("{turns} full turns", "{turns} voltas completas")
_SWEEPS = Text("{turns} sweeps there and back", "{turns} varreduras de ida e volta")


def check_duration(rig: Rig, test: SprinklerTest, limits: Iso15886Part3) -> None:
    if test.duration_s < limits.usual_duration_s:
        short = Text(
            "The collection lasts {given:.3g} min; {usual:.3g} min is usual.",
            "A coleta dura {given:.3g} min; o usual são {usual:.3g} min.",
        )
        rig.note(short.format(given=test.duration_s / 60, usual=limits.usual_duration_s / 60))


def sprinkle(
    rig: Rig,
    test: SprinklerTest,
    trial: Trial,
    collectors: Sequence[Collector],
    wind_limit_mps: float,
    sector_deg: float = 360,
    sector_timings: int = 0,
) -> None:
    """Mount the sprinkler, set its pressure, measure its flow, and water the collectors."""
    limits = rig.limits(Iso15886Part3)
    flow_by = test.flow_measured_by(rig.has("flow"))
    mount(rig, test, trial, "sprinkler", spreaders_mm=test.spreaders_mm or [], sector_deg=sector_deg)
    gauge_kpa = _set_by_pitot(rig, trial, limits) if test.pressure_by == "pitot" else trial.pressure_kpa
    if flow_by == "vessel":
        with rig.at_pressure(gauge_kpa, tolerance_pct=limits.pressure_tolerance_pct):
            _time_vessel(rig, test, trial)
    fill_controls(rig, test)
    if test.timings:
        stopwatch = Text(
            "While it runs, time {turns}, {count} time(s), and note the times down",
            "Durante o ensaio, cronometre {turns}, {count} vez(es), e anote os tempos",
        )
        rig.ask(stopwatch.format(turns=_turns(test, sector_deg), count=test.timings))
    if sector_timings:
        rig.ask(_TIME_SECTORS.format(count=sector_timings))
    water(
        rig,
        test,
        trial,
        collectors,
        limits,
        gauge_kpa=gauge_kpa,
        duration_s=test.duration_s,
        wind_limit_mps=wind_limit_mps,
        with_flow=flow_by == "meter",
        log_s=limits.log_interval_s,
    )


def setup_key(trial: Trial) -> tuple[str, float, str]:
    """What is measured before a collection is kept apart from it, and so stands if the collection is redone."""
    return trial.specimen, trial.pressure_kpa, f"before {trial.repetition}"


def _set_by_pitot(rig: Rig, trial: Trial, limits: Iso15886Part3) -> float:
    """The pressure to hold at the gauge, so that the Pitot tube reads the test pressure."""

    def read(gauge_kpa: float, number: int) -> float | None:
        with rig.at_pressure(gauge_kpa, tolerance_pct=limits.pressure_tolerance_pct):
            key = (*setup_key(trial), "pitot", number)
            return rig.enter(_PITOT, "kPa", key=key, name="pitot", cue=Cue("pitot"), at_least=0).value("pitot")

    first_kpa = read(trial.pressure_kpa, 1)
    if not first_kpa or not 1 / _MOST_TRIM < trial.pressure_kpa / first_kpa < _MOST_TRIM:
        return trial.pressure_kpa
    gauge_kpa = round(trial.pressure_kpa**2 / first_kpa, 2)
    read(gauge_kpa, 2)
    return gauge_kpa


def _time_vessel(rig: Rig, test: SprinklerTest, trial: Trial) -> None:
    for nozzle, bore_mm in enumerate([trial.diameter_mm, *(test.spreaders_mm or [])], 1):
        for number in range(1, test.fillings + 1):
            rig.enter(
                _FILLING.format(bore=bore_mm, volume=test.vessel_l, number=number),
                "s",
                key=(*setup_key(trial), "vessel", nozzle, number),
                name="filling",
                cue=Cue("filling", {"nozzle": nozzle, "volume_l": test.vessel_l}),
                at_least=0.5,
                nozzle=nozzle,
                bore_mm=bore_mm,
            )


def _turns(test: SprinklerTest, sector_deg: float) -> Text:
    return (_TURNS if sector_deg == 360 else _SWEEPS).format(turns=test.turns)


def enter_rotation(rig: Rig, test: SprinklerTest, trial: Trial, sector_deg: float = 360) -> None:
    """Take down the timed turns, and see that the jet passed over each collector often enough."""
    angle_deg = test.turns * (360 if sector_deg == 360 else 2 * sector_deg)
    question = Text("Time of {turns}, timing {number}", "Tempo de {turns}, cronometragem {number}")
    timed = [
        rig.enter(
            question.format(turns=_turns(test, sector_deg), number=number),
            "s",
            key=(*trial.key, "rotation", number),
            name="rotation",
            cue=Cue("rotation", {"angle_deg": angle_deg}),
            at_least=0.1,
            angle_deg=angle_deg,
        ).value("rotation")
        for number in range(1, test.timings + 1)
    ]
    if seconds := [each for each in timed if each]:
        passes = rotation_rpm(seconds, angle_deg) * test.duration_s / 60 * 360 / sector_deg
        if passes < (least := rig.limits(Iso15886Part3).passes):
            few = Text(
                "At {pressure:g} kPa the jet's passes over each collector were about {passes}; {least} are required.",
                "A {pressure:g} kPa as passagens do jato por coletor foram cerca de {passes}; exigem-se {least}.",
            )
            rig.deviation(few.format(pressure=trial.pressure_kpa, passes=int(passes), least=least))


def enter_sector_times(rig: Rig, trial: Trial, timings: int) -> None:
    question = Text(
        "Time from {start}° to {end}°, timing {number}", "Tempo de {start}° a {end}°, cronometragem {number}"
    )
    for start_deg in range(0, 360, SECTOR_DEG):
        for number in range(1, timings + 1):
            rig.enter(
                question.format(start=start_deg, end=start_deg + SECTOR_DEG, number=number),
                "s",
                key=(*trial.key, "sector", start_deg, number),
                name="sector_time",
                cue=Cue("rotation", {"angle_deg": SECTOR_DEG, "start_deg": start_deg}),
                at_least=0.01,
                start_deg=start_deg,
            )
