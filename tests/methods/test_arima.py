"""ARIMA beside statsmodels' SARIMAX, its choice of orders, and its refusals."""

import pickle

import numpy as np
import pytest
from scipy.stats import t as student
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima_process import ArmaProcess
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.stattools import kpss as their_kpss

import xlforecast as xf
from tests.support.real_series import AIR, ALL, m3_sample
from xlforecast import udfs
from xlforecast.core.sarima import method
from xlforecast.core.sarima.differences import kpss

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::FutureWarning")

AHEAD = 30
NONE = (0, 0, 0)
CASES = {
    "airline": (np.log(AIR), 12, (0, 1, 1), (0, 1, 1), False),
    "a mean": (np.log(ALL["Seatbelts"]), 12, (1, 0, 1), (1, 0, 0), True),
    "drift": (ALL["BJsales"], 1, (2, 1, 0), NONE, True),
    "two differences": (ALL["BJsales"], 1, (0, 2, 2), NONE, False),
    "every kind of term": (ALL["M3 N0700"] / 1000, 4, (1, 1, 1), (1, 1, 1), False),
    "seasonal drift": (ALL["M3 N1900"] / 1000, 12, (2, 0, 0), (0, 1, 1), True),
}


def column(values):
    return [[value] for value in values]


def estimates(fit):
    return {term.name: term.value for term in fit.regression.coefficients}


@pytest.mark.parametrize("awkward", [False, True], ids=["plain", "gaps and drivers"])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_as_sarimax(case, awkward):
    values, period, order, seasonal, constant = case
    lost, time = order[1] + period * seasonal[1], np.arange(values.size + AHEAD)
    regressors = [time / (period if seasonal[1] else 1) if lost else time * 0 + 1] * constant
    drivers = None
    if awkward:
        drivers = np.random.default_rng(0).normal(size=(time.size, 2))
        values, regressors = values + drivers[:-AHEAD] @ [0.3, -0.1], [*regressors, *drivers.T]
        values[[2, 17, 18, 19, 30, -2]] = np.nan
    past, future = np.split(np.transpose(regressors), [values.size]) if regressors else (None, None)
    ours = xf.arima(values, period, order, seasonal, AHEAD, level=0.9, drivers=drivers, constant=constant)
    ours = pickle.loads(pickle.dumps(ours))
    seasons = (*seasonal, period * any(seasonal))
    model = SARIMAX(values, past, order=order, seasonal_order=seasons, use_exact_diffuse=True)
    terms, count = list(estimates(ours).values()), order[0] + order[2] + seasonal[0] + seasonal[2]
    at_ours = model.filter([*terms[count:], *terms[:count], ours.regression.s**2])

    assert at_ours.llf > model.fit(disp=False, cov_type="none").llf - 1e-4
    expected, close = at_ours.get_forecast(AHEAD, exog=future), {"atol": 1e-4 * ours.regression.s, "rtol": 0}
    np.testing.assert_allclose(ours.forecast, expected.predicted_mean, **close)
    np.testing.assert_allclose(np.transpose(ours.interval()), expected.conf_int(alpha=0.1), **close)
    predictable = ~np.isnan(ours.fitted)
    assert np.count_nonzero(~predictable & ~np.isnan(values)) == lost
    np.testing.assert_allclose(ours.fitted[predictable], at_ours.fittedvalues[predictable], **close)
    ours_terms = at_ours.llf_obs[predictable].sum()
    assert ours.parameters["Log likelihood"] == pytest.approx(ours_terms, abs=1e-4)


def test_the_airline_models_table_in_cells():
    grid = udfs.ARIMA(column(np.log(AIR)), 12, [[0, 1, 1]], "0,1,1", 1, "model")
    rows = {row[0]: row[1:] for row in grid}
    changes = 100 * np.diff(np.log(AIR[12:] / AIR[:-12]))
    theirs = SARIMAX(changes, order=(0, 0, 1), seasonal_order=(0, 0, 1, 12)).fit(
        disp=False, cov_type="approx"
    )
    assert rows["Method"][0] == "ARIMA(0,1,1)(0,1,1)[12]"
    table = [rows["MA 1"][:2], rows["SMA 12"][:2]]
    np.testing.assert_allclose(table, np.transpose([theirs.params, theirs.bse])[:2], atol=1e-4)
    rescaling = 2 * changes.size * np.log(100)
    criteria = [rows[name][0] + rescaling for name in ("AIC", "AICc", "BIC")]
    assert criteria == pytest.approx([theirs.aic, theirs.aicc, theirs.bic], abs=1e-4)
    test = acorr_ljungbox(theirs.standardized_forecasts_error[0], [24], model_df=2).iloc[0].tolist()
    assert [rows[f"Ljung-Box {name}"][0] for name in ("lags", "Q", "p")] == pytest.approx([24, *test], 1e-3)


def test_with_white_noise_errors_it_is_least_squares():
    drivers = {"Time": np.arange(AIR.size + 2), "Wave": np.sin(np.arange(AIR.size + 2) * np.pi / 6)}
    ours, plain = xf.arima(AIR, order=NONE, drivers=drivers), xf.causalreg(AIR, drivers)
    assert estimates(ours) == pytest.approx(estimates(plain))
    np.testing.assert_allclose(ours.forecast, plain.forecast)
    errors = [[term.standard_error for term in each.regression.coefficients] for each in (ours, plain)]
    np.testing.assert_allclose(np.divide(*errors), np.sqrt(141 / 144))


