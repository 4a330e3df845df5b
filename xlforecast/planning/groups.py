"""Subtotals. Every level is added up from the series, so the levels agree."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlforecast.planning.adjustments import spelling
from xlforecast.planning.hierarchy import MEASURE_KEY, find_hierarchy
from xlforecast.planning.series import Series
from xlforecast.planning.tables import ALL, Run

MOST_GROUPS = 1000
"""A column with more names than this gets no subtotals."""


class Group(NamedTuple):
    """The series that share a name in one column, or all of them."""

    column: str
    """Its title, which is "" for the total of all."""
    name: str
    series: Sequence[Series]
    members: Sequence[Series]
    """Those that its forecast adds up, by the rule for any total. There are none if they have all stopped."""

    def rows(self, run: Run) -> list[int]:
        """The rows of its members, and of its series that have no plan now but whose past counts."""
        idle = (each for each in self.series if run.hierarchy.has_stopped(each) or each in run.failures)
        return [run.rows[each] for each in (*self.members, *idle)]


def find_groups(run: Run, columns: Mapping[str, Sequence[str]]) -> list[Group]:
    """The total and the groups that add up: the coarsest column first, and in each the largest group."""
    hierarchy = run.hierarchy
    levels = [[Group("", ALL, run.series, hierarchy.members)]] if hierarchy.has_total else []
    current = frozenset(hierarchy.members)
    for title, cells in columns.items():
        named: dict[str, tuple[str, list[Series]]] = {}
        for each, cell in zip(run.series, cells, strict=True):
            named.setdefault(spelling(cell), (cell, []))[1].append(each)
        # Accounts or currencies have no total, but each one of them may.
        records = replace(run.records, is_mixed=False) if MEASURE_KEY.search(title) else run.records
        found = []
        for name, series in named.values() if 1 < len(named) <= MOST_GROUPS else ():
            own = hierarchy if hierarchy.has_total else find_hierarchy(series, records)
            kept = current if own is hierarchy else current.intersection(own.members)
            members = [each for each in series if each in kept]
            is_in_total = own is hierarchy and hierarchy.added(series)
            if is_in_total or (members and not own.obstacle):
                found.append(Group(title, name, series, members))
        if len(found) > 1 and any(len(each.members) > 1 for each in found):
            levels.append(
                sorted(found, key=lambda group: -sum(run.singles[each].size for each in group.members))
            )
    return [group for level in sorted(levels, key=len) for group in level]
