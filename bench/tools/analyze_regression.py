"""Multiple regression, with t, p and the analysis of variance."""

import re
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from analysis.errors import InputError, suggestion
from analysis.quantities import parse_number
from analysis.regression import Factors, Model, fit_linear, parse_terms, term_columns
from analysis.uniformity import Floats
from bench.tools import Tool
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.sprinklers.regression import regression_sections
from protocols.parameters import REQUIRED, ParameterError, Parameters, quantity, text
from protocols.record import Results
from protocols.wording import Text

_BLANKS = Text(
    "{count} row(s) with a blank were left out.", "{count} linha(s) com célula em branco foram desconsideradas."
)
_EXTRAPOLATED = Text(
    "{variable} = {value:g} is outside the data, which run from {low:g} to {high:g}.",
    "{variable} = {value:g} está fora dos dados, que vão de {low:g} a {high:g}.",
)
_NEVER_MET = Text(
    "The target is missed even at the lowest {variable} of the data.",
    "A meta não é atingida nem com o menor {variable}.",
)
_ALWAYS_MET = Text(
    "The target is kept up to the highest {variable} of the data; nothing is known beyond.",
    "A meta é mantida até o maior {variable} dos dados; além dele, nada se sabe.",
)


class Options(Parameters):
    response: str = text(REQUIRED, Text("The column to explain", "A coluna a explicar"))
    terms: str = text("", Text("Terms", "Termos"), help="As in a,b,a^2,a*b. Left empty, every other column of numbers.")
    at: str = text(
        "", Text("Values to predict at", "Valores para a previsão"), help="As in a=18,b=12, in the file's units."
    )
    target: float | None = quantity(
        "",
        "",
        Text("Least response wanted", "Resposta mínima desejada"),
        help="Finds the highest value that keeps it, of the one variable that --at leaves out.",
    )

    def held(self) -> dict[str, float]:
        values = {}
        # A comma between digits is a decimal one.
        for item in filter(str.strip, re.split(r";|,(?![0-9])", self.at)):
            name, equals, value = item.rpartition("=")
            if not equals:
                raise ParameterError("at", f"'{item}' is not NAME=VALUE. Write it like wind=2,riser=1.")
            values[name.strip()] = parse_number(value)
        return values


def compute(inputs: Inputs, options: Options) -> Results:
    terms = parse_terms(options.terms) or _other_columns(inputs, options.response)
    names = list(dict.fromkeys(factor for factors in terms.values() for factor in factors))
    table = inputs.free_table(list(dict.fromkeys([options.response, *names])))
    if table.header(options.response) in map(table.header, names):
        raise ParameterError("terms", f"{options.response} is the response, and cannot explain itself. Drop it.")
    columns = {name: table.as_written(name) for name in (options.response, *names)}
    whole = ~np.isnan(np.array(list(columns.values()))).any(axis=0)
    variables, observed = {name: columns[name][whole] for name in names}, columns[options.response][whole]
    fit = fit_linear(term_columns(terms, variables), observed)
    results = {
        "response": options.response,
        "coefficients": fit.coefficients,
        "r2": fit.anova.r2,
        "residual_sd": fit.residual_sd,
        "estimates": [asdict(one) | {"interval": one.interval and list(one.interval)} for one in fit.estimates],
        "anova": asdict(fit.anova),
        "observed": observed.tolist(),
        "fitted": fit.fitted,
        "predicted": None,
        "limit": None,
    }
    warn(results, *([] if whole.all() else [_BLANKS.format(count=int((~whole).sum()))]))
    return _with_prediction(results, Model(terms, fit.coefficients), variables, options)


def _other_columns(inputs: Inputs, response: str) -> dict[str, Factors]:
    own = inputs.free_table([response]).header(response)
    inputs.read.pop()  # That look only settled which header is meant, and is not to be reported.
    return {header: (header,) for header in inputs.headers() if header != own}


def _with_prediction(results: Results, model: Model, variables: Mapping[str, Floats], options: Options) -> Results:
    held, spans = options.held(), {name: (float(one.min()), float(one.max())) for name, one in variables.items()}
    for name, value in held.items():
        if name not in spans:
            raise ParameterError("at", f"{name} is not in the terms. {suggestion(name, spans)}")
        if not spans[name][0] <= value <= spans[name][1]:
            warn(results, _EXTRAPOLATED.format(variable=name, value=value, low=spans[name][0], high=spans[name][1]))
    free = [name for name in spans if name not in held]
    if options.target is None:
        if held and free:
            raise ParameterError("at", f"Give {', '.join(free)} too, or give --target.")
        return results | {"predicted": model.predict(held) if held else None}
    if len(free) != 1:
        raise InputError(f"--target needs --at to hold all but one of {', '.join(spans)}, such as the wind.")
    highest = model.highest_keeping(options.target, free[0], spans[free[0]], held)
    if highest is None or highest == spans[free[0]][1]:
        warn(results, (_NEVER_MET if highest is None else _ALWAYS_MET).format(variable=free[0]))
    return results | {"limit": {"variable": free[0], "target": options.target, "highest": highest}}


TOOL = Tool(__doc__, Options, compute, regression_sections, "required")
