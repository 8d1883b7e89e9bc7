"""The list beside a form, which chooses what the form is for."""

from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import OptionList


class SideList(OptionList):
    # With priority, the focus is in the form before the next key is handed out.
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,tab,right", "app.focus_next", show=False, priority=True)]
