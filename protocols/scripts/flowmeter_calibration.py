"""A flowmeter against a tank or a balance."""

from collections.abc import Collection

from protocols import Cue, ParameterError, Rig, Text, choice, integer, protocol, quantities, quantity, text
from protocols.metrology.calibration_parameters import (
    NO_TRACEABILITY,
    CalibrationTest,
    named_channels,
    note_the_room,
    refuse_failed_reference,
)
from protocols.record import Channel

CONNECT = Text(
    "Send all the water through {meter} to the diverter, with no other outlet open.",
    "Conduza toda a água por {meter} até o desviador, sem outra saída aberta.",
)
READ_TANK = Text(
    "Read the tank once the water is still, let it drain, and type the volume.",
    "Leia o tanque com a água em repouso, deixe-o esvaziar e digite o volume.",
)
USUAL_DURATION_S = {"tank": 900.0, "balance": 60.0}


class FlowmeterCalibration(CalibrationTest):
    meter: str = text("", Text("Meter", "Medidor"), help="Its channel. By default the one whose range holds the flows.")
    method: str = choice(tuple(USUAL_DURATION_S), "tank", Text("Method", "Método"))
    flows_lph: list[float] = quantities(
        "L/h",
        "300L/h,950L/h",
        Text("Flows", "Vazões"),
        above=0,
        help="The calibration holds from the least to the most.",
    )
    repetitions: int = integer("4", Text("Collections at each flow", "Coletas em cada vazão"), at_least=1, at_most=50)
    duration_s: float | None = quantity(
        "s", "", Text("Collection time", "Tempo de coleta"), above=0, help="By default 15 min, or 1 min on a balance."
    )
    tolerance_pct: float = quantity("%", "1 %", Text("Tolerance, of the flow", "Tolerância, da vazão"), above=0)
    reference_uncertainty_pct: float = quantity(
        "%",
        "0.2 %",
        Text("Tank's uncertainty (k = 2)", "Incerteza do tanque (k = 2)"),
        above=0,
        help="From its certificate. A balance's comes from the calibration log.",
    )
    capacity_l: float = quantity("L", "1200 L", Text("Capacity of the vessel", "Capacidade do recipiente"), above=0)

    @property
    def collection_s(self) -> float:
        return self.duration_s or USUAL_DURATION_S[self.method]

    @property
    def most_litres(self) -> float:
        return max(self.flows_lph) * self.collection_s / 3600

    def check(self) -> None:
        if self.most_litres > self.capacity_l:
            raise ParameterError(
                "duration", f"{self.most_litres:.0f} L would overflow the {self.capacity_l:g} L vessel. Shorten it."
            )

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        return super().applies(roles) | {"reference_uncertainty": self.method == "tank"}


@protocol(
    "flowmeter-calibration",
    Text("Calibration of a flowmeter", "Calibração de medidor de vazão"),
    evaluation="flowmeter_calibration",
)
def run(rig: Rig, test: FlowmeterCalibration) -> None:
    """Calibrate or check a flowmeter against timed collections, at one or more flows. The result goes into the log."""
    meter, weighed = meter_of(rig, test), test.method == "balance"
    for balance in rig.channels("balance") if weighed else ():
        if balance.highest is not None and 1000 * test.most_litres > balance.highest:
            raise ParameterError("duration", f"{test.most_litres:.1f} kg would overload the balance. Shorten it.")
    if weighed:
        refuse_failed_reference(rig, "balance")
    elif not test.reference:
        rig.deviation(NO_TRACEABILITY, code="calibration")
    rig.mount("calibration line", CONNECT.format(meter=meter), kind="bypass", flow_lph=max(test.flows_lph))
    note_the_room(rig)

    for flow in test.flows_lph:
        with rig.at_flow(flow):
            for repetition in range(1, test.repetitions + 1):
                key = (flow, repetition)
                rig.collect(
                    meter,
                    duration_s=test.collection_s,
                    key=key,
                    weigh=weighed,
                    repetition=repetition,
                    calibrating=[meter],
                )
                if not weighed:
                    rig.enter(
                        READ_TANK,
                        "L",
                        key=(*key, "tank"),
                        name="volume",
                        cue=Cue("tank"),
                        at_least=0,
                        at_most=test.capacity_l,
                    )


def meter_of(rig: Rig, test: FlowmeterCalibration) -> str:
    def holds_the_flows(meter: Channel) -> bool:
        return all((meter.lowest or 0) <= flow <= (meter.highest or flow) for flow in test.flows_lph)

    meters = named_channels(rig, "meter", test.meter, "L/h", rig.channels("flow")) or rig.channels("flow")
    if not meters:
        raise ParameterError("meter", "The bench has no flowmeter. Name one under roles.flow in the config.")
    if not (fitting := [meter for meter in meters if holds_the_flows(meter)]):
        ranges = "; ".join(f"{meter.name}: {meter.lowest or 0:g} to {meter.highest or 0:g} L/h" for meter in meters)
        raise ParameterError("flows", f"No one meter's range holds them all ({ranges}). Calibrate one meter at a time.")
    return min(fitting, key=lambda meter: meter.highest or 0).name
