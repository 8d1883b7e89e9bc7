"""Setting up a test. Its form comes from the protocol's own parameters."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal, Vertical, VerticalScroll
from textual.timer import Timer
from textual.widgets import Button, OptionList
from textual.widgets.option_list import Option

from bench.catalogue import FoundScript, all_scripts
from bench.desk.planning import JOB_FIELDS, plan_lines
from bench.desk.recipes import Recipe, save_recipe, saved_recipes
from bench.engine.order import Order, login_name, place_order
from bench.trouble import sentence
from bench.tui.dialogs.ask import Ask
from bench.tui.dialogs.confirm import Confirm
from bench.tui.screens.page import Page
from bench.tui.widgets.field import Hint
from bench.tui.widgets.form import Form
from bench.tui.widgets.line import Line, plain
from bench.tui.widgets.side_list import SideList
from protocols.parameters import REQUIRED, text
from protocols.record import Job

_FIRST = "nozzle-discharge"
_TYPING_PAUSE_S = 0.25

Catalogue = tuple[list[FoundScript], list[str], dict[str, Recipe]]


class NewTestPage(Page):
    AUTO_FOCUS = "#protocols"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f9", "start", "Start the test"),
        Binding("ctrl+s", "save", "Save recipe", tooltip="Save these settings as a recipe"),
        Binding("delete", "forget", "Remove recipe"),
        Binding("escape", "focus_list", "Protocols", tooltip="Choose another protocol"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.scripts: dict[str, FoundScript] = {}
        self.form: Form | None = None
        self.found: FoundScript | None = None
        self._recipes: dict[str, Recipe] = {}
        self._entry = f"protocol {_FIRST}"
        self._wanted: Recipe | None = None
        self._typing: Timer | None = None

    def body(self) -> ComposeResult:
        self.job = Form(JOB_FIELDS, {"operator": login_name()})
        self.plan, self._about = Line("Reading the protocols…", id="plan-text"), Line(classes="lead")
        self._list, self._settings = SideList(id="protocols", compact=True), Vertical(id="settings")
        with Horizontal():
            yield self._list
            with Container(id="order"):
                with VerticalScroll(id="fields", can_focus=False):
                    yield self._about
                    yield self.job
                    yield self._settings
                with Vertical(id="plan") as plan:
                    plan.border_title = "Plan"
                    yield VerticalScroll(self.plan, can_focus=False)
                    yield Button("Start the test (F9)", "primary", id="start", compact=True)
        yield Hint()

    def on_screen_resume(self) -> None:
        """A lab's script may have been added or changed meanwhile."""
        self._read_catalogue()

    def _read_catalogue(self) -> None:
        config = self.desk.config
        self.irribench.errand(self, lambda: (*all_scripts(config.folder), saved_recipes(config)), self._list_choices)

    async def _list_choices(self, catalogue: Catalogue) -> None:
        found, problems, self._recipes = catalogue
        for problem in problems:
            self.irribench.tell(problem, alarm=True)
        self.scripts = {each.script.name: each for each in found}
        options = [Option("Protocols", disabled=True)]
        options += [Option(plain(name), f"protocol {name}") for name in self.scripts]
        options += [Option("", disabled=True), Option("Recipes", disabled=True)] * bool(self._recipes)
        options += [Option(plain(name), f"recipe {name}") for name in self._recipes]
        if [option.id for option in options] != [option.id for option in self._list.options]:
            with self._list.prevent(OptionList.OptionHighlighted):
                self._list.set_options(options)
        wanted, self._wanted = self._wanted, None
        if wanted or self.found is None:
            await self._show(wanted or Recipe(_FIRST, {}))
        elif self.form and ((now := self.scripts.get(self.found.script.name)) is None or now.text != self.found.text):
            await self._show(Recipe(self.found.script.name, self.form.given))
        self._highlight()

    def _highlight(self) -> None:
        entries = [option.id for option in self._list.options]
        if self._entry not in entries and self.found:
            self._entry = f"protocol {self.found.script.name}"
        with self._list.prevent(OptionList.OptionHighlighted):
            self._list.highlighted = entries.index(self._entry) if self._entry in entries else None
        self.refresh_bindings()

    def prepare(self, recipe: Recipe, job: Job | None = None) -> None:
        """Fill the form in, as soon as the protocols have been read."""
        self._wanted, self._entry = recipe, f"protocol {recipe.protocol}"
        for name, value in asdict(job).items() if job else ():
            self.job.fields[name].fill(value)
        if job and (job.received or job.sampling):
            self.job.unfold()
        self.job.fields["item_id" if job else "operator"].take_focus()
        self._read_catalogue()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        if event.option_id and event.option_id != self._entry and event.option_index == self._list.highlighted:
            self._entry, self.form = event.option_id, None
            # A long form takes a moment to build, and the list's cursor should not wait for it.
            self.call_after_refresh(self._show_entry, event.option_id)

    async def _show_entry(self, entry: str) -> None:
        if entry == self._entry and self.form is None:
            kind, _, name = entry.partition(" ")
            await self._show(self._recipes[name] if kind == "recipe" else Recipe(name, {}))
            self.refresh_bindings()

    async def _show(self, recipe: Recipe) -> None:
        self.found, self.form = self.scripts.get(recipe.protocol), None
        await self._settings.remove_children()
        if self.found is None:
            self._about.show("")
            self._explain(f"There is no protocol {recipe.protocol} here. Put its script beside the config.")
            return
        script = self.found.script
        if lost := [name for name in recipe.settings if name not in script.parameters.declared]:
            self.irribench.tell(f"{script.name} no longer has these settings: {', '.join(lost)}.", alarm=True)
        self._about.show(script.summary.partition("\n\n")[0].replace("\n", " ") or str(script.title))
        self.form = Form(script.parameters.declared, recipe.settings, script.parameters.presets)
        await self._settings.mount(self.form)
        self._check()

    def on_field_changed(self) -> None:
        if self._typing:
            self._typing.stop()
        self._typing = self.set_timer(_TYPING_PAUSE_S, self._check)

    def _check(self, *, then_start: bool = False) -> None:
        if (form := self.form) is None or (found := self.found) is None:
            return
        if not form.check():
            self._explain("Mend what is marked ✗.")
            if then_start:
                form.focus_fault()
            return
        workplace, typed = self.desk.workplace, form.given
        job = Job(**{name: value.strip() for name, value in self.job.values.items()})
        self.irribench.errand(
            self,
            lambda: place_order(workplace.sound_config(), found, typed, job, on_twin=workplace.on_twin),
            partial(self._planned, form, typed, self.desk.stops if then_start else None),
            partial(self._refused, form, typed, then_start),
        )

    def _planned(self, form: Form, typed: Mapping[str, str], stops: int | None, order: Order) -> None:
        """`stops` is given when the test is to start."""
        if form is not self.form or typed != form.given:
            return
        self.plan.show("\n".join(plan_lines(order, self.lab_style)))
        self.plan.remove_class("problem")
        if stops is not None:
            self.irribench.begin(stops, self.desk.start, order)

    def _refused(self, form: Form, typed: Mapping[str, str], start: bool, error: Exception) -> None:
        if form is self.form and typed == form.given:
            field = form.blame(error)
            self._explain(f"Mend “{field.parameter.label}”." if field else sentence(error))
            if start:
                form.focus_fault()

    def _explain(self, problem: str) -> None:
        self.plan.show(f"✗ {problem}")
        self.plan.add_class("problem")

    def on_button_pressed(self) -> None:
        self.action_start()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._entry.startswith("recipe ") if action == "forget" else True

    def action_start(self) -> None:
        self._check(then_start=True)

    def action_focus_list(self) -> None:
        self._list.focus()

    def action_save(self) -> None:
        if self.form is None or self.found is None or not self.form.check():
            return
        recipe, config = Recipe(self.found.script.name, self.form.given), self.desk.config

        def save(typed: dict[str, str]) -> str:
            save_recipe(config, typed["name"], recipe)
            return f"The recipe “{typed['name'].strip()}” is saved, under the protocols."

        kind, _, name = self._entry.partition(" ")
        field = text(REQUIRED, "Name", help="It replaces a recipe of the same name.")
        self.app.push_screen(
            Ask("Save recipe", {"name": field}, "Save", save, given={"name": name * (kind == "recipe")})
        )

    def action_forget(self) -> None:
        name = self._entry.partition(" ")[2]

        def confirmed(agreed: bool | None) -> None:
            if agreed:
                remove = partial(save_recipe, self.desk.config, name, None)
                self.irribench.errand(self, remove, lambda _: self._read_catalogue())

        self.app.push_screen(
            Confirm("Remove recipe", f"Remove the recipe “{name}”?", "Remove", careful=True), confirmed
        )
