"""A budget's figures, from columns, rows or a table of their own, keyed like the actuals."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Mask
from xlforecast.core.errors import UserError
from xlforecast.core.notes import Note, counted
from xlforecast.core.option_names import Option
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import SERIES, Records
from xlforecast.dated.subtotals import ROUNDING, agree
from xlforecast.parsing.business_words import subject
from xlforecast.parsing.keys import BLANK, Key, folded, folded_key, key_text
from xlforecast.parsing.marks import describe
from xlforecast.parsing.numbering import YEARS
from xlforecast.parsing.vocabulary import is_code, is_note, is_total
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.columns.keys import count_repeats
from xlforecast.reading.columns.layout import DatedTable, Layout
from xlforecast.reading.columns.plans import budget_names, match_plans
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.table import Column, Table

_TWO_YEARS = re.compile(r"\d ?[-/–] ?\d")

Names = Mapping[str, Mapping[str, Key]]
"""For each of the actuals' columns, by its title: its names, by their folded text."""


def layout_of_columns(layout: Layout, options: ReadOptions) -> Layout | None:
    """The layout with the budget's columns as its values, under their actuals' titles."""
    titles, table = [each.name for each in layout.values], layout.table
    plans = match_plans([*titles, *(each.name for each in layout.plans)])
    plans = {
        each.name: plans.get(each.name)
        for each in sorted(layout.plans, key=lambda each: [*plans, each.name].index(each.name))
    }
    named = [each for each in layout.plans if options.names_budget(*table.names_of(each))]
    chosen = (
        [each for each in layout.plans if each.name in budget_names(plans, None)]
        if options.budget is None
        else named
    )
    if len(titles) == 1:
        chosen = sorted(chosen, key=lambda each: plans[each.name] is None)[:1]
    values = [replace(each, title=plans[each.name] or each.name) for each in chosen]
    return replace(layout, values=values, drivers=[], set_aside=()) if values else None


def layout_of_rows(layout: Layout, actual: DatedTable, planned: DatedTable) -> Layout:
    """The actuals' layout on the budget's rows of the same table."""
    twins = dict(zip(actual.table.columns, planned.table.columns, strict=True))
    by_index: dict[int | None, Column] = {
        each.index: twin for each, twin in twins.items() if each.index is not None
    }
    keys, values = (
        [twin for each in columns if (twin := twins.get(each) or by_index.get(each.index))]
        for columns in (layout.keys, layout.values)
    )
    return Layout(planned.table, planned.date_columns, planned.dates, keys, values, [])


def _names(actuals: Dataset) -> Names:
    return {title: {folded_key(cell): cell for cell in cells} for title, cells in actuals.columns.items()}


def _has_names(cells: Iterable[object], actuals: Dataset) -> bool:
    """Whether any of some cells names one of the actuals' series or groups."""
    names = {name for each in _names(actuals).values() for name in each}
    return any(folded(label(cell)) in names for cell in cells)


def is_about(table: Table, actuals: Dataset) -> bool:
    """Whether a table names some of the actuals' series, or is one line that could be their total."""
    cells = (cell for column in table.columns for cell in (column.title, *column.distinct))
    return len(table.columns[0].cells) == table.width or _has_names(cells, actuals)


def doubt_repeats(layout: Layout) -> None:
    """Raise a doubt if some of a budget's rows have the same date and all the same names."""
    names = [each for each in layout.others() if each.kind is Kind.TEXT or is_code(each.title)]
    names = [*layout.keys, *(each for each in names if not is_note(each.title))]
    if repeats := count_repeats(names, layout.dates.moments):
        said = f"{counted(repeats, 'figure')} with the same names and date as another"
        layout.table.sheet.doubts.append(f"the sums include {said}: check for doubled rows")


