"""Solve a lateral for its pressures, flows and uniformity, and find how long it may be."""

from analysis.friction import (
    LAMINAR_BELOW,
    SMOOTH_PIPE_ROUGHNESS_MM,
    ReynoldsLaw,
    hazen_williams_law,
    pipe_law,
    power_law,
    with_laminar_tail,
)
from analysis.lateral import BURSTING_HEAD_M, MOST_EMITTERS, Lateral
from analysis.units import KPA_PER_MCA
from analysis.water import kinematic_viscosity_m2ps
from bench.tools import Tool
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.hydraulics.lateral import LateralDesign, Range, lateral_results
from protocols.layouts.lateral import lateral_sections
from protocols.parameters import REQUIRED, Details, ParameterError, Parameters, integer, quantity, text
from protocols.record import Results
from protocols.wording import Text

_PRESSURES: Details = {"above": 0, "at_most": round(BURSTING_HEAD_M * KPA_PER_MCA / 2, -3)}
_EXPONENTS = (-0.5, 1.5)
_SAME_PIPE = 0.05


class LateralOptions(Parameters):
    k: float | None = quantity(
        "", "", Text("Emitter's K", "K do emissor"), at_least=1e-6, at_most=1e7, help="Of q = K·H^x, in L/h and mca."
    )
    x: float | None = quantity(
        "", "", Text("Emitter's exponent x", "Expoente x do emissor"), at_least=_EXPONENTS[0], at_most=_EXPONENTS[1]
    )
    emitter_run: str = text("", Text("Run of the emitter", "Ensaio do emissor"), help="Gives K, x and CVf.")
    diameter_mm: float | None = quantity("mm", "", Text("Bore", "Diâmetro interno"), at_least=1, at_most=2000)
    pipe_run: str = text(
        "", Text("Run of the pipe", "Ensaio do tubo"), help="Gives the bore, the friction law and the insertion loss."
    )
    spacing_m: float = quantity("m", REQUIRED, Text("Emitter spacing", "Espaçamento"), at_least=0.001, at_most=1000)
    emitters: int | None = integer(
        "",
        Text("Emitters", "Emissores"),
        at_least=1,
        at_most=MOST_EMITTERS,
        help="By default, the most within 10 % of flow variation.",
    )
    end_pressure_kpa: float | None = quantity(
        "kPa", "", Text("Pressure at the last emitter", "Pressão no último emissor"), **_PRESSURES
    )
    inlet_pressure_kpa: float | None = quantity("kPa", "", Text("Inlet pressure", "Pressão na entrada"), **_PRESSURES)
    slope_pct: float = quantity(
        "%",
        "0%",
        Text("Slope", "Declividade"),
        at_least=-100,
        at_most=100,
        help="The ground's rise from the inlet: downhill is negative.",
    )
    cvf_pct: float | None = quantity("%", "", "CVf", at_least=0, at_most=75)
    emitters_per_plant: int = integer("1", Text("Emitters per plant", "Emissores por planta"), at_least=1)
    temperature_c: float = quantity(
        "°C", "20°C", Text("Water temperature", "Temperatura da água"), at_least=0, at_most=60
    )
    roughness_mm: float | None = quantity(
        "mm", "", Text("Roughness", "Rugosidade"), at_least=0, advanced=True, help="By default, that of smooth plastic."
    )
    hazen_williams: float | None = quantity(
        "", "", Text("Hazen-Williams C", "C de Hazen-Williams"), at_least=20, at_most=200, advanced=True
    )
    friction_coefficient: float | None = quantity(
        "", "", Text("a of f = a·Re^b", "a de f = a·Re^b"), at_least=0.001, at_most=100, advanced=True
    )
    friction_exponent: float | None = quantity(
        "", "", Text("b of f = a·Re^b", "b de f = a·Re^b"), at_least=-1, at_most=0.5, advanced=True
    )
    insertion_coefficient: float | None = quantity(
        "",
        "",
        Text("m of the insertion loss K = m·Re^z", "m da perda localizada K = m·Re^z"),
        at_least=0,
        at_most=1e6,
        advanced=True,
        help="By itself, a constant K.",
    )
    insertion_exponent: float | None = quantity(
        "", "", Text("z of K = m·Re^z", "z de K = m·Re^z"), at_least=-2, at_most=1, advanced=True
    )

    def check(self) -> None:
        if (self.end_pressure_kpa is None) == (self.inlet_pressure_kpa is None):
            raise ParameterError("end_pressure", "Give either the end pressure or the inlet pressure, and only one.")
        for name, value in (("k", self.k), ("x", self.x)):
            if (value is None) != bool(self.emitter_run):
                raise ParameterError(name, "Give the emitter's law either as both k and x, or as an emitter run.")
        if self.diameter_mm is None and not self.pipe_run:
            raise ParameterError("diameter", "Give the pipe's bore, or a run of pipe-head-loss.")
        if (self.friction_coefficient is None) != (self.friction_exponent is None):
            raise ParameterError("friction_coefficient", "Give the friction law's coefficient and exponent together.")
        if self.insertion_exponent is not None and self.insertion_coefficient is None:
            raise ParameterError("insertion_coefficient", "The insertion loss has an exponent, so it needs this too.")
        laws = (self.pipe_run or None, self.roughness_mm, self.hazen_williams, self.friction_coefficient)
        if sum(law is not None for law in laws) > 1:
            raise ParameterError("pipe_run", "Give one friction law: a run, a roughness, a C, or a power law.")
        if (self.roughness_mm or 0) > 0.05 * (self.diameter_mm or 0):
            raise ParameterError("roughness", "It is over 5 % of the bore, beyond Colebrook's law. Check its unit.")


