"""Pressure gauges against a dead-weight tester or a reference gauge."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from protocols import Cue, ParameterError, Rig, Text, choice, integer, protocol, quantities, quantity, text
from protocols.metrology.calibration_parameters import (
    NO_TRACEABILITY,
    CalibrationTest,
    named_channels,
    note_the_room,
    refuse_failed_reference,
)
from protocols.standards.dkd_r_6_1 import DkdR61

CONNECT = {
    "dead-weight": Text(
        "Connect {gauges} to the dead-weight tester, and bleed the lines.",
        "Conecte {gauges} à balança de peso morto e purgue as linhas.",
    ),
    "reference-gauge": Text(
        "Connect {gauges} and the reference gauge to the manifold, bleed the lines, and open the bypass a little.",
        "Conecte {gauges} e o manômetro de referência ao coletor, purgue as linhas e abra um pouco o desvio.",
    ),
}
LOAD = Text(
    "Load the tester to {pressure:g} kPa, without passing it, and spin the weights.",
    "Carregue a balança até {pressure:g} kPa, sem ultrapassar, e gire os pesos.",
)
VENT = Text("Take off the load and open the vent.", "Retire a carga e abra o respiro.")
SETTLING = Text("Letting the gauges settle", "Aguardando a estabilização dos manômetros")
TOO_FEW_POINTS = Text(
    "Sequence {sequence} takes {needed} points, counting zero; this run has {count}.",
    "A sequência {sequence} exige {needed} pontos, contando o zero; este ensaio tem {count}.",
)
SERIES = {"A": 4, "B": 3, "C": 2}


class GaugeCalibration(CalibrationTest):
    gauges: str = text(
        "",
        Text("Gauges", "Manômetros"),
        help="Channels, parted by commas. By default the role gauges, or else pressure and check_pressure.",
    )
    method: str = choice(tuple(CONNECT), "dead-weight", Text("Method", "Método"))
    sequence: str = choice(
        (*SERIES, "three-cycle"),
        "B",
        Text("Sequence", "Sequência"),
        help="A: up and down twice. B: up, down, up. C: up, down. three-cycle: up and down, `repetitions` times.",
    )
    pressures_kpa: list[float] = quantities(
        "kPa", "40kPa:320kPa:40kPa", Text("Pressures", "Pressões"), at_least=0, help="Zero is always measured too."
    )
    repetitions: int = integer(
        "3", Text("Cycles of the three-cycle check", "Ciclos da verificação em três ciclos"), at_least=1, at_most=20
    )
    duration_s: float = quantity("s", "5 s", Text("Reading time", "Tempo de leitura"), above=0)
    tolerance_pct: float = quantity(
        "%", "0.5 %", Text("Tolerance, of the highest pressure", "Tolerância, da maior pressão"), above=0
    )
    reference_uncertainty_pct: float = quantity(
        "%",
        "0.05 %",
        Text("Tester's uncertainty (k = 2)", "Incerteza da balança de peso morto (k = 2)"),
        above=0,
        help="From its certificate. A reference gauge's comes from the calibration log.",
    )
    height_m: float = quantity(
        "m",
        "0 m",
        Text("Gauges above the reference", "Altura dos manômetros sobre a referência"),
        at_least=-10,
        at_most=10,
    )
    gravity_mps2: float | None = quantity(
        "m/s²",
        "",
        Text("Local gravity", "Gravidade local"),
        at_least=9.75,
        at_most=9.84,
        help="By default the config's.",
    )
    marked_gravity_mps2: float = quantity(
        "m/s²",
        "9.80665 m/s²",
        Text("Gravity that the weights are marked for", "Gravidade para a qual os pesos são marcados"),
        at_least=9.75,
        at_most=9.84,
        advanced=True,
    )
    fluid_density_kgm3: float = quantity(
        "kg/m³", "998 kg/m³", Text("Density of the fluid", "Massa específica do fluido"), above=0, advanced=True
    )

    def check(self) -> None:
        if not any(self.pressures_kpa):
            raise ParameterError("pressures", "Give at least one pressure above zero.")

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        on_tester = dict.fromkeys(("reference_uncertainty", "marked_gravity"), self.method == "dead-weight")
        return super().applies(roles) | on_tester | {"repetitions": self.sequence not in SERIES}


@protocol(
    "gauge-calibration",
    Text("Calibration of pressure gauges", "Calibração de manômetros"),
    standards=[DkdR61],
    evaluation="gauge_calibration",
)
def run(rig: Rig, test: GaugeCalibration) -> None:
    """Calibrate or check one or more gauges, in rising and falling series. The result goes into the log."""
    limits, gauges, pressures = rig.limits(DkdR61), gauges_of(rig, test), sorted({0.0, *test.pressures_kpa})
    by_sequence = limits.values()
    if len(pressures) < (needed := by_sequence.get(f"points_{test.sequence.lower()}", 0)):
        rig.deviation(TOO_FEW_POINTS.format(sequence=test.sequence, needed=needed, count=len(pressures)))
    if test.method == "reference-gauge":
        refuse_failed_reference(rig, "reference_pressure")
    elif not test.reference:
        rig.deviation(NO_TRACEABILITY, code="calibration")
    connect(rig, test, gauges)
    note_the_room(rig)

    for preload in range(1, by_sequence.get(f"preloads_{test.sequence.lower()}", 0) + 1):
        for pressure in (pressures[-1], 0.0):
            with applied(rig, test, pressure):
                rig.wait(limits.hold_s, SETTLING, key=("preload", preload, pressure))

    read = gauges if test.method == "dead-weight" else [*gauges, "reference_pressure"]
    for series in range(1, SERIES.get(test.sequence, 2 * test.repetitions) + 1):
        for pressure in pressures if series % 2 else reversed(pressures):
            with applied(rig, test, pressure):
                rig.wait(limits.hold_s, SETTLING, key=("hold", series, pressure))
                labels = {"series": series, "nominal_kpa": pressure, "calibrating": gauges}
                rig.measure(*read, duration_s=test.duration_s, key=(f"M{series}", pressure), **labels)


def gauges_of(rig: Rig, test: GaugeCalibration) -> list[str]:
    on_bench = [*rig.channels("pressure"), *rig.channels("check_pressure")]
    chosen = named_channels(rig, "gauges", test.gauges, "kPa", [*rig.channels("gauges"), *on_bench])
    gauges = chosen or rig.channels("gauges") or on_bench
    reference = rig.channels("reference_pressure") if test.method == "reference-gauge" else []
    if not (names := list(dict.fromkeys(gauge.name for gauge in gauges if gauge not in reference))):
        raise ParameterError(
            "gauges", "There is no gauge to calibrate but the reference. Name one, or set roles.gauges."
        )
    for gauge in gauges:
        if gauge.highest is not None and max(test.pressures_kpa) > gauge.highest:
            raise ParameterError("pressures", f"{gauge.name} reads only up to {gauge.highest:g} kPa. Stay below that.")
    return names


def connect(rig: Rig, test: GaugeCalibration, gauges: list[str]) -> None:
    instruction = CONNECT[test.method].format(gauges=", ".join(gauges))
    if test.method == "dead-weight":
        twin = {name: test.values()[name] for name in ("gravity", "marked_gravity", "height", "fluid_density")}
        rig.mount("dead-weight tester", instruction, kind="dead_weight", **twin)
    else:
        rig.mount("manifold", instruction, kind="bypass", pressure_kpa=max(test.pressures_kpa))


@contextmanager
def applied(rig: Rig, test: GaugeCalibration, pressure: float) -> Iterator[None]:
    if test.method == "dead-weight":
        instruction = LOAD.format(pressure=pressure) if pressure else VENT
        rig.ask(instruction, cue=Cue("load", {"pressure_kpa": pressure}), by_hand=True)
        yield
    elif pressure:
        with rig.at_pressure(pressure):
            yield
    else:
        rig.stop_pump()
        yield