def layout_beside(layout: Layout, actuals: Dataset) -> Layout:
    """A budget's own table, in the light of the actuals.

    A column that names their series is a key, even if it has just one name. Failing that, the text beside
    a lone date is. Beside dated actuals, 2025/26 is the financial year that ends in 2026.
    """
    titles = set(map(folded, [*actuals.columns, *actuals.constants]))
    others = [each for each in layout.others() if each.index is not None]
    texts = [each for each in others if each.kind is Kind.TEXT]
    naming = [
        each
        for each in others
        if (each in texts or is_code(each.title))
        and (folded(each.name) in titles or _has_names(each.distinct, actuals))
    ]
    if not (naming or layout.keys or np.ptp(layout.dates.moments)):
        naming = [each for each in texts if not is_note(each.title)]
    dates, is_fiscal = layout.dates, actuals.year_starts > 1 and not actuals.numbering
    if is_fiscal and dates.numbering == YEARS and _TWO_YEARS.search(label(layout.date_columns[0].cells[0])):
        dates = replace(dates, moments=(dates.moments.astype("M8[Y]") + 1).astype("M8[s]"))
    return replace(layout, keys=[*layout.keys, *naming], dates=dates)


def _columns(budget: Dataset, actuals: Dataset) -> dict[str, Sequence[Key]]:
    """The budget's columns. Its values' titles make one more, in which "Sales budget" stands for Sales."""
    columns = budget.columns
    title = budget.key_titles[-1] if budget.value_columns > 1 else ""
    cells = columns.get(title, [budget.value_title] * budget.count)
    measures = [key_text(key[-1]) for key in actuals.keys[: actuals.value_columns] if key]
    plans = match_plans([*measures, *set(map(key_text, cells))]) if actuals.value_columns > 1 else {}
    return columns | {title: [plans.get(key_text(cell)) or cell for cell in cells]}


def _pairs(columns: Mapping[str, Sequence[Key]], names: Names) -> dict[str, str]:
    """Which of the actuals' columns each of a budget's is: by title, or else by the names that they share."""
    titles = {folded(title): title for title in names if title != SERIES}
    pairs = {own: titles[folded(own)] for own in columns if folded(own) in titles}
    for own in (each for each in columns if each not in pairs):
        cells = set(map(folded_key, columns[own]))
        shared = {title: len(cells & set(names[title])) for title in names if title not in pairs.values()}
        if any(shared.values()):
            pairs[own] = max(shared, key=shared.__getitem__)
    return pairs


def _picked(budget: Dataset, actuals: Dataset, spare: Sequence[str]) -> tuple[Mask, list[str]]:
    """The lines to use, and which of the budget's `spare` key columns they are added up over.

    One that names what the actuals measure, or the one region that they are for, picks out those lines.
    """
    measure = subject(actuals.value_title if actuals.key_titles else actuals.names[0])
    constants = set(map(folded, actuals.constants.values()))
    kept, added = np.ones(budget.count, dtype=bool), []
    for title in spare:
        cells = list(map(key_text, budget.columns[title]))
        alike = np.array([subject(cell) == measure or folded(cell) in constants for cell in cells])
        are_measures = budget.value_columns > 1 and title == budget.key_titles[-1] and actuals.key_titles
        if alike.any():
            kept &= alike
        elif len(names := list(dict.fromkeys(cells))) > 1:
            if budget.is_mixed or are_measures:
                problem = f"it has {some_names(names, shown=3)}, and none is named as the actuals are"
                raise UserError(f'{problem}: keep just one, or call it "{actuals.value_title}"')
            added.append(title)
    return kept, added


