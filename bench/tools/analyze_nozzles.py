"""Study a family of nozzles: mean and modal Cd, Cd against bore, and the catalogue."""

from analysis.errors import InputError
from bench.tools import Tool
from bench.tools.inputs import Inputs, run_names
from bench.tools.nozzle_files import trials_of_file, trials_of_runs, with_catalogue
from protocols.cautions import warn
from protocols.hydraulics.nozzle_family import family_results
from protocols.layouts.nozzle_family import family_sections
from protocols.parameters import ParameterError, Parameters, quantity, text
from protocols.record import Results
from protocols.wording import Text


class FamilyOptions(Parameters):
    runs: str = text("", Text("Runs", "Ensaios"), help="Runs of nozzle-discharge, as in R1,R2,R5.")
    catalogue: str = text(
        "", Text("Maker's catalogue", "Catálogo do fabricante"), help="A file of sizes, pressures and flows."
    )
    reference_temperature_c: float | None = quantity(
        "°C", "", Text("Correct flows to", "Corrigir as vazões para"), at_least=0, at_most=60
    )


def compute(inputs: Inputs, options: FamilyOptions) -> Results:
    if bool(inputs.path) == bool(options.runs):
        raise ParameterError("runs", "Give either a file of pressures, flows and bores, or stored runs.")
    trials, doubts = (
        trials_of_file(inputs, None) if inputs.path else (trials_of_runs(inputs, run_names(options.runs)), [])
    )
    if not any(trial.flow_lph for trial in trials):
        raise InputError("The study has no point with a flow. Check the columns, or choose other runs.")
    if options.catalogue:
        trials, unlisted = with_catalogue(inputs, options.catalogue, trials)
        doubts += unlisted
    return warn(family_results(trials, options.reference_temperature_c), *doubts)


TOOL = Tool(
    __doc__,
    FamilyOptions,
    compute,
    family_sections,
    file="optional",
    run_parameters=(("runs", ("nozzle",)),),
)
