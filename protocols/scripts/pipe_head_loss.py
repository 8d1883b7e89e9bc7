"""Head loss in a pipe, bare and then with sealed emitters."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager

from analysis.collectors import collected_flow_lph
from analysis.friction import smooth_pipe_gradient
from analysis.head_loss import mercury_head_m
from analysis.orifice import velocity_mps
from analysis.water import DEFAULT_TEMPERATURE_C, kinematic_viscosity_m2ps
from protocols import Collector, Cue, ParameterError, Parameters, Rig, Text, protocol
from protocols.parameters import choice, flag, integer, quantities, quantity, text
from protocols.record import Key

UPRIGHT_DEG = 90.0
# Emitters and a rough wall make the column longer than a smooth bare pipe would.
_USABLE_SCALE = 0.8
_COMING_TO_REST_S = 20.0
_GAUGES = {"differential": ("differential_pressure",), "two-gauges": ("pressure", "outlet_pressure"), "mercury": ()}


class HeadLossTest(Parameters):
    flows_lph: list[float] = quantities("L/h", "500L/h:1750L/h:250L/h", Text("Flows", "Vazões"), above=0)
    pressures_kpa: list[float] | None = quantities(
        "kPa", "", Text("Inlet pressures", "Pressões na entrada"), above=0, help="Stepped in place of the flows."
    )
    repetitions: int = integer("2", Text("Repetitions", "Repetições"), at_least=1, at_most=100)
    duration_s: float = quantity("s", "15s", Text("Time at each point", "Tempo em cada ponto"), above=0)
    diameter_mm: float = quantity(
        "mm", "16mm", Text("Stated bore", "Diâmetro interno declarado"), at_least=1, at_most=2000
    )
    length_m: float = quantity("m", "30m", Text("Length between the taps", "Comprimento entre as tomadas"), above=0)
    emitters: int = integer(
        "10", Text("Sealed emitters", "Emissores vedados"), at_least=0, help="With 0, only the bare pipe is tested."
    )
    emitter: str = text("", Text("Emitter model", "Modelo do emissor"))
    loss_by: str = choice(
        ("auto", *_GAUGES),
        "auto",
        Text("Loss read by", "Leitura da perda por"),
        help="auto takes the first of these that the bench has.",
    )
    flow_by: str = choice(
        ("meter", "vessel"),
        "meter",
        Text("Flow read by", "Leitura da vazão por"),
        help="A vessel is filled for the duration. It needs pressures to step.",
    )
    bore_samples: int = integer(
        "3",
        Text("Samples weighed for the bore", "Amostras pesadas para o diâmetro"),
        at_least=0,
        at_most=100,
        help="With 0, the stated bore is used.",
    )
    sample_length_mm: float = quantity(
        "mm", "200mm", Text("Length of a sample", "Comprimento da amostra"), above=0, advanced=True
    )
    bore_uncertainty_mm: float = quantity(
        "mm",
        "0.1mm",
        Text("Standard uncertainty of the stated bore", "Incerteza padrão do diâmetro declarado"),
        at_least=0,
        advanced=True,
    )
    zero: bool = flag("yes", Text("Read the gauges' zero", "Ler o zero dos manômetros"), advanced=True)
    incline_deg: float = quantity(
        "°",
        "30°",
        Text("Mercury column's angle to the horizontal", "Ângulo da coluna de mercúrio com a horizontal"),
        above=0,
        at_most=UPRIGHT_DEG,
        advanced=True,
    )
    scale_length_mm: float = quantity(
        "mm",
        "2000mm",
        Text("Length of the mercury scale", "Comprimento da escala de mercúrio"),
        above=0,
        advanced=True,
        help="A loss that would run off it is read upright.",
    )

    def check(self) -> None:
        if self.flow_by == "vessel" and not self.pressures_kpa:
            raise ParameterError("pressures", "With no meter the flow cannot be held. Give the pressures to step.")

    def gauges(self, has: Callable[[str], bool]) -> tuple[str, ...]:
        """The roles that read the loss: none for a mercury column."""
        if self.loss_by != "auto":
            return _GAUGES[self.loss_by]
        return next(roles for roles in _GAUGES.values() if all(map(has, roles)))

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        by_mercury = not self.gauges(roles.__contains__)
        return {
            "flows": not self.pressures_kpa,
            "emitter": self.emitters > 0,
            "sample_length": self.bore_samples > 0,
            "bore_uncertainty": self.bore_samples == 0,
            "zero": not by_mercury,
            "incline": by_mercury,
            "scale_length": by_mercury,
        }


@protocol("pipe-head-loss", Text("Head loss in a pipe", "Perda de carga em tubo"), evaluation="head_loss")
def run(rig: Rig, test: HeadLossTest) -> None:
    """Steps the flow through a pipe, bare and then with sealed emitters, for its friction law and their loss."""
    pipe = {"diameter_mm": test.diameter_mm, "length_m": test.length_m}
    rig.mount("bare pipe", _LAY_THE_PIPE.format(length=test.length_m), kind="pipe", **pipe)
    _weigh_samples(rig, test)
    _measure_losses(rig, test, "bare")
    if test.emitters:
        instruction = _FIT_THE_EMITTERS.format(count=test.emitters, spacing=test.length_m / test.emitters)
        rig.mount("pipe with emitters", instruction, emitters=test.emitters, kind="pipe", **pipe)
        _measure_losses(rig, test, "sealed")


def _weigh_samples(rig: Rig, test: HeadLossTest) -> None:
    for sample in range(1, test.bore_samples + 1):
        for state, question in _WEIGHINGS.items():
            rig.enter(
                question.format(sample=sample, length=test.sample_length_mm),
                "g",
                key=("sample", sample, state),
                name="mass",
                cue=Cue("weigh-sample", {"sample": sample, "state": state, "length_mm": test.sample_length_mm}),
                at_least=0,
            )


def _measure_losses(rig: Rig, test: HeadLossTest, series: str) -> None:
    gauges = test.gauges(rig.has)
    if gauges and test.zero:
        rig.wait(
            _COMING_TO_REST_S,
            Text("Letting the water come to rest", "Aguardando o repouso da água"),
            key=(series, "rest"),
        )
        rig.measure(*gauges, duration_s=test.duration_s, key=(series, "zero"))
    for step, held in _set_points(rig, test):
        with held:
            for repetition in range(1, test.repetitions + 1):
                key = (series, step, repetition)
                flow_lph = _measure_point(rig, test, gauges, key)
                if not gauges:
                    _read_mercury(rig, test, flow_lph, key)


def _set_points(rig: Rig, test: HeadLossTest) -> Iterator[tuple[float, AbstractContextManager[None]]]:
    if test.pressures_kpa:
        return ((pressure, rig.at_pressure(pressure)) for pressure in test.pressures_kpa)
    return ((flow, rig.at_flow(flow)) for flow in test.flows_lph)


def _measure_point(rig: Rig, test: HeadLossTest, gauges: tuple[str, ...], key: Key) -> float | None:
    """Gives the flow, unless the point was skipped."""
    if test.flow_by == "meter":
        return rig.measure("flow", *gauges, duration_s=test.duration_s, key=key).value("flow")
    seconds = rig.collect(*gauges, duration_s=test.duration_s, key=key).value("time")
    volume_ml = rig.read_collectors([Collector("vessel")], key=key)[0].value("volume")
    return collected_flow_lph(volume_ml, seconds) if volume_ml and seconds else None


def _read_mercury(rig: Rig, test: HeadLossTest, flow_lph: float | None, key: Key) -> None:
    reach_m = mercury_head_m(_USABLE_SCALE * test.scale_length_mm, test.incline_deg, DEFAULT_TEMPERATURE_C)
    incline_deg = UPRIGHT_DEG if flow_lph and _expected_loss_m(test, flow_lph) > reach_m else test.incline_deg
    rig.enter(
        _READ_UPRIGHT if incline_deg == UPRIGHT_DEG else _READ_INCLINED.format(angle=incline_deg),
        "mm",
        key=(*key, "mercury"),
        name="column",
        cue=Cue("read-mercury", {"incline_deg": incline_deg}),
        at_least=0,
        incline_deg=incline_deg,
    )


def _expected_loss_m(test: HeadLossTest, flow_lph: float) -> float:
    velocity, viscosity = velocity_mps(abs(flow_lph), test.diameter_mm), kinematic_viscosity_m2ps(DEFAULT_TEMPERATURE_C)
    return test.length_m * smooth_pipe_gradient(velocity, test.diameter_mm, viscosity)


_LAY_THE_PIPE = Text(
    "Lay the bare pipe straight and level, with {length:g} m between the pressure taps. "
    "Fill it, bleed the gauge lines and leave the outlet open.",
    "Estenda o tubo sem emissores, reto e em nível, com {length:g} m entre as tomadas de pressão. "
    "Encha-o, purgue as mangueiras dos manômetros e deixe a saída aberta.",
)
_FIT_THE_EMITTERS = Text(
    "Fit {count} sealed emitters between the taps, {spacing:.3g} m apart. Check that none leaks, and bleed the lines.",
    "Instale {count} emissores vedados entre as tomadas, a cada {spacing:.3g} m. "
    "Verifique se nenhum vaza e purgue as mangueiras.",
)
_WEIGHINGS = {
    "dry": Text(
        "Cut sample {sample} of the pipe to {length:g} mm and plug one end. What does it weigh dry?",
        "Corte a amostra {sample} do tubo com {length:g} mm e vede uma ponta. Qual é a massa dela seca?",
    ),
    "full": Text(
        "Fill sample {sample} to the brim with distilled water. What does it weigh now?",
        "Encha a amostra {sample} até a borda com água destilada. Qual é a massa dela agora?",
    ),
}
_READ_INCLINED = Text(
    "With the mercury column INCLINED at {angle:g}°, how far apart are the menisci, along the tubes?",
    "Com a coluna de mercúrio INCLINADA a {angle:g}°, qual é a distância entre os meniscos, ao longo dos tubos?",
)
_READ_UPRIGHT = Text(
    "With the mercury column UPRIGHT, how far apart are the menisci?",
    "Com a coluna de mercúrio NA VERTICAL, qual é a distância entre os meniscos?",
)
