"""The dialogs that turn a stored run into paper, and that correct it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast, get_args

from analysis.errors import InputError
from bench.desk import paperwork
from bench.desk.viewer import open_in_viewer
from bench.display.points import point_title, point_values
from bench.engine.order import login_name
from bench.tables.choices import DecimalMark
from bench.tui.dialogs.ask import Ask
from bench.tui.dialogs.pick import Pick
from protocols.parameters import REQUIRED, ParameterError, choice, flag, text
from protocols.record import Point, RunRecord
from protocols.wording import Language

if TYPE_CHECKING:
    from bench.tui.app import Irribench

Closed = Callable[[bool | None], None]

_FILE = text(REQUIRED, "File", help="In the bench's folder, unless you give a full path.")
_OPEN = flag("yes", "Open it afterwards")
_LEAVE_OUT = "exclude the point"


def _language(app: "Irribench") -> Any:
    return choice(get_args(Language), app.desk.config.report.language, "Language")


def ask_draft(app: "Irribench", run: str) -> None:
    def write(typed: dict[str, str]) -> str:
        config = app.desk.workplace.sound_config()
        out = paperwork.placed(config, typed["file"])
        said = paperwork.write_draft(config, run, out, cast(Language, typed["language"]))
        if typed["open"] == "yes" and not app.is_headless:
            open_in_viewer(out)
        return said

    fields = {"file": _FILE, "language": _language(app), "open": _OPEN}
    given = {"file": paperwork.unused_name(app.desk.config, f"{run}-draft", ".pdf")}
    lead = "The report as it would be issued, marked as a draft until it is signed."
    app.push_screen(Ask(f"Preview the report of {run}", fields, "Write the PDF", write, given=given, lead=lead))


def ask_signature(app: "Irribench", run: str, *, amends: bool, closed: Closed) -> None:
    def own_key_names() -> list[str]:
        from bench.reports.signing.keys import own_keys

        return [key.name for key in own_keys()]

    def sign(typed: dict[str, str]) -> str:
        config = app.desk.workplace.sound_config()
        out, language = paperwork.placed(config, typed["file"]), cast(Language, typed["language"])
        who, reason = typed["authoriser"].strip(), typed.get("reason", "").strip()
        said = paperwork.sign_report(config, run, out, language, typed["key"], typed["passphrase"], who, reason)
        if not app.is_headless:
            open_in_viewer(out)
        return said

    def key_made(made: bool | None) -> None:
        if made:
            app.errand(app, own_key_names, ask)

    def ask(keys: list[str]) -> None:
        if not keys:
            app.push_screen(_new_key_dialog(), key_made)
            return
        fields = {
            "key": choice(keys, keys[0], "Signing key"),
            "authoriser": text("", "Authorised by", help="Left empty, the key's owner."),
            **({"reason": text("", "Why it is issued again")} if amends else {}),
            "language": _language(app),
            "file": _FILE,
            "passphrase": text(REQUIRED, "Passphrase"),
        }
        given = {"file": paperwork.unused_name(app.desk.config, f"{run}-report", ".pdf")}
        lead = "The report gets the next number, and is kept for good."
        app.push_screen(Ask(f"Authorise and sign {run}", fields, "Sign", sign, given=given, lead=lead), closed)

    app.errand(app, own_key_names, ask)


def _new_key_dialog() -> Ask:
    def create(typed: dict[str, str]) -> str:
        from bench.reports.signing.keys import create_key

        if typed["passphrase"] != typed["passphrase_again"]:
            raise ParameterError("passphrase_again", "The two differ. Type it again.")
        return f"The key of {create_key(typed['name'], typed['passphrase']).name} is made."

    fields = {
        "name": text(REQUIRED, "Signatory's name", help="As reports will show it."),
        "passphrase": text(REQUIRED, "Passphrase"),
        "passphrase_again": text(REQUIRED, "Passphrase again"),
    }
    return Ask("Make a signing key", fields, "Make the key", create, lead="There is no signing key on this PC yet.")


def ask_export(app: "Irribench", run: str) -> None:
    config = app.desk.config

    def export(typed: dict[str, str]) -> str:
        out = paperwork.placed(config, typed["file"])
        return paperwork.export(config, run, out, cast(DecimalMark, typed["decimal"]))

    fields = {"file": _FILE, "decimal": choice(get_args(DecimalMark), "point", "Decimal mark, for CSV")}
    given, lead = {"file": paperwork.unused_name(config, run, ".xlsx")}, "End the name in .xlsx, .csv or .json."
    app.push_screen(Ask(f"Export {run}", fields, "Export", export, given=given, lead=lead))


def pick_correction(app: "Irribench", record: RunRecord, closed: Closed) -> None:
    points = [point for point in record.points if point.excluded is None]
    if not points:
        raise InputError(f"Run {record.run} has no point to correct.")

    def chosen(index: int | None) -> None:
        if index is not None:
            app.push_screen(_correction_dialog(app, record, points[index]), closed)

    def described() -> list[str]:
        return [f"{point_title(record, point.key, app.style)}: {point_values(point, app.style)}" for point in points]

    def offer(options: list[str]) -> None:
        if page.is_active:
            app.push_screen(Pick(f"Amend or exclude a point of {record.run}", options), chosen)

    app.errand(page := app.screen, described, offer)


def _correction_dialog(app: "Irribench", record: RunRecord, point: Point) -> Ask:
    by_hand = {f"amend {name}": name for name, value in point.values.items() if value.source != "instrument"}

    def correct(typed: dict[str, str]) -> str:
        value = None
        if typed["action"] != _LEAVE_OUT:
            if not typed["value"].strip():
                raise ParameterError("value", "Give the new value with its unit, or `missing`.")
            value = f"{by_hand[typed['action']]}={typed['value']}"
        elif typed.get("value", "").strip():
            raise ParameterError("value", "An excluded point takes no new value. Empty this, or choose to amend.")
        return paperwork.correct(app.desk.config, record, point, value, who=typed["who"], reason=typed["reason"])

    actions = [*by_hand, _LEAVE_OUT]
    fields = {
        "action": choice(actions, actions[0], "What to do"),
        **({"value": text("", "New value", help="With its unit, or `missing`.")} if by_hand else {}),
        "who": text(REQUIRED, "Corrected by"),
        "reason": text(REQUIRED, "Reason", help="The report shows it, with the old value."),
    }
    title, lead = f"Correct {point_title(record, point.key, app.style)}", f"Now: {point_values(point, app.style)}"
    return Ask(title, fields, "Record it", correct, given={"who": login_name()}, lead=lead)
