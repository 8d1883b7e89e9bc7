"""A form made from a declaration of parameters."""

from collections.abc import Mapping
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.widgets import Button

from bench.tui.widgets.field import MOVING, Field
from protocols.parameters import Parameter, ParameterError

Presets = Mapping[str, Mapping[str, str]]


class _More(Button):
    BINDINGS: ClassVar[list[BindingType]] = [*MOVING]


class Form(Vertical):
    """Advanced fields are folded away, unless one of them has been given a value."""

    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        given: Mapping[str, str] | None = None,
        presets: Presets | None = None,
    ) -> None:
        super().__init__()
        self._parameters, self._presets = parameters, presets or {}
        given = given or {}
        self._usual = self._usual_values(given.get("preset"))
        self.fields = {name: Field(name, one, given.get(name, self._usual[name])) for name, one in parameters.items()}
        self._advanced = [field for field in self.fields.values() if field.parameter.advanced]
        self._is_folded = all(field.value == self._usual[str(field.name)] for field in self._advanced)

    def compose(self) -> ComposeResult:
        yield from (field for field in self.fields.values() if not field.parameter.advanced)
        if not self._is_folded:
            yield from self._advanced
        elif self._advanced:
            yield _More(f"▸ {len(self._advanced)} more settings", compact=True, classes="more")

    def _usual_values(self, preset: str | None) -> dict[str, str]:
        defaults = {name: parameter.default or "" for name, parameter in self._parameters.items()}
        return defaults | dict(
            self._presets.get((defaults.get("preset", "") if preset is None else preset).lower(), {})
        )

    @property
    def values(self) -> dict[str, str]:
        return {name: field.value for name, field in self.fields.items()}

    @property
    def given(self) -> dict[str, str]:
        """What differs from the defaults and the preset."""
        return {name: value for name, value in self.values.items() if value != self._usual[name]}

    def check(self) -> bool:
        """Mark every field that cannot be read, and say whether there was none."""
        faulty = [field for field in self.fields.values() if not field.check()]
        if any(field.parameter.advanced for field in faulty):
            self.unfold()
        return not faulty

    def blame(self, error: Exception) -> Field | None:
        """Mark the field that the error is about, if it is one of these."""
        if not isinstance(error, ParameterError) or (field := self.fields.get(error.name)) is None:
            return None
        field.mark(error.reason)
        if field.parameter.advanced:
            self.unfold()
        return field

    def focus_fault(self) -> None:
        if faulty := next((field for field in self.fields.values() if field.problem), None):
            self.call_after_refresh(faulty.take_focus)

    def unfold(self) -> None:
        if self._is_folded and self._advanced:
            self._is_folded = False
            self.mount_all(self._advanced)
            for more in self.query(_More):
                if more.has_focus:
                    self.call_after_refresh(self._advanced[0].take_focus)
                more.display = False

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        self.unfold()

    def on_field_changed(self, event: Field.Changed) -> None:
        if event.field.name != "preset":
            return
        before, self._usual = self._usual, self._usual_values(event.field.value)
        for name, field in self.fields.items():
            if name != "preset" and field.value == before[name] != self._usual[name]:
                field.fill(self._usual[name])
