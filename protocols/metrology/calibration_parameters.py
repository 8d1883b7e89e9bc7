"""What the two calibration scripts share."""

from collections.abc import Collection, Sequence

from analysis.errors import InputError, suggestion
from protocols.parameters import ParameterError, Parameters, choice, integer, quantity, text
from protocols.record import Channel
from protocols.rig import Rig
from protocols.wording import Text

_ROOM_S = 5.0
NO_TRACEABILITY = Text(
    "The reference standard and its certificate were not stated, so the results are not traceable.",
    "O padrão de referência e seu certificado não foram informados; por isso, os resultados não são rastreáveis.",
)


class CalibrationTest(Parameters):
    purpose: str = choice(
        ("calibration", "check"),
        "calibration",
        Text("Purpose", "Finalidade"),
        help="A calibration sets a new correction. A check only confirms the one in force.",
    )
    reference: str = text(
        "",
        Text("Reference standard and its certificate", "Padrão de referência e seu certificado"),
        help="Its name, serial number and certificate, as the certificate should cite them.",
    )
    largest_correction_pct: float = quantity(
        "%",
        "5 %",
        Text("Largest correction allowed", "Maior correção admitida"),
        above=0,
        advanced=True,
        help="An instrument that needs more is taken to be faulty, and fails. On the same basis as the tolerance.",
    )
    degree: int = integer(
        "1", Text("Degree of the correction curve", "Grau da curva de correção"), at_least=0, at_most=3, advanced=True
    )

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        return dict.fromkeys(("largest_correction", "degree"), self.purpose == "calibration")


def named_channels(rig: Rig, parameter: str, typed: str, unit: str, usual: Sequence[Channel]) -> list[Channel]:
    """The channels in a typed list of channels, roles or, among the `usual` ones, instruments."""
    chosen: dict[str, Channel] = {}
    for name in typed.replace(";", " ").replace(",", " ").split():
        found = rig.channels(name) or [channel for channel in usual if channel.name.startswith(f"{name}.")]
        if not found or any(channel.unit != unit for channel in found):
            cure = suggestion(name, [channel.name for channel in usual])
            raise ParameterError(parameter, f"The bench has no '{name}' that reads in {unit}. {cure}")
        chosen |= {channel.name: channel for channel in found}
    return list(chosen.values())


def note_the_room(rig: Rig) -> None:
    """A certificate states the conditions, as far as the bench can tell them."""
    if roles := [role for role in ("air_temperature", "humidity") if rig.has(role)]:
        rig.measure(*roles, duration_s=_ROOM_S, key=("room",))


def refuse_failed_reference(rig: Rig, role: str) -> None:
    for channel in rig.channels(role):
        if channel.calibration.state == "failed":
            raise InputError(
                f"The reference, {channel.name}, failed its own calibration. Use another, or calibrate it."
            )
