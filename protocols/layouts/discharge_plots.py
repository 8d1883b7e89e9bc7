"""The plots of a discharge test."""

from collections.abc import Sequence

from protocols.layouts.words import BORE, FLOW, MEASURED, PRESSURE, RESIDUAL, SERIES
from protocols.record import Results
from protocols.sections import Axis, Plot, Series
from protocols.wording import Text, Words

_MOST_CURVES = 8
_LINE_POINTS = 40
_PRESSURE_AXIS = Axis(PRESSURE, "kPa")


def curve_plot(results: Results) -> Plot:
    sizes, caption = _spread(results["sizes"]), Text("Flow against pressure", "Vazão em função da pressão")
    if len(sizes) < len(results["sizes"]):
        caption = Text(
            "{title}, for {shown} of the {count} sizes", "{title}, para {shown} dos {count} tamanhos"
        ).format(title=caption, shown=len(sizes), count=len(results["sizes"]))
    series = []
    for size in sizes:
        points = [point for point in results["points"] if point["size"] == size["size"]]
        series += _measured(points) if len(sizes) == 1 else [_against_pressure(size["size"], points, "flow_lph", size)]
        if size["k"] is not None:
            series.append(_fitted("q = K·Hˣ" if len(sizes) == 1 else "", size))
    return Plot(caption, _PRESSURE_AXIS, Axis(FLOW, "L/h", from_zero=True), series)


def cd_plot(results: Results) -> list[Plot]:
    """Cd against pressure, and against bore where there are sizes enough to show a trend."""
    sizes = [size for size in results["sizes"] if size["cd"] is not None]
    if not sizes:
        return []
    series = [_against_pressure(size["size"] or MEASURED, size["steps"], "cd", size) for size in _spread(sizes)]
    plots = [Plot(Text("Cd against pressure", "Cd em função da pressão"), _PRESSURE_AXIS, Axis("Cd"), series)]
    if len(sizes) > 2:
        nozzles = [specimen for specimen in results["specimens"] if specimen["cd"] is not None]
        by_bore = Series(MEASURED, [one["diameter_mm"] for one in nozzles], [one["cd"] for one in nozzles])
        plots.append(Plot(Text("Cd against bore", "Cd em função do diâmetro"), Axis(BORE, "mm"), Axis("Cd"), [by_bore]))
    return plots


def residual_plot(results: Results) -> list[Plot]:
    sizes = _spread([size for size in results["sizes"] if size["k_interval"]])
    series = [
        _against_pressure(size["size"] or MEASURED, [s for s in size["steps"] if s["flow_lph"]], "residual_pct", size)
        for size in sizes
    ]
    caption = Text("Mean flows less the fitted curve", "Vazões médias menos a curva ajustada")
    return [Plot(caption, _PRESSURE_AXIS, Axis(RESIDUAL, "%"), series)] if series else []


def _spread(sizes: Sequence[Results]) -> list[Results]:
    """As many sizes as a plot can tell apart, from the first to the last."""
    if len(sizes) <= _MOST_CURVES:
        return list(sizes)
    return [sizes[round(place * (len(sizes) - 1) / (_MOST_CURVES - 1))] for place in range(_MOST_CURVES)]


def _measured(points: Sequence[Results]) -> list[Series]:
    if not any(point["series"] == "falling" for point in points):
        return [_against_pressure(MEASURED, points, "flow_lph", points[0])]
    by_series = {name: [point for point in points if point["series"] == name] for name in (*SERIES, None)}
    return [
        _against_pressure(SERIES[name] if name else MEASURED, members, "flow_lph", None)
        for name, members in by_series.items()
        if members
    ]


def _against_pressure(label: Words, rows: Sequence[Results], key: str, of_size: Results | None) -> Series:
    uncertainties = [row.get(f"{key}_uncertainty") for row in rows]
    return Series(
        label,
        [row["pressure_kpa"] for row in rows],
        [row[key] for row in rows],
        uncertainty=uncertainties if any(uncertainties) else None,
        group=None if of_size is None else f"size {of_size['size']}",
    )


def _fitted(label: Words, size: Results) -> Series:
    flowing = [step["pressure_kpa"] for step in size["steps"] if step["flow_lph"]]
    low, high = min(flowing), max(flowing)
    pressures = [low + (high - low) * place / (_LINE_POINTS - 1) for place in range(_LINE_POINTS)]
    flows = [size["k_lph_kpa"] * pressure ** size["x"] for pressure in pressures]
    return Series(label, pressures, flows, "line", group=f"size {size['size']}")
