"""The plan's rules, on figures small enough to work by hand."""

import numpy as np
import pytest

from xlforecast.planning.adjustments import Adjustment, Baseline, Plan, Status

NAN = np.nan
# Three periods, which last from day 1 to 10, from 11 to 20 and from 21 to 30.
BASELINE = Baseline(
    {
        "Item": ["Tea", "Green  tea", "Refunds", "Jug", "Net"],
        "Aisle": ["Drinks", "Drinks", "Other", "Other", "Sum"],
    },
    np.array([[1.0, 11, 21], [10, 20, 30]]),
    np.array([[100.0, 200, 300], [10, 20, 30], [-5, -5, -5], [NAN] * 3, [105, 215, 325]]),
    np.array([True, True, False, True, True]),
    {4: [(0, 1), (1, 1), (2, 1)]},
)
TEA, DRINKS = {"Item": "tea"}, {"Aisle": "Drinks"}


def test_percentages_add_and_then_amounts_do():
    rows = [
        Adjustment({}, percent=0.1),
        Adjustment(DRINKS, 11.0, percent=0.2),
        Adjustment(TEA, end=11.0, amount=7.0),
    ]
    figures = Plan(BASELINE, rows).figures
    assert figures[:3] == pytest.approx(np.array([[117, 267, 390], [11, 26, 39], [-5.5] * 3]))
    assert np.isnan(figures[3]).all()
    assert figures[4] == pytest.approx([122.5, 287.5, 423.5])


def test_the_last_set_to_replaces_everything():
    rows = [Adjustment(TEA, set_to=50.0), Adjustment(TEA, 30.0, set_to=0.0), Adjustment(TEA, percent=1.0)]
    plan = Plan(BASELINE, rows)
    assert plan.figures[0].tolist() == [50, 50, 0]
    assert [plan.without(at).tolist() for at in range(3)] == [[[200, 400, 0]], [[50]], [[50, 50, 0]]]


def test_only_a_series_that_was_never_negative_stops_at_zero():
    rows = [Adjustment({"Item": " GREEN TEA"}, amount=-25.0), Adjustment({"Item": "Refunds"}, amount=-25.0)]
    assert Plan(BASELINE, rows).figures[1:3].tolist() == [[0, 0, 5], [-30] * 3]


@pytest.mark.parametrize(
    ("row", "status"),
    [
        (Adjustment({"Item": "Te*"}, percent=0.1), Status.NO_MATCH),
        (Adjustment({"Item": "Tea", "Aisle": "Other"}, percent=0.1), Status.NO_MATCH),
        (Adjustment({"Brand": "Tea"}, percent=0.1), Status.NO_MATCH),
        (Adjustment(TEA, "soon", percent=0.1), Status.NOT_DATES),
        (Adjustment(TEA, percent=0.1, amount="lots"), Status.NOT_NUMBERS),
        (Adjustment(TEA, 202601.0, percent=0.1), Status.NOT_DATES),
        (Adjustment(TEA, percent=20.0), Status.NOT_PERCENT),
        (Adjustment(TEA, 12.0, 11.0, 0.1), Status.BACKWARDS),
        (Adjustment(TEA, reason="Ask Sales"), Status.NO_CHANGE),
        (Adjustment(TEA, end=0.0, percent=0.1), Status.OVER),
        (Adjustment({"Item": "Jug"}, set_to=5.0), Status.CLOSED),
        (Adjustment({"Item": "Net"}, percent=0.1), Status.CLOSED),
        (Adjustment(DRINKS, percent=0.1, amount=5.0), Status.SEVERAL),
        (Adjustment(TEA, 31.0, percent=0.1), Status.LATER),
        (Adjustment(TEA, 10.25, 10.75, 0.1), Status.NO_PERIOD),
    ],
)
def test_a_row_that_cannot_be_applied_says_why_and_changes_nothing(row, status):
    plan = Plan(BASELINE, [row])
    assert plan.scopes[0].status is status
    assert np.array_equal(plan.figures, BASELINE.forecast, equal_nan=True)


def test_a_percentage_typed_as_an_amount_is_queried():
    rows = [
        Adjustment(TEA, amount=0.2),
        Adjustment({"Item": "Refunds"}, amount=0.2),
        Adjustment(TEA, set_to=1.2),
    ]
    assert [each.status for each in Plan(BASELINE, rows).scopes] == [Status.TINY, Status.APPLIED, Status.TINY]
