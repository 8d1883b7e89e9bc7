"""A test that was done off the bench, as in a field, and whose catches come from a file."""

import math
from collections.abc import Callable, Sequence

from protocols.parameters import ParameterError, Row
from protocols.rig import Collector, Rig
from protocols.sprinklers.parameters import CatchTest
from protocols.sprinklers.procedure import trial_labels
from protocols.wording import Text

_STATED = Text(
    "The catches were imported from a file. The pressure, the duration and the other conditions are as the operator "
    "stated them, and were not measured by this bench.",
    "As coletas foram importadas de um arquivo. A pressão, a duração e as demais condições são as declaradas pelo "
    "operador, e não foram medidas por esta bancada.",
)
_CONTROL = "control"


def import_catches(
    rig: Rig, test: CatchTest, collectors: Sequence[Collector], duration_s: float, *, radial: bool = False
) -> None:
    """Store the file's catches as the points that a run on the bench would have made.

    Rows named "control 1", "control 2" and so on are what was left in the evaporation controls.
    """
    (trial,) = test.trials()
    controls = [row for row in test.catches or [] if _name(row).startswith(_CONTROL)]
    if len(controls) != test.controls:
        raise ParameterError("controls", f"It is {test.controls}, but the file has {len(controls)} control row(s).")
    distance = (lambda one: math.hypot(one.x_m, one.y_m)) if radial else (lambda one: one.x_m)
    volumes = _matched([row for row in test.catches or [] if row not in controls], collectors, distance)
    remaining = [_volume_ml(row, _name(row)) for row in controls]
    rig.deviation(_STATED)
    stated = {
        "time": (duration_s, "s"),
        "pressure": (trial.pressure_kpa, "kPa"),
        "flow": (test.stated_flow_lph, "L/h"),
        "wind": (test.stated_wind_mps, "m/s"),
    }
    rig.record(stated, key=trial.key, imported=True, **trial_labels(trial, collectors))
    for collector in collectors:
        volume = {"volume": (volumes.get(collector.label), "mL")}
        rig.record(volume, key=(*trial.key, collector.label), specimen=trial.specimen, **vars(collector))
    for number, volume_ml in enumerate(remaining, 1):
        rig.record({"remaining": (volume_ml, "mL")}, key=(*trial.key, _CONTROL, number))


def _name(row: Row) -> str:
    return str(row.get("collector") or "").strip().casefold()


def _volume_ml(row: Row, name: str) -> float | None:
    volume = row.get("volume")
    if isinstance(volume, str) or volume is None:
        return None
    if volume < 0:
        raise ParameterError(
            "catches", f"{name} has {volume:g} mL. A catch cannot be negative: correct it or blank it."
        )
    return volume


def _matched(
    rows: Sequence[Row], collectors: Sequence[Collector], distance: Callable[[Collector], float]
) -> dict[str, float | None]:
    """Each row's collector: by its label, by row and column, by line and distance, or else in reading order."""
    by_label = {one.label.casefold(): one for one in collectors}
    by_place = {(one.row + 1.0, one.column + 1.0): one for one in collectors}
    by_distance = {(one.row + 1.0, round(distance(one), 2)): one for one in collectors}

    def named(row: Row) -> Collector | None:
        line, column, metres = float(row.get("row") or 1), row.get("col"), row.get("distance")
        if column is not None:
            return by_place.get((line, float(column)))
        return by_label.get(_name(row)) if metres is None else by_distance.get((line, round(float(metres), 2)))

    found = [named(row) for row in rows]
    if all(row.get("col") is None and row.get("distance") is None for row in rows) and not any(found):
        if len(rows) != len(collectors):
            raise ParameterError(
                "catches",
                f"The file has {len(rows)} catches for {len(collectors)} collectors. Add a column that names each "
                f"collector ({collectors[0].label} to {collectors[-1].label}), or correct the layout.",
            )
        found = list(collectors)
    volumes: dict[str, float | None] = {}
    for number, (row, collector) in enumerate(zip(rows, found, strict=True), 1):
        if collector is None:
            raise ParameterError("catches", f"Catch {number} is at no collector of this layout. Correct one of them.")
        if collector.label in volumes:
            raise ParameterError("catches", f"Collector {collector.label} is in the file twice. Keep one reading.")
        volumes[collector.label] = _volume_ml(row, f"Collector {collector.label}")
    return volumes
