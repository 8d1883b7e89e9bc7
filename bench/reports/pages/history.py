"""What did not go to plan: deviations, points that were skipped, and corrections made afterwards."""

from collections.abc import Iterator

from bench.display.points import point_title, point_values
from bench.display.rounding import clock_time
from bench.display.style import Style
from protocols.record import Amendment, Key, RunRecord
from protocols.sections import Block, Cell, Column, Note, Section, Table
from protocols.wording import Text

_POINT = Text("Point", "Ponto")
_INTERRUPTIONS = ("pause", "trip", "break")
_MOST_POINTS_NAMED = 6


def moment(timestamp: str) -> str:
    return f"{timestamp[:10]} {timestamp[11:16]} UTC"


def departures(record: RunRecord, style: Style) -> dict[str, list[Key]]:
    """Each deviation and each reason for skipping a point, once, with the points that it concerns."""
    found: dict[str, list[Key]] = {}
    for event in record.deviations:
        found.setdefault(style.words(event.text), []).extend([event.key] if event.key else [])
    excluded_later = [amendment.key for amendment in record.amendments if amendment.action == "exclude"]
    for point in record.points:
        if point.excluded is not None and not any(point.key[: len(key)] == key for key in excluded_later):
            skipped = Text("Not measured: {why}", "Não medido: {why}").format(why=point.excluded)
            found.setdefault(style.words(skipped), []).append(point.key)
    return found


def deviations_section(record: RunRecord, style: Style) -> Section:
    blocks: list[Block] = []
    if found := departures(record, style):
        columns = [Column(Text("Deviation", "Desvio")), Column(Text("Noted at point", "Registrado no ponto"))]
        rows = [[text, _some_points(record, keys, style)] for text, keys in found.items()]
        caption = Text("Deviations from the method", "Desvios do método")
        blocks.append(Table(columns if any(found.values()) else columns[:1], rows, caption))
    else:
        blocks.append(
            Note(Text("No deviation from the method was recorded.", "Nenhum desvio do método foi registrado."))
        )
    events = [event for event in record.events if event.kind in ("note", *_INTERRUPTIONS)]
    columns = [Column(Text("Elapsed", "Decorrido")), Column(Text("Event", "Ocorrência"))]
    caption = Text("Events during the work", "Ocorrências durante o trabalho")
    blocks.append(
        Table(columns, [[clock_time(event.time_s, with_hours=True), event.text] for event in events], caption)
    )
    return Section(Text("Deviations and events", "Desvios e ocorrências"), blocks)


def _some_points(record: RunRecord, keys: list[Key], style: Style) -> str | None:
    distinct = list(dict.fromkeys(keys))
    names = [point_title(record, key, style) for key in distinct[:_MOST_POINTS_NAMED]]
    if others := len(distinct) - len(names):
        names.append(style.words(Text("and {count} more", "e mais {count}").format(count=others)))
    return "; ".join(names) or None


def corrections_table(record: RunRecord, amendments: list[Amendment], caption: Text, style: Style) -> Table:
    titles = [
        _POINT,
        Text("Was", "Era"),
        Text("Is now", "Passou a"),
        Text("Reason", "Motivo"),
        Text("By", "Por"),
        Text("When", "Quando"),
    ]
    rows = [
        [
            point_title(record, one.key, style),
            *_before_and_after(record, one, style),
            one.reason,
            one.who,
            moment(one.time),
        ]
        for one in amendments
    ]
    return Table([Column(title) for title in titles], rows, caption)


def corrections_section(record: RunRecord, style: Style) -> Section:
    caption = Text("Every correction made to the record", "Todas as correções feitas no registro")
    blocks = [corrections_table(record, list(record.amendments), caption, style)] if record.amendments else []
    return Section(Text("Corrections to the record", "Correções do registro"), blocks)


def _before_and_after(record: RunRecord, amendment: Amendment, style: Style) -> Iterator[Cell]:
    if amendment.action == "amend":
        for value in (amendment.old, amendment.new):
            yield Text("missing", "ausente") if value is None else style.exact(value, amendment.unit)
    elif amendment.action == "redo":
        yield from (Text("first attempt", "primeira tentativa"), Text("measured again", "medido novamente"))
    else:
        yield next((point_values(point, style) for point in record.points if point.key == amendment.key), None)
        yield Text("excluded", "excluído")
