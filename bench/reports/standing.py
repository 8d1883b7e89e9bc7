"""What keeps a run's report from being a certificate."""

from protocols.record import RunRecord
from protocols.wording import Text

STATUSES = {
    "running": Text("still running", "ainda em andamento"),
    "completed": Text("completed", "concluído"),
    "aborted": Text("aborted", "abortado"),
    "failed": Text("ended by a fault", "encerrado por falha"),
    "interrupted": Text("interrupted", "interrompido"),
}
NO_SIGNATORIES = Text(
    "The laboratory has listed no signatories.",
    "O laboratório não designou signatários autorizados.",
)
_SIMULATED = Text(
    "The run was made on a simulated bench: no real item was measured.",
    "O ensaio foi feito em bancada simulada: nenhum item real foi medido.",
)
_INCOMPLETE = Text("The run is incomplete ({status}).", "O ensaio está incompleto ({status}).")
_BY_DEVIATION = {
    "calibration": Text(
        "An instrument or reference that was used had no valid calibration.",
        "Um instrumento ou padrão utilizado não tinha calibração válida.",
    ),
    "calibrated-range": Text(
        "An instrument was used outside its calibrated range.",
        "Um instrumento foi utilizado fora da faixa calibrada.",
    ),
}
_NO_POINTS = Text("The run has no point that counts.", "O ensaio não tem nenhum ponto válido.")


def is_calibration(record: RunRecord) -> bool:
    return record.evaluation.endswith("_calibration")


def reservations(record: RunRecord) -> list[Text]:
    """Each reason why this run cannot be certified, whoever signs."""
    reasons = [_SIMULATED] if record.simulated else []
    if record.status != "completed":
        reasons.append(_INCOMPLETE.format(status=STATUSES[record.status]))
    elif all(point.excluded is not None for point in record.points):
        reasons.append(_NO_POINTS)
    codes = {deviation.code for deviation in record.deviations}
    return reasons + [reason for code, reason in _BY_DEVIATION.items() if code in codes]