def compute(inputs: Inputs, options: LateralOptions) -> Results:
    k, x, cvf_pct, emitter_range = _emitter(inputs, options)
    pipe = _pipe(inputs, options.pipe_run) if options.pipe_run else {}
    diameter_mm = options.diameter_mm or pipe["diameter_mm"]
    viscosity = kinematic_viscosity_m2ps(options.temperature_c)
    friction = _friction(options, pipe.get("friction_law"), diameter_mm, viscosity)
    insertion, insertion_range = _insertion(options, pipe)
    line = Lateral(k, x, diameter_mm, options.spacing_m, friction, viscosity, insertion, options.slope_pct / 100)
    design = LateralDesign(
        line,
        options.inlet_pressure_kpa or options.end_pressure_kpa or 0,
        from_inlet=options.inlet_pressure_kpa is not None,
        emitters=options.emitters,
        cvf_pct=cvf_pct if options.cvf_pct is None else options.cvf_pct,
        emitters_per_plant=options.emitters_per_plant,
        emitter_range_kpa=emitter_range,
        friction_range=pipe["friction_law"]["reynolds_range"] if pipe else None,
        insertion_range=insertion_range,
    )
    results = lateral_results(design)
    if insertion_range and abs(diameter_mm / pipe["diameter_mm"] - 1) > _SAME_PIPE:
        warn(results, _OTHER_BORE.format(measured=pipe["diameter_mm"]))
    if pipe and insertion is None and any(series["emitter"] is not None for series in pipe["series"]):
        warn(results, _NO_INSERTION_LAW)
    return results


def _emitter(inputs: Inputs, options: LateralOptions) -> tuple[float, float, float | None, Range | None]:
    """K and x, then CVf and the pressures measured, which only a run knows."""
    if options.k is not None and options.x is not None:
        return options.k, options.x, None, None
    _, results = inputs.run(options.emitter_run)
    if results.get("k_lph_mca") is None or not _EXPONENTS[0] <= results["x"] <= _EXPONENTS[1]:
        reason = "has no usable discharge curve. Choose a run of one emitter or nozzle size, at several pressures."
        raise ParameterError("emitter_run", f"{options.emitter_run} {reason}")
    pressures = [point["pressure_kpa"] for point in results["points"]]
    return results["k_lph_mca"], results["x"], results["cvf_pct"], (min(pressures), max(pressures))


def _pipe(inputs: Inputs, run: str) -> Results:
    _, results = inputs.run(run)
    if not results.get("friction_law"):
        raise ParameterError(
            "pipe_run", f"{run} has no friction law. Choose a run of pipe-head-loss in turbulent flow."
        )
    if not -1 <= results["friction_law"]["exponent"] <= 0.5:
        raise ParameterError("pipe_run", f"The friction law of {run} is not one that a pipe can have. Repeat the test.")
    return results


def _friction(options: LateralOptions, measured: Results | None, diameter_mm: float, viscosity: float) -> ReynoldsLaw:
    if measured:
        return with_laminar_tail(power_law(measured["coefficient"], measured["exponent"]))
    if options.hazen_williams:
        return hazen_williams_law(options.hazen_williams, diameter_mm, viscosity)
    if options.friction_coefficient and options.friction_exponent is not None:
        return with_laminar_tail(power_law(options.friction_coefficient, options.friction_exponent))
    return pipe_law(diameter_mm, SMOOTH_PIPE_ROUGHNESS_MM if options.roughness_mm is None else options.roughness_mm)


def _insertion(options: LateralOptions, pipe: Results) -> tuple[ReynoldsLaw | None, Range | None]:
    if options.insertion_coefficient is not None:
        law, measured = power_law(options.insertion_coefficient, options.insertion_exponent or 0), None
    elif fitted := next((one["law"] for one in pipe.get("insertion", ())), None):
        law, measured = power_law(fitted["coefficient"], fitted["exponent"]), fitted["reynolds_range"]
    else:
        return None, None
    # A law fitted in turbulent flow would grow without bound in the laminar tail, so there it is held.
    return (lambda reynolds: law(max(reynolds, LAMINAR_BELOW))), measured


_OTHER_BORE = Text(
    "The insertion loss was measured in a {measured:.2f} mm pipe, and differs greatly in another bore.",
    "A perda localizada foi medida em tubo de {measured:.2f} mm, e varia muito em outro diâmetro.",
)
_NO_INSERTION_LAW = Text(
    "The pipe's run gave no law for the insertion loss, so none is counted.",
    "O ensaio do tubo não forneceu equação para a perda localizada, e ela não foi considerada.",
)

TOOL = Tool(
    __doc__,
    LateralOptions,
    compute,
    lateral_sections,
    run_parameters=(("emitter_run", ("emitter", "nozzle")), ("pipe_run", ("head_loss",))),
)
