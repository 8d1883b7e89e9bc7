"""One declaration of a test's parameters, which yields the form, the `--set` options and the report's table.

    class Test(Parameters):
        pressures_kpa: list[float] = quantities("kPa", "1bar:3bar:0.5bar", "Test pressures", above=0)

The attribute carries its unit; the name that people type (`pressures`) does not. Defaults are written as they
would be typed. An empty default makes a parameter optional (None), and `REQUIRED` gives it no default.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Final, Literal, Self, TypedDict, Unpack

from analysis.errors import InputError, suggestion
from analysis.quantities import parse_quantities, parse_quantity
from analysis.units import find_unit
from protocols.wording import Words

REQUIRED: Final = None
Kind = Literal["quantity", "quantities", "integer", "choice", "flag", "text", "rows"]
_YES, _NO = ("yes", "true", "on", "1", "sim", "y"), ("no", "false", "off", "0", "não", "nao", "n")


@dataclass(frozen=True)
class FileColumn:
    """A column wanted from a user's table. `unit` is the unit to convert to: "" for a plain number, None for text."""

    name: str
    unit: str | None
    required: bool = True
    aliases: tuple[str, ...] = ()


Row = dict[str, float | str | None]
RowReader = Callable[[str, Sequence[FileColumn]], list[Row]]


class Details(TypedDict, total=False):
    help: str
    above: float
    at_least: float
    at_most: float
    name: str
    advanced: bool
    mark: str


@dataclass(frozen=True)
class Parameter:
    """`advanced` ones are folded away in the form. `mark` says how sure a standard's limit is."""

    kind: Kind
    default: str | None
    label: Words
    unit: str = ""
    choices: tuple[str, ...] = ()
    columns: tuple[FileColumn, ...] = ()
    help: str = ""
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    name: str = ""
    advanced: bool = False
    mark: str = ""
    attribute: str = ""

    def parse(self, typed: str, read_rows: RowReader | None = None) -> Any:
        """The value of what was typed, as plain JSON data. The error does not repeat the parameter's name."""
        typed = typed.strip()
        if not typed:
            if self.default != "":
                raise InputError("It needs a value.")
            return "" if self.kind == "text" else None
        match self.kind:
            case "quantity":
                return self._bounded(parse_quantity(typed, self.unit))
            case "quantities":
                return [self._bounded(value) for value in parse_quantities(typed, self.unit)]
            case "integer":
                if not re.fullmatch(r"[-+]?[0-9]{1,15}", typed):
                    raise InputError(f"'{typed}' is not a whole number.")
                return int(self._bounded(int(typed)))
            case "choice" | "flag":
                return self._chosen(typed)
            case "rows" if read_rows is not None:
                return read_rows(typed, self.columns)
            case "rows":
                raise InputError("A file cannot be read here.")
        return typed

    def _chosen(self, typed: str) -> str | bool:
        if self.kind == "flag":
            if typed.lower() not in _YES + _NO:
                raise InputError(f"'{typed}' is neither yes nor no.")
            return typed.lower() in _YES
        for option in self.choices:
            if option.lower() == typed.lower():
                return option
        raise InputError(f"'{typed}' is not a choice. Choose from: {', '.join(self.choices)}.")

    def _bounded(self, value: float) -> float:
        unit = f" {self.unit}".rstrip()
        if self.above is not None and value <= self.above:
            raise InputError(f"{value:g}{unit} is too small: it must be above {self.above:g}{unit}.")
        if self.at_least is not None and value < self.at_least:
            raise InputError(f"{value:g}{unit} is too small: it must be at least {self.at_least:g}{unit}.")
        if self.at_most is not None and value > self.at_most:
            raise InputError(f"{value:g}{unit} is too large: it must be at most {self.at_most:g}{unit}.")
        return value


def quantity(unit: str, default: str | None, label: Words, **details: Unpack[Details]) -> Any:
    """A float in `unit`; with the unit "", a plain number."""
    return Parameter("quantity", default, label, unit, **details)


def quantities(unit: str, default: str | None, label: Words, **details: Unpack[Details]) -> Any:
    """A list of floats in `unit`, typed as a list or a range."""
    return Parameter("quantities", default, label, unit, **details)


def integer(default: str | None, label: Words, **details: Unpack[Details]) -> Any:
    return Parameter("integer", default, label, **details)


def choice(choices: Sequence[str], default: str | None, label: Words, **details: Unpack[Details]) -> Any:
    return Parameter("choice", default, label, choices=tuple(choices), **details)


def flag(default: str, label: Words, **details: Unpack[Details]) -> Any:
    return Parameter("flag", default, label, **details)


def text(default: str | None, label: Words, **details: Unpack[Details]) -> Any:
    return Parameter("text", default, label, **details)


def rows(columns: Sequence[FileColumn], label: Words, **details: Unpack[Details]) -> Any:
    """The rows of an optional table, such as a list of specimens. People type its path; the run keeps the rows."""
    return Parameter("rows", "", label, columns=tuple(columns), **details)


class ParameterError(InputError):
    """An input error that belongs to one parameter, so that a form can mark its field."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(f"{name}: {reason}")
        self.name, self.reason = name, reason


class Parameters:
    """The base of a declaration. `presets` are named sets of typed values, chosen with the parameter `preset`."""

    declared: ClassVar[dict[str, Parameter]] = {}
    presets: ClassVar[Mapping[str, Mapping[str, str]]] = {}

    def __init_subclass__(cls) -> None:
        inherited = (getattr(base, "declared", {}) for base in cls.__bases__)
        cls.declared = {name: parameter for declared in inherited for name, parameter in declared.items()}
        for attribute, parameter in vars(cls).items():
            if isinstance(parameter, Parameter):
                name = parameter.name or _typed_name(attribute, parameter.unit)
                cls.declared[name] = replace(parameter, name=name, attribute=attribute)

    @classmethod
    def completed(cls, typed: Mapping[str, str]) -> dict[str, str]:
        """Every parameter's text: what was typed, or else the preset's, or else the default."""
        given = {name.strip().replace("-", "_"): value for name, value in typed.items()}
        for name in given:
            if name not in cls.declared:
                raise ParameterError(name, f"There is no such parameter. {suggestion(name, cls.declared)}")
        defaults = {name: parameter.default or "" for name, parameter in cls.declared.items()}
        return defaults | dict(cls.presets.get(given.get("preset", defaults.get("preset", "")).lower(), {})) | given

    @classmethod
    def parse(cls, typed: Mapping[str, str], read_rows: RowReader | None = None) -> Self:
        values = {}
        for name, value in cls.completed(typed).items():
            try:
                values[name] = cls.declared[name].parse(value, read_rows)
            except InputError as error:
                raise ParameterError(name, str(error)) from None
        parameters = cls.from_values(values)
        parameters.check()
        return parameters

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """The parameters of a stored run. One that was declared after the run takes its default."""
        parameters = cls()
        for name, parameter in cls.declared.items():
            value = values[name] if name in values else parameter.parse(parameter.default or "")
            setattr(parameters, parameter.attribute, value)
        return parameters

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, parameter.attribute) for name, parameter in self.declared.items()}

    def check(self) -> None:
        """Override to refuse values that do not fit together, with a ParameterError."""

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        """Override to say, by name, whether a parameter bears on this test on a bench with these roles.

        One that is not named always does. One that does not is left out of the report.
        """
        return {}


def _typed_name(attribute: str, unit: str) -> str:
    stem, _, suffix = attribute.rpartition("_")
    return stem if stem and find_unit(unit) and find_unit(suffix) == find_unit(unit) else attribute
