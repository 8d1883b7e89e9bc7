"""A table that has been found, in long form. Its cells are parsed when they are asked for."""

from collections.abc import Iterator

import numpy as np

from analysis.errors import InputError
from analysis.quantities import parse_number
from analysis.units import conversion, convert, find_unit
from bench.tables.body import find_body
from bench.tables.cells import EMPTY, MISSING, VALUES, Cell, as_text, split_number, unguard_formula
from bench.tables.column_units import no_unit, stated_unit
from bench.tables.layout import Layout
from bench.tables.numbers import NumberReader, Numbers
from bench.tables.refusals import UnsettledError
from bench.tables.sheet import Addresses


class FileTable:
    """`notes` say how the file was read, and `warnings` what was left out or assumed."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._block, self._sheet = layout, layout.block, layout.block.sheet
        self._request, self._spread = layout.request, layout.spread
        body = find_body(layout)
        self.notes, self.warnings = [*self._sheet.notes, *body.notes], body.warnings
        self._rows = body.rows
        self._width = len(self._spread.columns) if self._spread else 1
        if self._spread and self._spread.assumed and any(one.name == "repetition" for one in self._request.columns):
            self.warnings.append(
                f"The columns {self._spread_name()} are taken as specimens. "
                "If they are repetitions, add --across repetition."
            )
        self._reader = NumberReader(self._sheet, self._request.choices.decimal, self._numeric_cells, self.notes)
        self._read: dict[str, tuple[Numbers, str | None]] = {}

    def __len__(self) -> int:
        return len(self._rows) * self._width

    def __contains__(self, name: str) -> bool:
        """An optional column with nothing in it is not there."""
        if self._spread and name in (self._spread.name, self._spread.key, *self._spread.labels):
            return True
        column = self._layout.single.get(name)
        return column is not None and (
            self._request.column(name).required or any(self._sheet.kinds[row][column] != EMPTY for row in self._rows)
        )

    @property
    def is_wide(self) -> bool:
        return self._spread is not None

    def one_of(self, *names: str) -> str:
        for name in names:
            if name in self:
                return name
        found = ", ".join(f"'{heading.text}'" for heading in self._block.headings.values() if heading.text)
        raise UnsettledError(
            f"{self._sheet.title} has no values of {' or '.join(names)}; its columns are {found}.",
            f"Name the right one with --column {names[0]}=HEADER.",
            f"Head the right one '{names[0]}', with its unit.",
        )

    def numbers(self, name: str) -> Numbers:
        """In the unit that was asked for. A blank is NaN."""
        values, unit = self._values(name)
        wanted = self._request.column(name).unit
        if not wanted:
            return values.copy()
        if unit is None:
            raise no_unit(self._layout, name, self._addresses(name)[0][1])
        factor, offset = conversion(unit, wanted)
        return values * factor + offset

    def as_written(self, name: str) -> Numbers:
        """In the file's own unit, which need not be known."""
        return self._values(name)[0].copy()

    def fill_groups(self, name: str) -> None:
        """A value that heads each of some equal groups of rows, as a merged cell does, holds for its group."""
        if name not in self._layout.single:
            return
        values, unit = self._values(name)
        written = np.flatnonzero(np.isfinite(values[:: self._width]))
        size = len(self._rows) // max(len(written), 1)
        if size > 1 and written.tolist() == list(range(0, len(self._rows), size)):
            self._read[name] = np.repeat(values[:: size * self._width], size * self._width), unit
            self.warnings.append(f"{self.place(name, self._width)}: a blank {name} is taken to be the one above it.")

    def file_unit(self, name: str) -> str | None:
        return self._values(name)[1]

    def texts(self, name: str) -> list[str]:
        if self._spread and name in self._spread.labels:
            return self._spread.labels[name] * len(self._rows)
        cells = (self._sheet.rows[row][column] for row, column in self._addresses(name))
        return [unguard_formula(as_text(cell)) for cell in cells]

    def place(self, name: str, index: int) -> str:
        return self._sheet.place(*self._addresses(name)[index])

    def header(self, name: str) -> str:
        if self._spread and name in (self._spread.name, self._spread.key, *self._spread.labels):
            return self._spread_name()
        return self._block.headings[self._layout.single[name]].text

    def taken(self) -> dict[str, object]:
        """Which cells, columns and units were used, as plain data."""
        names = [column.name for column in self._request.columns if column.name in self]
        return {
            "file": self._sheet.file,
            "sheet": self._sheet.name or None,
            "cells": self._sheet.span([max(self._block.row, 0), *self._rows], self._layout.used),
            "columns": {
                name: {"header": self.header(name), "unit": self._read.get(name, (0, None))[1]} for name in names
            },
            "unread": [
                heading.text
                for column, heading in self._block.headings.items()
                if heading.text and column not in self._layout.used
            ],
            "notes": self.notes,
        }

    def _spread_name(self) -> str:
        assert self._spread is not None
        ends = (self._spread.columns[0], self._spread.columns[-1])
        return " … ".join(self._block.headings[column].text or self._sheet.column_key(column) for column in ends)

    def _addresses(self, name: str) -> Addresses:
        """One for each entry of the long form."""
        if self._spread and name == self._spread.name:
            return Addresses(self._rows, self._spread.columns)
        if self._spread and name in (self._spread.key, *self._spread.labels):
            return Addresses([self._block.row] * len(self._rows), self._spread.columns)
        return Addresses(self._rows, [self._layout.single[name]] * self._width)

    def _numeric_cells(self) -> Iterator[Cell]:
        labels = set(self._layout.used) - set(self._layout.numeric)
        for column in set(self._block.columns) - labels:
            if all(self._sheet.kinds[row][column] in VALUES + EMPTY + MISSING for row in self._rows):
                yield from (self._sheet.rows[row][column] for row in self._rows)

    def _values(self, name: str) -> tuple[Numbers, str | None]:
        if name not in self._read:
            self._read[name] = (
                self._from_headings() if self._spread and name == self._spread.key else self._from_cells(name)
            )
        return self._read[name]

    def _from_headings(self) -> tuple[Numbers, str]:
        assert self._spread is not None
        wanted, values, units = self._request.column(self._spread.key).unit, [], []
        for column in self._spread.columns:
            digits, spelling = split_number(self._block.headings[column].amount) or ("", "")
            unit = find_unit(spelling or self._spread.key_unit, like=wanted)
            assert unit is not None
            units.append(unit.symbol)
            try:
                values.append(convert(parse_number(digits), unit.symbol, units[0]))
            except InputError as error:
                raise InputError(f"{self._sheet.place(self._block.row, column)}: {error}") from None
        return np.tile(values, len(self._rows)), units[0]

    def _from_cells(self, name: str) -> tuple[Numbers, str | None]:
        addresses, wanted = self._addresses(name), self._request.column(name).unit or None
        parsed = self._reader.parse(addresses)
        if gaps := list(dict.fromkeys(parsed.gaps)):
            row, column = gaps[0]
            more = f", as are {len(gaps) - 1} more" * (len(gaps) > 1)
            self.warnings.append(
                f"{self._sheet.place(row, column)}: '{self._sheet.rows[row][column]}' is taken as missing{more}."
            )
        spelling = stated_unit(self._layout, name, addresses[0][1])
        if not spelling and parsed.units and len(parsed.units) == np.isfinite(parsed.values).sum():
            spelling = next(iter(parsed.units.values()))
        if wanted == "%" and name not in self._request.choices.units and not parsed.units:
            spelling = self._percent_or_fraction(name, spelling, parsed.values)
        unit = find_unit(spelling, like=wanted)
        if unit is None:
            for index in list(parsed.units)[:1]:
                raise UnsettledError(
                    f"{self._sheet.place(*addresses[index])} has a unit, but its column has none that fits.",
                    f"Give it with --unit {name}=UNIT.",
                    "Put the unit in the header.",
                )
            return parsed.values, None
        values = self._reader.in_one_unit(parsed, unit.symbol, addresses)
        if self._spread and name == self._spread.name and name not in self._request.choices.units:
            for index, (_, column) in enumerate(addresses):
                if index not in parsed.units and (own := self._block.headings[column].unit) not in ("", spelling):
                    values[index] = convert(values[index], own, unit.symbol)
        return values, unit.symbol

    def _percent_or_fraction(self, name: str, spelling: str, values: Numbers) -> str:
        """0.03 may be 3 % or 0.03 %, and an XLS file does not tell a percent cell from a plain one."""
        could_be_fractions = not (np.abs(values) >= 1).any()
        if could_be_fractions and (
            not spelling or (self._sheet.hides_percent and find_unit(spelling) == find_unit("%"))
        ):
            raise UnsettledError(
                f"{self.place(name, 0)}: the {name} could be in percent or a fraction of 1.",
                f"Say which with --unit {name}=% or --unit {name}=fraction.",
                f"Head it '{name} (%)' or '{name} (fraction)', in a CSV or XLSX file.",
            )
        return spelling or "%"
