"""From a user's file to a dataset: finding the table, its dates, what a row is, and its series."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option, options_in
from xlforecast.dated.records import RowKind
from xlforecast.parsing.business_words import plan_rank
from xlforecast.parsing.marks import describe
from xlforecast.parsing.numbering import YEARS
from xlforecast.reading.account import reading_of
from xlforecast.reading.annual_budget import annual_table
from xlforecast.reading.budget import (
    doubt_repeats,
    is_about,
    layout_beside,
    layout_of_columns,
    layout_of_rows,
    with_budget,
)
from xlforecast.reading.choices import prefixed
from xlforecast.reading.columns.layout import DatedTable, Layout
from xlforecast.reading.columns.plans import split_scenarios
from xlforecast.reading.columns.records import to_dataset
from xlforecast.reading.columns.roles import date_table, find_layout
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.formats import read_sheets
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.sheets import choose_table
from xlforecast.reading.tables.finding import find_table
from xlforecast.reading.tables.table import NoNumbers

__all__ = ["ReadOptions", "collector_paused", "read_dataset"]

_BUDGET_FORM = "give a budget as names and amounts, for the year or under dates such as FY26 or Jan 2026"


def read_dataset(
    content: bytes, name: str, options: ReadOptions, budget: tuple[bytes, str] | None = None
) -> Dataset:
    """Read a CSV file or a workbook. `name` is the file's, without its folder.

    `budget` is the content and the name of another file, in any layout, to use in place of its own.
    Raises `Undecided`, with the alternatives, if the user must make a choice first.
    """
    options = replace(options, budget="none") if budget else options
    try:
        with collector_paused():
            dataset = _read(content, name, options)
    except UserError as error:
        raise prefixed(f"{name}: ", error) from None
    if not budget:
        return dataset
    try:
        return with_budget(dataset, _read_budget(*budget, None, options, dataset), f"in {budget[1]}")
    except UserError as error:
        raise UserError(f"{budget[1]}: {_for_budget(error)}") from None


def _for_budget(error: UserError) -> str:
    """A refusal, without any advice about options that only the data have."""
    problem, _, advice = str(error).rpartition(": ")
    if problem and {each.name for each in options_in(advice)} - {"dayfirst", "decimal", "year_starts"}:
        return f"{problem}: {_BUDGET_FORM}"
    return str(error)


def _table(content: bytes, name: str, options: ReadOptions) -> DatedTable:
    sheets = read_sheets(content, name, options)
    return choose_table(sheets, lambda sheet: date_table(find_table(sheet, options), options))


def _log(content: bytes, name: str, options: ReadOptions, refusal: NoNumbers) -> Layout:
    """A file with dates and no numbers, if it is a log whose rows can be counted."""
    with suppress(NoNumbers):
        counting = replace(options, aggregate="count")
        layout = find_layout(_table(content, name, counting), options)
        if layout.row_kind is RowKind.EVENT:
            return layout
    raise refusal


def _read(content: bytes, name: str, options: ReadOptions) -> Dataset:
    planned = left_out = None
    try:
        actual, planned, left_out = split_scenarios(_table(content, name, options), options)
        # The value option may have named a scenario, which is done with now, and not a column.
        has_column = not left_out or any(
            options.names_value(*actual.table.names_of(each)) for each in actual.table.columns
        )
        layout = find_layout(actual, options if has_column else replace(options, value=None))
    except NoNumbers as refusal:
        layout = _log(content, name, options, refusal)
    dataset = to_dataset(
        layout, name, options, layout_of_rows(layout, actual, left_out) if left_out else None
    )
    dataset = replace(dataset, reading=reading_of(layout, dataset, options))
    if options.budget is not None and options.budget.strip().lower() == "none":
        return dataset
    own = layout_of_rows(layout, actual, planned) if planned else layout_of_columns(layout, options)
    if own and planned and layout.row_kind is RowKind.FIGURE:
        doubt_repeats(own)
    return _with_own_budget(dataset, own, content, options)


def _with_own_budget(dataset: Dataset, own: Layout | None, content: bytes, options: ReadOptions) -> Dataset:
    """With the budget in the table's own rows or columns, or else on another sheet."""
    choice = dataset.reading and dataset.reading.choices.get("sheet")
    sheets = [each.label for each in choice.alternatives] if choice else []
    if options.budget is None:
        sheets = sorted(
            (each for each in sheets if plan_rank(each) is not None), key=lambda each: plan_rank(each) or 0
        )
    elif not (sheets := list(filter(options.names_budget, sheets))) and not own:
        problem = f"it has no column, label or sheet {describe(options.budget)} for {Option('budget')}"
        raise UserError(f"{problem}: check the name")
    if not (own or sheets):
        return dataset
    where = "in the table" if own else f'on sheet "{sheets[0]}"'
    try:
        found = (
            to_dataset(own, dataset.source, ReadOptions(decimal=options.decimal))
            if own
            else _read_budget(content, dataset.source, sheets[0], options, dataset)
        )
        return with_budget(dataset, found, where)
    except UserError as error:
        if options.budget is not None:
            raise UserError(f"the budget {where} cannot be used: {_for_budget(error)}") from None
        return replace(
            dataset, remarks=(*dataset.remarks, f"The budget {where} cannot be used: {_for_budget(error)}")
        )


def _read_budget(
    content: bytes, name: str, sheet: str | None, options: ReadOptions, actuals: Dataset
) -> Dataset:
    """A table of its own. If it has actuals too, only its plans are read."""
    plain = ReadOptions(
        sheet=sheet,
        dayfirst=options.dayfirst,
        decimal=options.decimal,
        year_starts=actuals.year_starts if actuals.year_starts > 1 else options.year_starts,
        fill="interpolate",
    )
    may_be_other = sheet is not None and options.budget is None  # Such as a sheet of a plan's assumptions.

    def annual() -> DatedTable | None:
        with suppress(UserError):
            found = choose_table(read_sheets(content, name, plain), lambda each: annual_table(each, plain))
            if not may_be_other or is_about(found.table, actuals):
                return found
        return None

    try:
        table = _table(content, name, plain)
    except UserError:
        if not (found := annual()):
            raise
        table = found
    else:  # Codes or bare amounts may have passed for numbered periods.
        table = (table.dates.numbering not in (None, YEARS, actuals.numbering) and annual()) or table
    actual, planned, _ = split_scenarios(table, plain)
    layout = layout_beside(find_layout(planned or actual, plain, is_plan=True), actuals)
    doubt_repeats(layout)
    return to_dataset(layout, name, plain)


@contextmanager
def collector_paused() -> Iterator[None]:
    """The garbage collector would go through millions of cells again and again, and free none."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
