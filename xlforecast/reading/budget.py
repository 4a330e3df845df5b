"""A budget's figures, from columns, rows or a table of their own, keyed like the actuals."""

from dataclasses import replace

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.dated.records import Records
from xlforecast.parsing.business_words import subject
from xlforecast.parsing.keys import BLANK, Key, folded, key_text
from xlforecast.reading.columns.layout import DatedTable, Layout
from xlforecast.reading.columns.plans import budget_names, match_plans
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.table import Column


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


def keyed_like(budget: Dataset, actuals: Dataset) -> Records:
    """A budget's records with the actuals' key columns and series: see `Dataset.budget`.

    Key columns pair up by title, and then in order. One that only the budget has is added up over, unless
    it names what the actuals measure, which is then picked out.
    """
    titles, keys = list(map(folded, budget.key_titles)), list(budget.keys)
    wanted = list(map(folded, actuals.key_titles))
    if actuals.value_columns > 1 and budget.value_columns == 1 and len(titles) < len(wanted):
        titles, keys = [*titles, wanted[-1]], [(*key, budget.value_title) for key in keys]
    spare = [at for at, title in enumerate(titles) if title not in wanted]
    places = [titles.index(title) if title in titles else spare.pop(0) if spare else None for title in wanted]
    measure = subject(actuals.value_title if actuals.key_titles else actuals.names[0])
    kept = np.ones(len(keys), dtype=bool)
    for at in spare:
        alike = np.array([subject(key_text(key[at])) == measure for key in keys])
        if not alike.any() and (
            budget.is_mixed or (budget.value_columns > 1 and at == len(titles) - 1 and wanted)
        ):
            raise UserError(f'none of its series is called "{actuals.value_title}": give one that title')
        kept &= alike | (not alike.any())
    found = {tuple(folded(key_text(cell)) for cell in key): at for at, key in enumerate(actuals.keys)}
    every: list[tuple[Key, ...]] = list(actuals.keys)
    indices = np.zeros(len(keys), dtype=np.intp)
    for index in np.flatnonzero(kept).tolist():
        key = tuple(BLANK if at is None else keys[index][at] for at in places)
        indices[index] = found.setdefault(tuple(folded(key_text(cell)) for cell in key), len(every))
        every += [key] * (int(indices[index]) == len(every))
    rows = np.flatnonzero(kept[budget.series] & ~np.isnan(budget.values))
    return Records(
        budget.times[rows],
        budget.values[rows],
        indices[budget.series[rows]],
        (*actuals.names, *(" / ".join(map(key_text, key)) for key in every[actuals.count :])),
        budget.numbering,
        lambda record: budget.place(int(rows[record])),
        budget.roll_up_advice,
        levels=actuals.levels,
        key_titles=actuals.key_titles,
        keys=every,
        value_columns=actuals.value_columns,
        value_title=actuals.value_title,
    )
