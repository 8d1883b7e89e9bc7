"""What the points of a head-loss run measured, as uncertain numbers."""

import math
from dataclasses import dataclass
from statistics import fmean

from analysis.collectors import collected_flow_lph
from analysis.head_loss import mercury_head_m, weighed_bore_mm
from analysis.uncertainty import Uncertain, error, rectangular, scatter
from analysis.units import STANDARD_GRAVITY_MPS2
from protocols.metrology.instruments import Instruments
from protocols.metrology.water import measured_water_c, water_temperature_c
from protocols.record import Point, RunRecord

SERIES = ("bare", "sealed")
# Limits of error of what is read off a tape, a rule or a protractor, or typed from a balance.
_TAPE_SHARE, _RULE_MM, _PROTRACTOR_DEG, _BALANCE_G = 0.001, 0.5, 0.25, 0.02


@dataclass(frozen=True)
class Loss:
    """`head_m` is in metres of the flowing water, less the gauges' zero."""

    series: str
    flow_lph: Uncertain
    head_m: Uncertain
    temperature_c: float


class PipeRun:
    """`unread` counts the points whose flow or loss is missing."""

    def __init__(self, record: RunRecord) -> None:
        self._record, self._instruments = record, Instruments(record)
        self._points = {point.key: point for point in record.points if point.excluded is None}
        self.gravity_mps2 = record.site.gravity_mps2 or STANDARD_GRAVITY_MPS2
        self.length_m = record.parameters["length"] * (1 + error("length", rectangular(_TAPE_SHARE)))
        self.losses = [loss for point in self._points.values() if (loss := self._loss(point))]
        self.unread = sum(len(key) == 3 and key[0] in SERIES for key in self._points) - len(self.losses)
        self.samples = self._samples()
        self.bore_mm = self._bore_mm()

    def zero_kpa(self, series: str) -> float | None:
        """The loss that the gauges showed with the water at rest."""
        across, inlet, outlet = (
            self._value((series, "zero"), role) for role in ("differential_pressure", "pressure", "outlet_pressure")
        )
        return across if inlet is None or outlet is None else inlet - outlet

    def _samples(self) -> list[dict[str, float | None]]:
        """Each sample that has been weighed twice. One that gained nothing gives no bore."""
        parameters, samples = self._record.parameters, []
        # The samples are filled with water that has stood in the room, like that of the first point.
        first = next((point for point in self._points.values() if measured_water_c(point) is not None), Point((), {}))
        for number in range(1, parameters["bore_samples"] + 1):
            dry_g, full_g = (self._value(("sample", number, state), "mass") for state in ("dry", "full"))
            if dry_g is not None and full_g is not None:
                filling = (full_g - dry_g, parameters["sample_length"], water_temperature_c(self._record, first))
                bore_mm = weighed_bore_mm(*filling) if full_g > dry_g else None
                samples.append({"sample": number, "water_g": full_g - dry_g, "diameter_mm": bore_mm})
        return samples

    def _bore_mm(self) -> Uncertain:
        parameters = self._record.parameters
        weighed = [
            (one["diameter_mm"], one["water_g"]) for one in self.samples if one["diameter_mm"] and one["water_g"]
        ]
        if not weighed:
            return parameters["diameter"] + error("bore", parameters["bore_uncertainty"])
        bores_mm, waters_g = zip(*weighed, strict=True)
        # D goes as the root of mass over length, so it takes half of their relative errors.
        shares = _RULE_MM / parameters["sample_length"], _BALANCE_G / fmean(waters_g)
        bore_mm = fmean(bores_mm)
        return bore_mm + scatter("sampling", bores_mm) + error("bore", bore_mm * rectangular(math.hypot(*shares)) / 2)

    def _value(self, key: tuple[str | int | float, ...], name: str) -> float | None:
        return self._points[key].value(name) if key in self._points else None

    def _loss(self, point: Point) -> Loss | None:
        flow_lph = self._flow_lph(point)
        if flow_lph is None or (head_m := self._head_m(point)) is None:
            return None
        return Loss(str(point.key[0]), flow_lph, head_m, water_temperature_c(self._record, point))

    def _flow_lph(self, point: Point) -> Uncertain | None:
        if point.value("flow") is not None:
            return self._instruments.measured(point.values["flow"])
        if point.value("time") and self._value(vessel := (*point.key, "vessel"), "volume") is not None:
            volume_ml = self._instruments.measured(self._points[vessel].values["volume"])
            return collected_flow_lph(volume_ml, self._instruments.duration(point.values["time"]))
        return None

    def _head_m(self, point: Point) -> Uncertain | None:
        if (column_mm := self._value(mercury := (*point.key, "mercury"), "column")) is not None:
            incline_deg = self._points[mercury].labels["incline_deg"]
            per_mm = mercury_head_m(1.0, incline_deg, water_temperature_c(self._record, point))
            tilt = self._instruments.shared("incline", rectangular(math.radians(_PROTRACTOR_DEG)), key=incline_deg)
            read_mm = column_mm + error("resolution", math.sqrt(2) * rectangular(_RULE_MM), of="Hg")
            return per_mm * read_mm * (1 + tilt / math.tan(math.radians(incline_deg)))
        if point.value("differential_pressure") is not None:
            loss_kpa = self._above_zero(point, "differential_pressure")
        elif point.value("pressure") is not None and point.value("outlet_pressure") is not None:
            loss_kpa = self._above_zero(point, "pressure") - self._above_zero(point, "outlet_pressure")
        else:
            return None
        return 1000 * loss_kpa / (self._instruments.density(point) * self.gravity_mps2)

    def _above_zero(self, point: Point, role: str) -> Uncertain:
        """A gauge's error at work need not be its error at rest, so taking off the zero does not cancel it."""
        reading = self._instruments.measured(point.values[role])
        if (zero_kpa := self._value(key := (point.key[0], "zero"), role)) is None:
            return reading
        zero = self._points[key].values[role]
        return reading - zero_kpa - self._instruments.shared("zero", zero.standard_error or 0, of=role, key=key)
