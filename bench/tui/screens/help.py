"""The keys, on one page."""

from textual.app import ComposeResult

from bench.tui.screens.page import InnerPage
from bench.tui.widgets.line import Line
from bench.tui.widgets.sections_view import SectionsView
from protocols.sections import Facts, Note, Section

_SECTIONS = [
    Section(
        "Everywhere",
        [
            Facts(
                [
                    ("F12, Ctrl+C", "STOP the bench, from any screen, dialog or field"),
                    ("F2 to F7", "Bench, New test, Running, Results, Calibrations, Tools"),
                    ("F9", "Go ahead with a form"),
                    ("Tab, ↑ ↓", "Move between fields"),
                    ("← →", "Change a choice, or turn to another tab like these"),
                    ("Esc", "Go back"),
                    ("Ctrl+P", "Find any command by its name, or change to the light theme"),
                    ("Ctrl+Q", "Quit. During a run it asks first, then makes the bench safe"),
                ]
            ),
            Note("The bottom line shows each page's own keys. Those, and the top line, can be clicked."),
            Note("F12 is no substitute for a relief valve and a wired stop button.", warning=True),
        ],
    ),
    Section(
        "A test",
        [
            Facts(
                [
                    ("F3, then F9", "Choose a protocol or a recipe, fill in the form, and start"),
                    ("Enter", "Confirm what the run asks for. The bell rings when it needs you"),
                    ("P", "Pause, holding the pressure; and go on"),
                    ("R, S, T", "Redo a point, skip this one, add a note"),
                    ("Y, N", "After a trip: restart the pump, or end the run"),
                    ("O, D, G", "At the end: open the results, write the PDF, same again"),
                ]
            ),
            Note("A run that was stopped keeps its finished points. The Bench page offers to resume it."),
        ],
    ),
    Section(
        "Collectors",
        [
            Facts(
                [
                    ("85,5 Enter", "Store a reading, with a comma or a point, and move on"),
                    ("Enter", "Weigh this collector, where a balance reads them; at the end, go on"),
                    ("-", "Mark it as missing. A dry collector is 0"),
                    ("*, Ctrl+Z", "Undo"),
                    ("Arrows, click", "Go to another collector, and type over it"),
                    ("Ctrl+T", "Read rows back and forth, or each from its start"),
                    ("Ctrl+O", "Take the catches from a file"),
                ]
            ),
            Note("A reading far from its neighbours is queried. Enter keeps it; typing replaces it."),
        ],
    ),
    Section(
        "Simulated bench",
        [
            Facts(
                [
                    ("F8", "The simulated operator answers this question, or reads the collectors"),
                    ("A", "The simulated operator answers everything"),
                    ("X", "Change the speed"),
                ]
            ),
            Note("Nothing simulated is ever certified, and its calibrations never apply to a real run."),
        ],
    ),
]


class HelpPage(InnerPage):
    def body(self) -> ComposeResult:
        yield Line("Help", classes="heading")
        yield SectionsView(self.lab_style, _SECTIONS)