@pytest.mark.parametrize(("unit", "shift"), [(1e-60, 0), (1e80, 0), (1, 1e9)])
def test_units_change_nothing(unit, shift):
    values = np.where(np.arange(AIR.size) % 31 == 5, np.nan, AIR)
    plain, scaled = (xf.arima(each, 12, horizon=5) for each in (values, values * unit + shift))
    assert scaled.method == plain.method
    np.testing.assert_allclose((scaled.upper - shift) / unit, plain.upper, rtol=1e-4)


def test_fits_are_stationary_and_invertible_and_chosen_ones_are_off_the_edge():
    for values, period in m3_sample(3, 3003, 500):
        for order, edge in ((None, 0.995), ((2, 0, 2), 1)):
            found = estimates(xf.arima(values, period, order))
            for kind, sign in (("AR", -1), ("MA", 1), ("SAR", -1), ("SMA", 1)):
                terms = [sign * value for name, value in found.items() if name.split()[0] == kind]
                assert (np.abs(np.roots([1, *terms])) < edge).all()


def test_a_difference_too_many_is_pointed_out():
    noise = column(np.random.default_rng(0).normal(size=80))
    (note,) = (row[1] for row in udfs.ARIMA(noise, 1, "0,2,1", None, 1, "model") if row[0] == "Note")
    assert note.startswith("the MA terms are at the edge of invertibility")


@pytest.mark.parametrize(
    ("ar", "ma", "drift", "period", "expected"),
    [
        ([1, -0.5, 0.6], [1], 0, 1, "ARIMA(2,0,0) with a constant"),
        ([1, -1], [1, 0.6], 0.5, 1, "ARIMA(0,1,1) with drift"),
        ([1, -1, 0, 0, -1, 1], [1, -0.4, 0, 0, -0.3, 0.12], 0, 4, "ARIMA(0,1,1)(0,1,1)[4]"),
    ],
)
def test_the_true_model_is_the_one_most_often_chosen(ar, ma, drift, period, expected):
    noise = np.random.default_rng(0).standard_normal
    samples = (ArmaProcess(ar, ma).generate_sample(200, distrvs=noise) for _ in range(9))
    seasons = 20 * np.sin(np.arange(200) * 2 * np.pi / period)
    chosen = [xf.arima(each + drift * np.arange(200) + seasons, period).method for each in samples]
    assert max(chosen, key=chosen.count) == expected


def test_what_is_given_is_kept_and_the_period_is_found():
    assert xf.arima(AIR, seasonal=(1, 1, 0)).method.endswith("(1,1,0)[12]")
    assert "drift" not in xf.arima(ALL["M3 N0100"], constant=False).method
    assert xf.arima(AIR, 12, "1 1 0").method == "ARIMA(1,1,0)"


@pytest.mark.parametrize(
    ("values", "expected"),
    [([7] * 12, [7, 7]), (range(20), [20, 21]), ([3, 9, 4, 1] * 6, [3, 9]), ([100, 102], [101, 101])],
)
def test_exact_and_tiny_series(values, expected):
    np.testing.assert_allclose(xf.arima(list(values), horizon=2).forecast, expected)


def test_kpss():
    assert kpss(AIR) == pytest.approx(their_kpss(AIR, nlags=2)[0])


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(method, "_SECONDS", 0.01)
    assert method.ArimaNote.CUT_SHORT in [note.kind for note in xf.arima(AIR, 12).notes]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((AIR, 12, "1,1"), 'order must be three whole numbers (p, d, q): enter them as in "1,1,0"'),
        ((AIR, 12, [[1], [3], [0]]), "order's d is 3: enter a whole number from 0 to 2"),
        ((AIR, 1, "1,1,0", "0,1,1"), "seasonal needs a season length"),
        ((AIR[:14], 12, "0,1,1", "0,1,1"), "this model needs at least 16"),
        (([1, None, 2, None] * 9, 4, "0,0,0", "0,1,0"), "no number in season 2 of 4"),
        ((np.resize(AIR, 100_001),), "ARIMA takes at most 100,000"),
        ((np.resize(AIR, 20_000), 365, "1,1,1", "1,1,1"), "would take too long"),
        ((AIR, 12, "0,1,0", None, 1, None, None, column(range(145)), True), 'follows exactly from "Drift"'),
    ],
)
def test_refusals(arguments, words):
    (error,), (message,) = udfs.ARIMA(column(arguments[0]), *arguments[1:])
    assert error == "#VALUE!"
    assert words in message


def test_negative_forecasts_of_positive_sales_get_a_note():
    fading = [
        [each] for each in (np.linspace(200, 20, 30) + np.random.default_rng(0).normal(0, 2, 30)).tolist()
    ]
    forecast = [row[0] for row in udfs.ARIMA(fading, 1, None, None, 8, "forecast")]
    ahead = next(lead for lead, each in enumerate(forecast, 1) if each < 0)

    def said(values, horizon):
        return " ".join(
            row[1] for row in udfs.ARIMA(values, 1, None, None, horizon, "model") if row[0] == "Note"
        )

    assert f"the forecast {ahead} periods ahead is" in said(fading, 8)
    assert "below 0" not in said(fading, ahead - 1) + said([[each - 50] for (each,) in fading], 8)


def test_chosen_orders_allow_for_an_unsure_drift():
    """A random walk's error at lead h has the variance σ²h(1 + h / n) once its drift is estimated."""
    walk = np.random.default_rng(1).normal(2, 1, 21).cumsum()
    chosen, leads = xf.arima(walk, 1, horizon=10), np.arange(1, 11)
    assert chosen.method == "ARIMA(0,1,0) with drift"
    exact = np.diff(walk).std(ddof=1) * np.sqrt(leads * (1 + leads / 20))
    assert chosen.upper - chosen.forecast == pytest.approx(student.ppf(0.975, 5) * exact, rel=0.01)
