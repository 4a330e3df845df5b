"""Telling budgets, targets and earlier forecasts from what happened, in titles and in labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.option_names import Option
from xlforecast.parsing.business_words import is_actual, is_comparison, is_scenario, plan_rank, subject
from xlforecast.parsing.vocabulary import is_measure, key_rank, words
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.choices import Choice, Undecided
from xlforecast.reading.columns.keys import carried
from xlforecast.reading.columns.layout import DatedTable
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.table import Column, Table, listed, same_text, without

_MOST_SCENARIOS, _MOST_ROW_LABELS = 30, 2000


def match_plans(names: Sequence[str], are_labels: bool = False) -> dict[str, str | None]:
    """The names that are for plans, the likeliest budget first, each with the name of its actuals if any.

    "Target" among shops and "Basic plan" among products are not plans. A plan has a counterpart, as "Sales
    plan" has in "Sales"; or an "Actual" beside it; or it and the other names say only what is measured.
    Among labels, "Budget" may also be a class of goods.
    """
    ranks = {name: rank for name in names if (rank := plan_rank(name)) is not None}
    others = [name for name in names if name not in ranks and not is_comparison(name)] if ranks else []
    counterparts = {subject(name): name for name in sorted(others, key=is_actual)}
    actuals = [name for name in others if is_actual(name) and _is_general(name)]
    are_measures = (len(others) == 1 and not are_labels) or all(map(_is_general, others))
    main = next(iter(actuals or others), None) if actuals or are_measures else None
    found: dict[str, str | None] = {}
    for name in sorted(ranks, key=ranks.__getitem__):
        if (about := counterparts.get(subject(name))) and (subject(name) or is_actual(about)):
            found[name] = about
        elif _is_general(name) and (actuals or are_measures or (ranks[name] != 1 and not are_labels)):
            found[name] = main if not subject(name) or len(others) == 1 else None
    return found


def _is_general(name: str) -> bool:
    return not subject(name) or is_measure(" ".join(subject(name)))


def budget_names(plans: dict[str, str | None], wanted: str | None) -> list[str]:
    """The plans that make up the budget: those that the user names, or else the likeliest for each actual."""
    if wanted is not None:
        return [name for name in plans if any(same_text(name, part) for part in [wanted, *wanted.split(",")])]
    first: dict[object, str] = {}
    for name, actual in plans.items():
        first.setdefault(actual or subject(name), name)
    return list(first.values())


def plan_columns(
    table: Table, numbers: Sequence[Column], values: Sequence[Column], options: ReadOptions, is_plan: bool
) -> tuple[list[Column], list[Column]]:
    """Of some columns of numbers, those for plans; and those that follow from others, such as variances."""
    plans = match_plans([each.title for each in (*numbers, *values) if each is not table.melted])
    found = [each for each in numbers if each.title in plans or options.names_budget(*table.names_of(each))]
    rest = without(numbers, *found)
    if is_plan:
        return [each for each in found if each.title in budget_names(plans, None)], []
    if found and not rest and not values:
        if [words(each.title) for each in found] == [("target",)]:  # What data scientists call any series.
            return [], []
        problem = f"it has only plans ({listed(found)}), and no figures that happened"
        choice = Choice.among("value", {table.reference(each): each.name for each in found}, None)
        raise Undecided(f"{problem}: to forecast one all the same, name it with {Option('value')}", choice)
    derived = [each for each in rest if is_comparison(each.title)]
    own = without(rest, *derived)
    are_measures = bool(found) or len(own) == 1 or all(_is_general(each.title) for each in own)
    return found, derived if own and are_measures else []  # Among airlines, Delta is one more.


def _plan_labels(
    column: Column, table: Table, options: ReadOptions
) -> tuple[list[str], dict[str, str | None]]:
    """A column's labels, and the plans among them."""
    most = _MOST_ROW_LABELS if table.melted else _MOST_SCENARIOS
    if column.kind is not Kind.TEXT or len(set(column.cells[: most * 20])) > most:
        return [], {}
    labels = sorted(set(map(label, column.distinct)) - {""}) if len(column.distinct) <= 2 * most else []
    if not 1 < len(labels) <= most:
        return [], {}
    actual = next((name for name in labels if is_actual(name) and _is_general(name)), None)
    if is_scenario(column.title) and (
        actual := actual or next((name for name in labels if name.upper() == "AC"), None)
    ):
        others = [
            name for name in labels if name != actual and not is_actual(name) and not is_comparison(name)
        ]
        return labels, dict.fromkeys(
            sorted(others, key=lambda name: 3 if (rank := plan_rank(name)) is None else rank), actual
        )
    names_things = key_rank(column.title) is not None and not table.melted
    plans = match_plans(labels, are_labels=True) if actual or not names_things else {}
    return labels, {name: actual for name in labels if options.names_budget(name)} | plans


def split_scenarios(
    dated: DatedTable, options: ReadOptions
) -> tuple[DatedTable, DatedTable | None, DatedTable | None]:
    """The rows to forecast, the budget's rows under their actuals' labels, and all the rows left out."""
    table = dated.table
    for at, column in enumerate(table.columns):
        labels, plans = _plan_labels(column, table, options)
        wanted = list(filter(options.names_value, labels))
        kept = wanted or [name for name in labels if name not in plans and not is_comparison(name)]
        gone = [name for name in labels if name not in kept]
        if not (plans and kept and gone):
            continue
        why = ", as plans or comparisons" * (not wanted)
        table.sheet.remarks.append(f"not forecast{why}: {some_names(gone)} (see {Option('value')})")
        columns = [*table.columns[:at], carried(column), *table.columns[at + 1 :]]
        dated, texts = (
            replace(dated, table=replace(table, columns=columns)),
            list(map(label, columns[at].cells)),
        )
        budget = {name: plans[name] or name for name in budget_names(plans, options.budget) if name in gone}
        planned = None
        if rows := [row for row, text in enumerate(texts) if text in budget]:
            planned = dated.taking(rows)
            relabelled = [budget[texts[row]] for row in rows]
            planned.table.columns[at] = replace(planned.table.columns[at], cells=relabelled)
        is_gone = np.isin(texts, gone)
        actual, left_out = (dated.taking(np.flatnonzero(each).tolist()) for each in (~is_gone, is_gone))
        return actual, planned, left_out
    return dated, None, None
