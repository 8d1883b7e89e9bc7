"""Choose a nozzle for each outlet of a centre pivot, and see how evenly it waters."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from analysis.grouping import grouped
from analysis.nozzle_family import CdCurve, curve_at_pressure
from analysis.pivot_package import Pivot, even_outlets_m, spray_diameter_m
from analysis.uniformity import Floats
from bench.tools import Tool
from bench.tools.columns import checked
from bench.tools.inputs import Inputs, run_names
from bench.tools.nozzle_files import read_bores, trials_of_file, trials_of_runs
from protocols.cautions import warn
from protocols.hydraulics.nozzle_family import bore_summary, family_results
from protocols.hydraulics.pivot import Catalogue, pivot_results
from protocols.layouts.pivot_package import nozzle_chart, pivot_sections
from protocols.parameters import REQUIRED, FileColumn, ParameterError, Parameters, quantities, quantity, text
from protocols.record import Results
from protocols.wording import Text

_MOST_OUTLETS = 2000
_SAME_PRESSURE = 1.02


class PivotOptions(Parameters):
    radius_m: float = quantity("m", REQUIRED, Text("Irrigated radius", "Raio irrigado"), at_least=1, at_most=5000)
    flow_lph: float = quantity("L/h", REQUIRED, Text("Design flow", "Vazão de projeto"), at_least=1, at_most=1e9)
    pressure_kpa: float = quantity(
        "kPa", REQUIRED, Text("Regulated pressure", "Pressão regulada"), at_least=1, at_most=5000
    )
    spacing_m: float = quantity("m", "2.5m", Text("Outlet spacing", "Espaçamento das saídas"), above=0)
    outlets: str = text(
        "", Text("File of outlets", "Arquivo das saídas"), help="The radius of each, in place of an even spacing."
    )
    study: str = text(
        "",
        Text("Nozzle study", "Estudo dos bocais"),
        help="Runs (R1,R2) or a file, as for analyze nozzles. It gives the sizes and Cd(D).",
    )
    catalogue: str = text("", Text("File of bores", "Arquivo de diâmetros"), help="The nozzles to choose from.")
    bores_mm: list[float] | None = quantities(
        "mm", "", Text("Bores", "Diâmetros"), at_least=0.1, at_most=100, help="The nozzles to choose from, as a list."
    )
    maker: str = text("", Text("Maker", "Fabricante"), help="Where the study or the catalogue has several.")
    cd: float | None = quantity(
        "",
        "",
        Text("Mean Cd", "Cd médio"),
        at_least=0.5,
        at_most=1,
        help="By default, the mean of Cd(D) over the sizes.",
    )
    cd_a: float | None = quantity("", "", Text("a of Cd = a·D² + b·D + c", "a de Cd = a·D² + b·D + c"), help="D in mm.")
    cd_b: float | None = quantity("", "", Text("b of Cd(D)", "b de Cd(D)"))
    cd_c: float | None = quantity("", "", Text("c of Cd(D)", "c de Cd(D)"))
    wetted_diameter_m: float | None = quantity(
        "m",
        "",
        Text("Wetted diameter of a spray", "Diâmetro molhado de um emissor"),
        at_least=0.1,
        at_most=500,
        help="By default, that of a fixed-plate spray.",
    )
    turn_h: float = quantity("h", "21h", Text("Time of one turn", "Tempo de uma volta"), above=0, at_most=1000)
    chart: str = text(
        "", Text("Save the nozzle chart as", "Salvar o mapa de bocais como"), help="A .csv or .xlsx file."
    )

    def check(self) -> None:
        terms = sum(term is not None for term in (self.cd_a, self.cd_b, self.cd_c))
        if terms not in (0, 3) or (terms and self.study):
            raise ParameterError("cd_a", "Give Cd(D) either as all of a, b and c, or as a study.")
        if not (terms or self.study or self.cd):
            raise ParameterError("study", "Give the nozzles' Cd: a study, the three terms of Cd(D), or a mean Cd.")
        if (self.catalogue and self.bores_mm) or not (self.study or self.catalogue or self.bores_mm):
            raise ParameterError("bores", "Give the nozzles to choose from once: a study, a catalogue or a list.")
        if not self.outlets and not 2 <= self.radius_m / self.spacing_m <= _MOST_OUTLETS:
            raise ParameterError("spacing", f"A pivot has from 2 to {_MOST_OUTLETS} outlets. Check it and the radius.")


def compute(inputs: Inputs, options: PivotOptions) -> Results:
    doubts: list[Text] = []
    pivot = Pivot(_outlets_m(inputs, options), options.radius_m, options.flow_lph)
    catalogue = _catalogue(inputs, options, doubts)
    wetted_m = options.wetted_diameter_m or spray_diameter_m(options.pressure_kpa)
    if options.wetted_diameter_m is None:
        doubts.append(_SPRAY_ASSUMED.format(diameter=wetted_m))
    results = warn(pivot_results(pivot, catalogue, options.pressure_kpa, options.turn_h, wetted_m), *doubts)
    if options.chart:
        inputs.write_table(Path(options.chart), nozzle_chart(results))
    return results


def _outlets_m(inputs: Inputs, options: PivotOptions) -> Floats:
    if not options.outlets:
        return even_outlets_m(options.radius_m, options.spacing_m)
    table = inputs.table([FileColumn("radius", "m")], path=options.outlets)
    radii = np.array(checked(table, "radius", within=(0.01, options.radius_m), complete=True), dtype=float)
    if not 2 <= len(set(radii)) == len(radii) <= _MOST_OUTLETS:
        raise ParameterError("outlets", f"It must list from 2 to {_MOST_OUTLETS} outlets, each at a radius of its own.")
    return np.sort(radii)


def _catalogue(inputs: Inputs, options: PivotOptions, doubts: list[Text]) -> Catalogue:
    sizes, measured_mm = [], None
    if options.study:
        study = _study(inputs, options, doubts)
        sizes = study["sizes"]
        curve, measured_mm = _measured_curve(study["curves"], options.pressure_kpa, doubts)
    else:
        curve = CdCurve(
            options.cd_a or 0, options.cd_b or 0, (options.cd if options.cd_c is None else options.cd_c) or 0
        )
    if options.catalogue:
        listed = list(read_bores(inputs, options.catalogue))
        maker = _chosen_maker([nozzle.maker for nozzle in listed], options.maker, options.catalogue)
        named = grouped(
            (one for one in listed if one.maker == maker), lambda one: one.size or one.nominal_mm or one.label
        )
        sizes = [bore_summary(size) for size in named.values()]
    elif options.bores_mm:
        sizes = [{"size": f"{bore_mm:g} mm", "diameter_mm": bore_mm} for bore_mm in options.bores_mm]
    bores_mm = np.array([size["diameter_mm"] for size in sizes])
    return Catalogue([_name(size) for size in sizes], bores_mm, curve, options.cd, measured_mm)


def _name(size: Results) -> str:
    """What the nozzle is ordered as."""
    name: str = size["size"] or (size["nominal_mm"] and f"{size['nominal_mm']:g} mm") or size["label"]
    return name or f"{size['diameter_mm']:.2f} mm"


def _chosen_maker(makers: Sequence[str], wanted: str, source: str) -> str:
    known = list(dict.fromkeys(makers))
    fitting = [maker for maker in known if not wanted or known == [""] or maker.casefold() == wanted.casefold()]
    if len(fitting) != 1:
        raise ParameterError("maker", f"{source} has nozzles by {', '.join(known)}. Choose one of them.")
    return fitting[0]


def _study(inputs: Inputs, options: PivotOptions, doubts: list[Text]) -> Results:
    names = run_names(options.study)
    if names and all(map(inputs.is_run, names)):
        trials = trials_of_runs(inputs, names)
    else:
        trials, left_out = trials_of_file(inputs, options.study)
        doubts += left_out
    if not trials:
        raise ParameterError("study", f"{options.study} has no measured point. Choose another.")
    maker = _chosen_maker([trial.nozzle.maker for trial in trials], options.maker, options.study)
    study = family_results([trial for trial in trials if trial.nozzle.maker == maker])
    doubts += [Text(**caution) for caution in study["cautions"]]
    return study


def _measured_curve(
    curves: Sequence[Results], pressure_kpa: float, doubts: list[Text]
) -> tuple[CdCurve, tuple[float, float]]:
    """Cd(D) at this pressure, and the bores over which the curves to either side of it were both fitted."""
    fitted = {curve["pressure_kpa"]: curve for curve in curves if curve["a"] is not None}
    if not fitted:
        raise InputError("The study gives no Cd(D): that needs three sizes of one maker at one pressure.")
    low, high = min(fitted), max(fitted)
    if not low / _SAME_PRESSURE <= pressure_kpa <= high * _SAME_PRESSURE:
        doubts.append(_PRESSURE_EXTRAPOLATED.format(low=low, high=high))
    below = max((tested for tested in fitted if tested <= pressure_kpa), default=low)
    above = min((tested for tested in fitted if tested >= pressure_kpa), default=high)
    bores = [fitted[tested]["diameters_mm"] for tested in (below, above)]
    quadratics = {tested: CdCurve(curve["a"], curve["b"], curve["c"]) for tested, curve in fitted.items()}
    return curve_at_pressure(quadratics, pressure_kpa), (max(map(min, bores)), min(map(max, bores)))


_SPRAY_ASSUMED = Text(
    "The sprays are assumed to wet {diameter:.1f} m. Give --wetted-diameter for your own.",
    "Presume-se que os emissores molhem {diameter:.1f} m. Informe --wetted-diameter para os seus.",
)
_PRESSURE_EXTRAPOLATED = Text(
    "Cd(D) is used outside its measured range, {low:.0f} to {high:.0f} kPa: the nearest pressure's curve stands in.",
    "Cd(D) é usado fora da faixa medida, de {low:.0f} a {high:.0f} kPa: vale a curva da pressão mais próxima.",
)

TOOL = Tool(
    __doc__,
    PivotOptions,
    compute,
    pivot_sections,
    run_parameters=(("study", ("nozzle",)),),
)
