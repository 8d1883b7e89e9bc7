"""The water's temperature at a point: as measured, or else as the config states it, or else assumed."""

from collections.abc import Iterable

from analysis.water import DEFAULT_TEMPERATURE_C, TEMPERATURE_RANGE_C
from protocols.record import Point, RunRecord
from protocols.wording import Text

_NO_TEMPERATURE = Text(
    "At {count} point(s) the water temperature was missing or outside 0 to 60 °C; the stated or assumed one was used.",
    "Em {count} ponto(s) a temperatura da água faltou ou saiu de 0 a 60 °C; usou-se a informada ou a presumida.",
)


def measured_water_c(point: Point) -> float | None:
    """None also for a reading that no bench's water can have, as from a broken probe."""
    temperature, (low, high) = point.value("water_temperature"), TEMPERATURE_RANGE_C
    return temperature if temperature is not None and low <= temperature <= high else None


def water_temperature_c(record: RunRecord, point: Point) -> float:
    known = (measured_water_c(point), record.site.water_temperature_c)
    return next((temperature for temperature in known if temperature is not None), DEFAULT_TEMPERATURE_C)


def temperature_doubts(points: Iterable[Point]) -> list[Text]:
    probed = [point for point in points if point.excluded is None and "water_temperature" in point.values]
    count = sum(measured_water_c(point) is None for point in probed)
    return [_NO_TEMPERATURE.format(count=count)] if count else []