def _totals(budget: Dataset, kept: Mask, names: Names) -> Iterator[tuple[str, Mask]]:
    """In each column, a name such as "Company" that the actuals lack, and that equals the rest together.

    Each gives a doubt, and the lines to leave out. Where the actuals have none of a column's names, only its
    last is left out, since the first may be the North of a split into 50%, 30% and 20%.
    """
    rows = np.flatnonzero(kept[budget.series] & ~np.isnan(budget.values))
    times, places = np.unique(budget.times[rows], return_inverse=True)
    for cells in (budget.columns[title] for title in budget.key_titles):
        texts, firsts, codes = np.unique(list(map(folded_key, cells)), return_index=True, return_inverse=True)
        table = np.zeros((texts.size, times.size))
        np.add.at(table, (codes[budget.series[rows]], places), budget.values[rows])
        sizes = np.abs(table).sum(axis=1)
        top = int(sizes.argmax())
        # One that others equal may be their mean, but is not their total.
        is_largest = np.count_nonzero(sizes) > 2 and np.sort(sizes)[-2] < (1 - ROUNDING) * sizes[top]
        homes = [{title for title in names if text in names[title]} for text in texts]
        if not is_largest or homes[top] or (name := cells[firsts[top]]) == BLANK:
            continue
        # Names from two of the actuals' columns, such as products and categories, are two sets of parts.
        parts = [table[[title in home or not home for home in homes]] for title in names]
        if any(agree(table[top], each.sum(axis=0) - table[top]) for each in (table, *parts)):
            is_total_line = any(homes) or firsts[top] == firsts.max()
            done = "is left out as their total" if is_total_line else "is added to them: delete it if a total"
            said = f"{describe(key_text(name))} equals the other lines together, and {done}"
            yield said, (codes == top) & is_total_line


def _line(cells: Mapping[str, Key], names: Names) -> tuple[Key, ...]:
    """A line's cell in each of the actuals' columns. Among products, it may name a category, or all."""
    line: dict[str, Key] = dict.fromkeys(names, BLANK)
    for title, cell in cells.items():
        name = folded_key(cell)
        if home := next((each for each in (title, *names) if name in names[each]), None):
            line[home] = names[home][name]
        elif name != "all" and not is_total(name):
            line[title] = cell
    return tuple(line.values())


def with_budget(actuals: Dataset, budget: Dataset, where: str) -> Dataset:
    """The actuals with a budget's records under their own columns and series: see `Dataset.budget`."""
    names, columns, width = _names(actuals), _columns(budget, actuals), len(actuals.key_titles)
    pairs = _pairs(columns, names)
    kept, added = _picked(budget, actuals, [title for title in budget.key_titles if title not in pairs])
    totals = dict(_totals(budget, kept, names))
    kept &= ~np.any(list(totals.values()), axis=0)
    lines = list(zip(*actuals.columns.values(), strict=True)) or [()]
    found = {tuple(map(folded_key, line[:width])): at for at, line in enumerate(lines)}
    indices = np.zeros(budget.count, dtype=np.intp)
    for index in np.flatnonzero(kept).tolist():
        line = _line({title: columns[own][index] for own, title in pairs.items()}, names)
        key = tuple(map(folded_key, line))
        indices[index] = found[key[:width]] if key[:width] in found else found.setdefault(key, len(lines))
        lines += [line] * (int(indices[index]) == len(lines))
    rows = np.flatnonzero(kept[budget.series] & ~np.isnan(budget.values))
    records = Records(
        budget.times[rows],
        budget.values[rows],
        indices[budget.series[rows]],
        [" / ".join(map(key_text, line)) for line in lines],
        budget.numbering,
        lambda record: budget.place(int(rows[record])),
        budget.roll_up_advice,
        key_titles=tuple(names),
        keys=lines,
        doubts=(*budget.doubts, *(Note(DataNote.ASSUMED, detail=each, is_doubt=True) for each in totals)),
    )
    remark = f"The budget {where} is kept for comparison (see {Option('budget')})"
    remark += f". It is added up over {some_names(added)}" if added else ""
    faults = [*(each.detail for each in records.doubts), *list(budget.problems.values())[:3]]
    remarks = (*actuals.remarks, remark, *(f"In the budget, {each}" for each in faults))
    return replace(actuals, budget=records, remarks=remarks)
