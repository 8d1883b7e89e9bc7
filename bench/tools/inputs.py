"""What a tool may read and write: the command's file, other tables, and stored runs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import InputError, suggestion
from bench.export.data import carried_options, is_marked_simulated
from bench.tables import Choices, FileTable, Matrix
from bench.tables.choices import NO_CHOICES
from bench.tables.files import whole_sheets, within
from bench.tables.matrix import MATRIX_NAMES, matrix_in
from bench.tables.matrix_frame import NoMatrixError
from bench.tables.reader import numeric_headers, table_in
from bench.tables.search import NoTableError
from bench.tables.sheet import Sheet
from protocols.parameters import FileColumn
from protocols.record import Results, RunRecord
from protocols.sections import Table

if TYPE_CHECKING:
    from bench.config.file import Config


def run_names(typed: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"[^\s,;]+", typed.upper())))


class Inputs:
    """It keeps track of what was `read`, so that the user can be told, and of whether any of it was `simulated`.

    `config` is called only when a stored run is needed, so that files can be analysed with no bench folder.
    """

    def __init__(
        self, path: Path | None = None, choices: Choices = NO_CHOICES, config: "Callable[[], Config] | None" = None
    ) -> None:
        self.path, self._choices, self._config = path, choices, config
        self.read: list[FileTable | Matrix] = []
        self.simulated = False
        self.warnings: list[str] = []
        self._names_asked: dict[str, None] = {}

    @cached_property
    def _sheets(self) -> list[Sheet]:
        return within(self._whole_sheets, self._choices.cells)

    @cached_property
    def _whole_sheets(self) -> list[Sheet]:
        if self.path is None:
            raise InputError("This needs a file to read. Give one.")
        return self._open(self.path, self._choices)

    def _open(self, path: Path, choices: Choices) -> list[Sheet]:
        sheets = whole_sheets(path.expanduser(), choices)
        self.simulated |= any(map(is_marked_simulated, sheets))
        return sheets

    def table(self, columns: Sequence[FileColumn], wide: Sequence[str] = (), path: str | None = None) -> FileTable:
        """`wide` names the columns that the file may spread over one for each specimen or repetition.

        `path` is a file that an option names. `--sheet` and `--cells` belong to the command's own, if it has one.
        """
        if not path:
            return self._table(self._sheets, columns, self._choices, wide)
        choices = self._choices if self.path is None else replace(self._choices, sheet=None, cells=None)
        return self._table(within(self._open(Path(path), choices), choices.cells), columns, choices, wide)

    def _table(
        self, sheets: list[Sheet], columns: Sequence[FileColumn], choices: Choices, wide: Sequence[str]
    ) -> FileTable:
        self._names_asked |= dict.fromkeys(column.name for column in columns)
        table = table_in(sheets, columns, choices, wide)
        self.read.append(table)
        return table

    def has_columns(self, columns: Sequence[FileColumn]) -> bool:
        """Does a header name all the required ones? What else the file leaves open is raised when it is read."""
        sheets = self._sheets
        try:
            table_in(sheets, columns, self._choices)
        except InputError as error:
            return not isinstance(error, NoTableError)
        return True

    def matrix(self) -> Matrix:
        self._names_asked |= dict.fromkeys(MATRIX_NAMES)
        if self._choices.columns:
            name, header = next(iter(self._choices.columns.items()))
            cure = "Name the columns row and col, or x and y; or, for a matrix, give its range with --cells."
            raise NoMatrixError(f"--column {name}={header} does not give a table of positions.", cure, cure)
        matrix = matrix_in(self._sheets, self._choices)
        self.read.append(matrix)
        return matrix

    def headers(self) -> list[str]:
        """Those of the file's columns of numbers."""
        return numeric_headers(self._sheets)

    def free_table(self, names: Sequence[str]) -> FileTable:
        """Columns by their headers as the user typed them, with or without the unit."""
        choices = replace(self._choices, columns={name: name for name in names} | dict(self._choices.columns))
        return self._table(self._sheets, [FileColumn(name, "") for name in names], choices, ())

    def options_in_file(self) -> dict[str, str]:
        """The options that an exported file carries."""
        return carried_options(self._whole_sheets[0]) if self.path is not None else {}

    def check_choices_used(self) -> None:
        """A misspelt `--column flwo=…` must not pass for a choice that was followed."""
        for option, names in (("--column", self._choices.columns), ("--unit", self._choices.units)):
            for name in names:
                if name not in self._names_asked:
                    raise InputError(
                        f"{option} {name}: no such column is read here. {suggestion(name, self._names_asked)}"
                    )

    @staticmethod
    def is_run(text: str) -> bool:
        return bool(re.fullmatch(r"[RS][0-9]+", text.strip(), re.IGNORECASE)) and not Path(text).is_file()

    def run(self, run: str) -> tuple[RunRecord, Results]:
        from bench.config.file import find_config
        from bench.results import results_of
        from bench.store.ledger import Ledger
        from bench.store.runs import load_run

        config = self._config() if self._config else find_config(None, or_example=True)
        with Ledger(config.store_path, create=False) as ledger:
            record = load_run(ledger, run)
        self.simulated |= record.simulated
        if record.status != "completed":
            self.warnings.append(f"Run {record.run} is {record.status}, so it may lack points.")
        return record, results_of(record)

    def write_table(self, path: Path | str, table: Table) -> None:
        from bench.export.table import write_table

        write_table(Path(path).expanduser(), table, simulated=self.simulated, decimal=self._choices.decimal or "point")
