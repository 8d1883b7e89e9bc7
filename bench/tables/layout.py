"""From a block's headings to the place of every wanted column."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile

from analysis.units import find_unit
from bench.tables.blocks import Block
from bench.tables.cells import EMPTY, MISSING, NUMBER, VALUES, as_text, kind_of
from bench.tables.headings import Heading, read_heading
from bench.tables.matching import Fit, Request, fits, is_headed, names_a_label, names_a_quantity
from bench.tables.refusals import UnsettledError
from bench.tables.spreads import Spread, is_family, labelled_spread, numbered_columns, spread_by_key, with_siblings
from bench.tables.vocabulary import MEANS, TERMS, words_of

Candidates = dict[str, dict[int, Fit]]


@dataclass
class Layout:
    """`doubts` are what the user must settle before the table can be read. `missing` columns were not found."""

    block: Block
    request: Request
    single: dict[str, int] = field(default_factory=dict)
    spread: Spread | None = None
    doubts: list[UnsettledError] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @cached_property
    def numeric(self) -> list[int]:
        """The columns from which numbers will be read."""
        named = [column for name, column in self.single.items() if self.request.column(name).unit is not None]
        return sorted({*named, *(self.spread.columns if self.spread else ())})

    @cached_property
    def used(self) -> list[int]:
        return sorted({*self.single.values(), *self.numeric})

    @cached_property
    def is_table(self) -> bool:
        """Is everything there, with data directly below the header?"""
        sheet = self.block.sheet
        if self.missing or next(sheet.filled_rows(self.block.body, self.used), None) is None:
            return False
        rows = (sheet.kinds_in(row, self.numeric) for row in range(self.block.body, len(sheet.rows)))
        # The first cans of a list may well be blank.
        first = next((kinds for kinds in rows if kinds.strip(EMPTY + MISSING)), None)
        if first is not None:
            return any(kind in VALUES for kind in first) or self._begins_with_a_slip()
        required = (self.single.get(column.name) for column in self.request.columns if column.required)
        return not self.request.wide and not set(required) & set(self.numeric)

    def _begins_with_a_slip(self) -> bool:
        """In a list with one column of numbers, a word for the first of them is no second row of headers."""
        block = self.block
        if len(self.numeric) != 1 or self.request.wide or len(block.first_rows) < 2:
            return False
        column, (first, second) = self.numeric[0], block.first_rows[:2]
        word = read_heading(as_text(block.sheet.rows[first][column]))
        is_under_headings = all(block.headings[other].text for other in block.columns if block.sheet.rows[first][other])
        is_heading = word.unit or names_a_quantity(word.words) or MEANS.intersection(word.words)
        return is_under_headings and not is_heading and block.sheet.kinds[second][column] in VALUES


def arrange(block: Block, request: Request) -> Layout:
    """The plainest reading that works: the headings alone, then with the row above, then with the titles."""
    plain = _arrange(block, request, by_title=False)
    is_of_means = any(
        MEANS.intersection(block.headings[plain.single[name]].words) for name in request.wide if name in plain.single
    )
    if not (plain.missing or plain.doubts or is_of_means):
        return plain
    grouped = _grouped(block)
    attempts = [plain, _arrange(grouped, request, by_title=False)]
    if is_of_means and attempts[1].spread:
        attempts.reverse()  # The columns that the means came from are known only by the row above.
    if plain.missing and request.wide and not set(request.wide) & set(request.choices.columns):
        attempts += [_arrange(grouped, request, by_title=True), _arrange(block, request, by_title=True)]
    return min(attempts, key=lambda layout: (bool(layout.missing), bool(layout.doubts)))


def _grouped(block: Block) -> Block:
    counts = Counter(heading.text for heading in block.headings.values())
    headings = dict(block.headings)
    for column, group in block.groups.items():
        own = headings[column]
        is_numbered = not own.unit and any(word.isdigit() for word in own.words)
        is_named = names_a_label(own.words) or (names_a_quantity(own.words) and not is_numbered)
        stands_alone = counts[own.text] == 1 and is_named
        if own.text and not stands_alone:
            headings[column] = _under_group(own, group)
    return replace(block, headings=headings)


def _under_group(own: Heading, group: Heading) -> Heading:
    text = f"{group.text} {own.text}"
    is_bare_number = own.amount and not own.words and kind_of(own.amount) == NUMBER
    if is_bare_number and find_unit(group.unit, like="kPa"):
        return Heading(text, (), own.unit, f"{own.amount} {group.unit}")
    words = (group.words or words_of(group.amount)) + (own.words or words_of(own.amount))
    return Heading(text, words, own.unit or group.unit, group.amount if is_bare_number else own.amount or group.amount)


def _arrange(block: Block, request: Request, *, by_title: bool) -> Layout:
    layout = Layout(block, request)
    candidates = _shared_out({wanted.name: fits(block, wanted, request) for wanted in request.columns}, request)
    if by_title:
        _spread_by_title(layout, candidates)
    else:
        _spread_by_headings(layout, candidates)
    for name, found in candidates.items():
        if best := _best(found):
            _place(layout, name, best, found[best[0]])
    placed = {*layout.single, *((layout.spread.name, layout.spread.key) if layout.spread else ())}
    chosen = {name for name, choice in request.choices.columns.items() if choice}
    layout.missing = [
        wanted.name
        for wanted in request.columns
        if (wanted.required or wanted.name in chosen) and wanted.name not in placed
    ]
    alternatives = list(request.wide) or ([] if placed else [wanted.name for wanted in request.columns[:1]])
    if alternatives and not placed.intersection(alternatives) and not set(alternatives) & set(layout.missing):
        layout.missing.append(" or ".join(alternatives))
    return layout


def _best(found: dict[int, Fit]) -> list[int]:
    best = max(found.values(), default=Fit.NONE)
    return [column for column, fit in found.items() if fit == best]


def _shared_out(candidates: Candidates, request: Request) -> Candidates:
    """Give a heading that fits two wanted columns to the better one, and drop weak alternatives to a sure column."""
    order = list(TERMS)

    def claim(name: str, column: int) -> tuple[Fit, bool, int]:
        return candidates[name][column], name in request.choices.units, -order.index(name) if name in order else 0

    def keeps(name: str, column: int) -> bool:
        fit = candidates[name][column]
        if name in request.wide and fit < best_wide and (fit <= Fit.STAND_IN or best_wide == Fit.CHOSEN):
            return best[name] == best_wide
        if fit in (Fit.CHOSEN, Fit.STAND_IN):
            return True
        return claim(name, column) >= max(claim(other, column) for other in candidates if column in candidates[other])

    best = {name: max(found.values(), default=Fit.NONE) for name, found in candidates.items()}
    best_wide = max((best[name] for name in request.wide), default=Fit.NONE)
    return {
        name: {column: fit for column, fit in found.items() if keeps(name, column)}
        for name, found in candidates.items()
    }


def _labels_present(candidates: Candidates) -> set[str]:
    return {name for name, found in candidates.items() if found}


def _spread_by_headings(layout: Layout, candidates: Candidates) -> None:
    block, request = layout.block, layout.request
    for name in request.wide:
        found, wanted = candidates[name], request.column(name)
        best = _best(found)
        if best and found[best[0]] == Fit.MEAN:
            # The columns that a mean was taken from tell more than the mean does.
            sources = [column for column, fit in found.items() if fit <= Fit.BY_UNIT]
            best = sources if is_family(block, sources, wanted) else best
        choice = request.choices.columns.get(name, "")
        is_listed = ":" in choice or "," in choice
        if best and not choice:
            best = with_siblings(block, best)
            found.update(dict.fromkeys(best, max(found.values())))
        if len(best) > 1 and (is_listed or is_family(block, best, wanted)):
            layout.spread = labelled_spread(block, wanted, best, _labels_present(candidates), request.choices.across)
            for other in request.wide:
                candidates[other] = {}
            return


def _spread_by_title(layout: Layout, candidates: Candidates) -> None:
    """The headings do not name the quantity: they are pressures, or mere numbers."""
    block, request = layout.block, layout.request
    keys = [wanted for wanted in request.columns if wanted.required and wanted.name not in request.wide]
    taken = {column for name, found in candidates.items() if name not in request.wide for column in _best(found)}
    for key in keys:
        headed_by_values = [column for column in candidates[key.name] if block.headings[column].amount]
        if len(headed_by_values) == len(candidates[key.name]):
            layout.spread = spread_by_key(block, request, key, taken - set(headed_by_values))
            if layout.spread:
                candidates.update({name: {} for name in (key.name, *request.wide)})
                return
    if columns := numbered_columns(block, taken):
        units = block.title_units()
        told = [
            name
            for name in sorted(request.wide, key=lambda name: name not in request.choices.units)
            if name in request.choices.units or any(_is_unit_of(unit, request.column(name).unit) for unit in units)
        ]
        name = (told or list(request.wide))[0]
        layout.spread = labelled_spread(
            block, request.column(name), columns, _labels_present(candidates), request.choices.across
        )
        candidates.update({name: {} for name in request.wide})


def _is_unit_of(spelling: str, wanted: str | None) -> bool:
    return spelling not in ("m", "ft") and find_unit(spelling, like=wanted) is not None


def _place(layout: Layout, name: str, columns: list[int], fit: Fit) -> None:
    block, wanted = layout.block, layout.request.column(name)
    if fit == Fit.CHOSEN and not all(is_headed(block, column) for column in columns):
        return
    if name in ("x", "y", "row", "col") and is_family(block, columns, wanted):
        return  # The headings of a matrix.
    if len(columns) > 1 and wanted.unit is None and fit != Fit.CHOSEN:
        # Of two labels, one that never changes tells no rows apart.
        columns = [column for column in columns if _varies(block, column)] or columns[:1]
    layout.single[name] = columns[0]
    keys = [block.sheet.column_key(column) for column in columns]
    place = f"{block.sheet.title}: "
    if len(columns) > 1:
        listed = " and ".join(block.name(column) for column in columns[:4]) + " and more" * (len(columns) > 4)
        cure = f"Choose one with --column {name}={keys[0]}"
        headings = [block.headings[column] for column in columns]
        are_alike = len({heading.unit for heading in headings}) == 1 and not any(one.amount for one in headings)
        if name in layout.request.wide and are_alike:
            cure += f", or take each as a specimen with --column {name}={','.join(keys)}"
        elif not (wanted.required or name in layout.request.wide):
            cure += f", or none with --column {name}="
        else:
            cure += ", or give one table's range with --cells"
        problem = f"{place}{listed} could each be the {name.replace('_', ' ')}."
        layout.doubts.append(UnsettledError(problem, f"{cure}.", "Keep one of them, or give the others other names."))
    elif name in layout.request.wide and fit != Fit.CHOSEN and (unheaded := _unheaded_after(block, columns[0])):
        span = f"{keys[0]}:{block.sheet.column_key(unheaded[-1])}"
        layout.doubts.append(
            UnsettledError(
                f"{place}the numbers beside {block.name(columns[0])} have no header.",
                f"Take them too with --column {name}={span}, or not with --column {name}={keys[0]}.",
                "Give each column a header.",
            )
        )


def _varies(block: Block, column: int) -> bool:
    rows = takewhile(lambda row: any(row), block.sheet.rows[block.first_rows[0] :] if block.first_rows else ())
    return len({as_text(row[column]) for row in rows} - {""}) > 1


def _unheaded_after(block: Block, column: int) -> list[int]:
    sheet = block.sheet
    # Fields beyond the header's own are a slip of the delimiter, and are refused as such.
    end = sheet.fields[block.row] if sheet.fields else sheet.width
    following = [other for other in block.columns if column < other < end]
    return list(
        takewhile(lambda other: not block.headings[other].text and block.share_of_numbers(other) > 0.5, following)
    )
