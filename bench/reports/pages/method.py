"""How the work was done: the method, the conditions and the instruments."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import PureWindowsPath

from analysis.errors import InputError
from analysis.quantities import parse_quantities
from analysis.units import STANDARD_GRAVITY_MPS2, find_unit
from analysis.water import DEFAULT_TEMPERATURE_C
from bench.display.choices import CHOICES, MODELS
from bench.display.style import Style
from bench.reports.pages.limits import applied_standards
from bench.reports.standing import is_calibration
from protocols.record import Calibration, Channel, Results, RunRecord, Setting
from protocols.sections import Block, Cell, Column, Facts, Note, Section, Table, Value
from protocols.wording import Text, Words

_FIRST_UNIT = re.compile(r"[0-9.]\s*(?![eE][-+]?[0-9])([^0-9\s.,;:][^,;:]*)")
_FEWEST_IN_A_RANGE = 6
_ASSUMED = Text("{value} (assumed)", "{value} (valor presumido)")
_STATED = Text("{value} (stated by the laboratory)", "{value} (valor informado pelo laboratório)")
_SURROUNDINGS = {
    "water_temperature": Text("Water temperature", "Temperatura da água"),
    "air_temperature": Text("Air temperature", "Temperatura do ar"),
    "humidity": Text("Relative humidity", "Umidade relativa"),
    "wind": Text("Wind speed", "Velocidade do vento"),
}
_STATES = {
    "valid": Text("valid", "válida"),
    "missing": Text("none", "nenhuma"),
    "untraceable": Text("not traceable", "sem rastreabilidade"),
    "overdue": Text("overdue", "vencida"),
    "failed": Text("failed", "reprovada"),
}


def method_name(record: RunRecord, style: Style) -> str:
    names = [f"{style.words(record.title)} ({record.protocol})"]
    for standard in applied_standards(record):
        confirmed = record.limits_of(standard).confirmed
        wording = Text("according to", "conforme") if confirmed else Text("following", "com base em")
        names.append(f"{style.words(wording)} {standard.title}")
    return ",\n".join(names)


def method_section(record: RunRecord, results: Results, style: Style) -> Section:
    # A preset only fills in the others, which may then have been changed.
    settings = [setting for setting in record.settings if setting.typed and setting.name != "preset"]
    items = [(setting.label, _setting(record, setting, style)) for setting in settings]
    # A calibration states its conditions in its own sections, as does a method that corrects for the site.
    if not is_calibration(record):
        items += _surroundings(record, style)
        items += _site(record, style, corrected_for=bool(results.get("corrections")))
    elif not record.points_with("air_temperature"):
        items.append((_SURROUNDINGS["air_temperature"], Text("not recorded", "não registrada")))
    return Section(Text("Method and conditions", "Método e condições"), [Facts(items)])


def _setting(record: RunRecord, setting: Setting, style: Style) -> Cell:
    """Quantities are shown in the unit in which they were typed, without the shorthand of lists and ranges."""
    value = record.parameters.get(setting.name)
    if isinstance(value, bool):
        return value
    first = value[0] if value and isinstance(value, list) else value
    if isinstance(first, dict):
        # A file of rows: its name is of use to the reader, and the lab's folders are not.
        return PureWindowsPath(setting.typed).name
    if not isinstance(first, float):
        return CHOICES.get(value, setting.typed) if isinstance(value, str) else setting.typed
    spelling = _FIRST_UNIT.search(setting.typed)
    known = find_unit(spelling[1]) if spelling else None
    unit = known.symbol if known else ""
    try:
        numbers = parse_quantities(setting.typed, unit)
    except InputError:
        return setting.typed
    steps = {f"{after - before:.6g}" for before, after in pairwise(numbers)}
    if len(numbers) < _FEWEST_IN_A_RANGE or len(steps) > 1 or numbers[0] == numbers[1]:
        return "; ".join(style.exact(number, unit) for number in numbers)
    start, stop, step = (style.exact(number, unit) for number in (numbers[0], numbers[-1], abs(float(steps.pop()))))
    wording = Text("{start} to {stop} in steps of {step}", "{start} a {stop} em incrementos de {step}")
    return wording.format(start=start, stop=stop, step=step)


def _surroundings(record: RunRecord, style: Style) -> Iterator[tuple[Words, Cell]]:
    """The range of each condition that was measured, over the points."""
    for name, label in _SURROUNDINGS.items():
        if points := record.points_with(name):
            values = [value for point in points if (value := point.value(name)) is not None]
            unit = points[0].values[name].unit
            ends = dict.fromkeys(style.cell(Value(end(values), unit, decimals=1)) for end in (min, max))
            yield label, style.words(Text(" to ", " a ")).join(ends)


def _site(record: RunRecord, style: Style, *, corrected_for: bool) -> Iterator[tuple[Words, Cell]]:
    def stated(value: float | None, default: float, unit: str, decimals: int) -> Words:
        shown = style.cell(Value(default if value is None else value, unit, decimals=decimals))
        return (_ASSUMED if value is None else _STATED).format(value=shown)

    site = record.site
    if not corrected_for and not record.points_with("water_temperature"):
        yield _SURROUNDINGS["water_temperature"], stated(site.water_temperature_c, DEFAULT_TEMPERATURE_C, "°C", 1)
    if not corrected_for and record.points_with("pressure"):
        height = Text("Gauge above the outlet", "Altura do manômetro sobre a saída")
        yield height, stated(site.gauge_height_m, 0.0, "m", 3)
        yield Text("Pressure taken at", "Pressão medida por"), CHOICES[site.pressure_tap]
    if site.pipe_bore_mm is not None:
        yield Text("Pipe bore at the gauge", "Diâmetro do tubo no manômetro"), Value(site.pipe_bore_mm, "mm")
    yield Text("Gravity", "Aceleração da gravidade"), stated(site.gravity_mps2, STANDARD_GRAVITY_MPS2, "m/s²", 5)


def instruments_section(record: RunRecord, style: Style) -> Section:
    """A calibration certificate gives no due dates (ISO/IEC 17025, 7.8.4.3)."""
    used = {value.channel for point in record.points for value in point.values.values()}
    channels = [channel for name, channel in record.channels.items() if name in used]
    calibrating = _calibrating(record)
    titles = [
        Text("Channel", "Canal"),
        Text("Instrument", "Instrumento"),
        Text("Serial number", "Número de série"),
        Text("Calibration", "Calibração"),
        Text("Certificate", "Certificado"),
        Text("Calibrated on", "Calibrado em"),
        *([] if is_calibration(record) else [Text("Due", "Válida até")]),
    ]
    rows = [_instrument(channel, channel.name in calibrating, style)[: len(titles)] for channel in channels]
    caption = Text("Instruments, as they stood when the work began", "Instrumentos, na situação do início do trabalho")
    blocks: list[Block] = [Table([Column(title) for title in titles], rows, caption)]
    states = {_state(channel.calibration) for channel in channels if channel.name not in calibrating}
    if "valid" in states:
        traceable = Text(
            "Where the calibration is valid, the readings are corrected by its certificate, and traceable through it "
            "to the reference that it names. The attached data holds each reading both raw and corrected.",
            "Quando a calibração é válida, as leituras são corrigidas pelo certificado e, por meio dele, são "
            "rastreáveis à referência nele indicada. Os dados anexos trazem cada leitura bruta e corrigida.",
        )
        blocks.append(Note(traceable))
    if "untraceable" in states:
        uncertified = Text(
            "An instrument marked “not traceable” was calibrated against a reference with no valid certificate. "
            "Its readings are corrected, but they are not metrologically traceable.",
            "O instrumento indicado como “sem rastreabilidade” foi calibrado contra um padrão sem certificado válido. "
            "Suas leituras são corrigidas, mas não têm rastreabilidade metrológica.",
        )
        blocks.append(Note(uncertified, warning=True))
    if states - {"valid", "untraceable"}:
        untraceable = Text(
            "Values from an instrument with no valid calibration are not metrologically traceable.",
            "Os valores de um instrumento sem calibração válida não têm rastreabilidade metrológica.",
        )
        blocks.append(Note(untraceable, warning=True))
    values = (value for point in record.points for value in point.values.values())
    if not is_calibration(record) and any(one.source in ("typed", "imported") and not one.channel for one in values):
        unlisted = Text(
            "Some values were read by hand from equipment that is not listed here, such as a measuring cylinder. "
            "No traceability is claimed for them.",
            "Alguns valores foram lidos manualmente em equipamentos não listados aqui, como uma proveta. "
            "Para eles não se declara rastreabilidade.",
        )
        blocks.append(Note(unlisted))
    return Section(Text("Instruments and traceability", "Instrumentos e rastreabilidade"), blocks if rows else [])


def calibrated_items(record: RunRecord, style: Style) -> tuple[str, str]:
    """What a calibration run calibrated, and the serial numbers, for a job that names no item."""
    calibrating = _calibrating(record)
    channels = [channel for name, channel in record.channels.items() if name in calibrating]
    models = dict.fromkeys(_model(channel, style) or channel.name for channel in channels)
    serials = "; ".join(channel.serial for channel in channels if channel.serial)
    numbered = Text("serial number {serials}", "número de série {serials}").format(serials=serials)
    return "; ".join(models), serials and style.words(numbered)


def _calibrating(record: RunRecord) -> set[str]:
    return {name for point in record.points for name in point.labels.get("calibrating", ())}


def _state(calibration: Calibration) -> str:
    is_untraceable = calibration.state == "valid" and not calibration.details.get("traceable", True)
    return "untraceable" if is_untraceable else calibration.state


def _model(channel: Channel, style: Style) -> str:
    return f"{channel.maker} {style.words(MODELS.get(channel.model, channel.model))}".strip()


def _instrument(channel: Channel, is_the_item: bool, style: Style) -> list[Cell]:
    by_hand = channel.name.startswith("manual.")
    parts = [
        _model(channel, style),
        channel.firmware and f"firmware {channel.firmware}",
        style.words(Text("read by hand", "leitura manual")) if by_hand else "",
    ]
    calibration = Calibration() if is_the_item else channel.calibration
    return [
        channel.name,
        ", ".join(filter(None, parts)),
        channel.serial or None,
        Text("calibrated here", "objeto desta calibração") if is_the_item else _STATES[_state(calibration)],
        calibration.certificate or None,
        calibration.date[:10] or None,
        calibration.due[:10] or None,
    ]
