"""ARIMA as a forecasting method: from the arguments to a fit, and from the fit to a `Forecast`."""

import math
from enum import Enum
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlforecast.core.arrays import Array, count_known, missing
from xlforecast.core.autocorrelation import acf
from xlforecast.core.checks import check_horizon, require_count, require_every_season
from xlforecast.core.distributions import chi_square_p
from xlforecast.core.driven import line_up
from xlforecast.core.drivers import Drivers
from xlforecast.core.errors import InputError
from xlforecast.core.forecast import Bounds, Forecast, RegressionSummary, forecasting_method, t_bounds
from xlforecast.core.notes import Note
from xlforecast.core.regression import coefficient_table, deviations_from, unusual_observations
from xlforecast.core.sarima.estimation import Budget, Fit, maximize, too_slow
from xlforecast.core.sarima.likelihood import DUST, Differenced, Series
from xlforecast.core.sarima.orders import ARMA, Triple, as_triple
from xlforecast.core.sarima.prediction import Prediction
from xlforecast.core.sarima.selection import choose
from xlforecast.core.season_length import given_or_found

_MOST_ROWS = 100_000
_SECONDS = 3.0
"""The work allowed for one series, as `cost` reckons it."""
_LONGEST_PERIOD = 400
_MOST_INTERVAL_WORK = 500_000_000
"""The horizon × the square of the longest lag."""
_AT_THE_EDGE = 0.999
_MOST_FREEDOM = 5
"""Of Student's t, where the orders are chosen. Its heavy tails allow for the choice of a wrong model.
Chosen on the ends of M3's training parts."""


class ArimaNote(Enum):
    """What an ARIMA fit can say."""

    AR_EDGE = "the {detail} terms are at the edge of stationarity: the series may need one more difference"
    MA_EDGE = "the {detail} terms are at the edge of invertibility: the series may need one difference fewer"
    CUT_SHORT = "larger models were not tried, to keep the formula quick: enter order and seasonal to try one"
    NEGATIVE = (
        "no value is below 0, but the forecast {periods} ahead is: if that cannot happen, use AUTOFORECAST, "
        "or give ARIMA the logarithms"
    )


def _name(fit: Fit) -> str:
    data, model = fit.data, fit.model
    name = f"ARIMA({model.ar},{data.differences},{model.ma})"
    if model.seasonal_ar or data.seasonal_differences or model.seasonal_ma:
        name += f"({model.seasonal_ar},{data.seasonal_differences},{model.seasonal_ma})[{model.period}]"
    if data.constant:
        name += " with drift" if data.lost else " with a constant"
    return f"Regression with errors from {name}" if len(data.names) > data.constant else name


def _checked(series: Series, order: Triple, seasonal: Triple, constant: bool | None) -> tuple[ARMA, int]:
    """The model and how many values its differencing uses up, once it is known that there are enough."""
    model = ARMA(order[0], order[2], seasonal[0], seasonal[2], series.period)
    lost = order[1] + seasonal[1] * series.period
    terms = model.size + (not lost if constant is None else constant) + len(series.drivers.names)
    require_count(series.values, lost + terms + 1, "this model", "lower the orders or select more data")
    if series.values.size <= model.reach:
        problem = f"values spans {series.values.size:,} periods, but this model looks back {model.reach:,}"
        raise InputError(f"{problem}: lower the orders or select more data")
    if seasonal[1]:
        require_every_season(series.values, series.period)
    return model, lost


def _fit_given(series: Series, order: Triple, seasonal: Triple, constant: bool | None) -> Fit:
    model, lost = _checked(series, order, seasonal, constant)
    constant = not lost if constant is None else constant
    budget = Budget(_SECONDS)
    if not budget.allows(series, model, lost):
        raise too_slow()
    fit = maximize(Differenced(series, order[1], seasonal[1], constant), model, budget)
    if not fit.settled:
        problem = "the likelihood has no clear peak among stationary, invertible models of this order"
        raise (
            too_slow() if budget.seconds <= 0 else InputError(f"{problem}: lower it, or difference once more")
        )
    return fit


def _ljung_box(prediction: Prediction) -> dict[str, float]:
    """The test that the errors have no pattern left, over two seasons or ten lags if the data allow."""
    model, count = prediction.fit.model, prediction.fit.data.count
    lags = max(min(max(10, 2 * model.period), count // 5), model.size + 3)
    if lags >= count:
        return dict.fromkeys(("Ljung-Box lags", "Ljung-Box Q", "Ljung-Box p"), math.nan)
    q = acf(prediction.errors / prediction.fit.data.unit, lags).q[-1:]
    p = chi_square_p(q, np.array([lags - model.size], dtype=np.float64))
    return {"Ljung-Box lags": lags, "Ljung-Box Q": float(q[0]), "Ljung-Box p": float(p[0])}


def _parameters(prediction: Prediction) -> dict[str, float | str]:
    fit = prediction.fit
    criteria = {
        "Log likelihood": -fit.deviance / 2,
        "AIC": fit.deviance + 2 * fit.estimated,
        "AICc": fit.aicc,
        "BIC": fit.deviance + math.log(fit.data.count) * fit.estimated,
    }
    # An exact fit's likelihood is infinite.
    return {**(criteria if prediction.sigma else dict.fromkeys(criteria, math.nan)), **_ljung_box(prediction)}


def _edges(fit: Fit) -> tuple[Note, ...]:
    kinds = zip(
        (ArimaNote.AR_EDGE, ArimaNote.MA_EDGE) * 2, ("AR", "MA", "SAR", "SMA"), fit.roots(), strict=True
    )
    return tuple(Note(kind, detail=part) for kind, part, root in kinds if root > _AT_THE_EDGE)


def _negative_forecasts(values: Array, forecast: Array) -> tuple[Note, ...]:
    below = forecast < -DUST * np.nanmax(np.abs(values))
    if np.nanmin(values) < 0 or not below.any():
        return ()
    return (Note(ArimaNote.NEGATIVE, count=int(below.argmax()) + 1, is_doubt=True),)


def _errors_with_parameter_uncertainty(prediction: Prediction) -> Array:
    """Estimating k terms from n values multiplies the variance by (n + k) / (n − k), which is Akaike's final
    prediction error. After differencing, an unsure drift adds 1 / n of it with each further lead."""
    data, terms = prediction.fit.data, prediction.fit.estimated - 1
    drift = 1 + np.arange(prediction.horizon) / data.count * (data.lost > 0)
    return prediction.forecast_errors() * np.sqrt((data.count + terms) / (data.count - terms) * drift)


def _bounds(prediction: Prediction, are_orders_chosen: bool) -> Bounds:
    """Given orders get the textbook's limits, which take the model and its coefficients as known."""
    freedom = count_known(prediction.errors) - prediction.fit.estimated + 1
    if freedom > 0 and are_orders_chosen:
        errors = partial(_errors_with_parameter_uncertainty, prediction)
        return t_bounds(prediction.forecast, errors, min(freedom, _MOST_FREEDOM))
    return t_bounds(prediction.forecast, prediction.forecast_errors, math.inf if freedom > 0 else 0)


def _summary(values: Array, prediction: Prediction) -> RegressionSummary:
    """R² compares the one-step errors with the values' deviations from their mean."""
    fit, residuals = prediction.fit, values - prediction.fitted
    freedom, used = fit.data.count - fit.estimated + 1, ~np.isnan(prediction.errors)
    estimates = np.concatenate([fit.coefficients, prediction.slopes])
    names = [*fit.model.names(), *fit.data.names]
    table = coefficient_table(names, estimates, prediction.standard_errors() ** 2, 1.0, freedom)
    total = float(np.square(deviations_from(values[used].mean(), values[used])).sum()) or math.nan
    unexplained = float(np.square(residuals[used]).sum()) / total
    adjusted = 1 - unexplained * (fit.data.count - 1) / freedom if freedom > 0 else math.nan
    standardised = prediction.errors / (prediction.sigma or math.nan)
    unusual = unusual_observations(values, residuals, standardised, missing(values.size), np.zeros_like(used))
    return RegressionSummary(table, prediction.sigma, 1 - unexplained, adjusted, unusual)


def _series(values: Array, period: int, drivers: Any, horizon: int | None) -> tuple[Series, tuple[Note, ...]]:
    if drivers is not None:
        usable, causes, notes = line_up(values, drivers, horizon)
        return Series(usable, period, causes), notes
    rows = values.size + check_horizon(1 if horizon is None else horizon)
    return Series(values, period, Drivers((), np.zeros((rows, 0)))), ()


@forecasting_method
def arima(
    values: Array,
    period: int | None = None,
    order: ArrayLike | None = None,
    seasonal: ArrayLike | None = None,
    horizon: int | None = None,
    *,
    level: float = 0.95,
    drivers: Any = None,
    constant: bool | None = None,
) -> Forecast:
    """φ(B)Φ(Bˢ)[(1 − B)ᵈ(1 − Bˢ)ᴰ(Yₜ − b·Xₜ) − c] = θ(B)Θ(Bˢ)eₜ, by exact maximum likelihood.

    MA coefficients have the sign of R and statsmodels, θ(B) = 1 + θ₁B + …, the opposite of Minitab's.

    Args:
        period: The season length. Detected if it is omitted and needed.
        order: (p, d, q). If it is omitted, it is chosen, as are `seasonal` and any drift unless given.
        seasonal: (P, D, Q). None if only this is omitted.
        horizon: How many periods to forecast: 1 if omitted, or all the drivers' future rows.
        drivers: A column for each cause X, beside the values and running on into the future.
        constant: Whether there is a c: the mean, or the drift. By default, only if nothing is differenced.

    Example:
        >>> import xlforecast as xf
        >>> fit = xf.arima([10, 12, 13, 16, 18], order=(0, 1, 0), horizon=2, constant=True)
        >>> fit.method, fit.forecast.round(1).tolist()
        ('ARIMA(0,1,0) with drift', [20.0, 22.0])
    """
    plain = None if order is None else as_triple("order", order)
    seasons = as_triple("seasonal", seasonal) if seasonal is not None else (0, 0, 0) if plain else None
    if values.size > _MOST_ROWS:
        problem = f"values spans {values.size:,} periods, but ARIMA takes at most {_MOST_ROWS:,}"
        raise InputError(f"{problem}: select the latest ones, or use AUTOFORECAST")
    require_count(values, 2, "ARIMA")
    length = 1 if period is None and seasons == (0, 0, 0) else given_or_found(period, values)
    if length == 1 and seasons and any(seasons):
        raise InputError("seasonal needs a season length: enter a period of 2 or more, such as 12 for months")
    if length > _LONGEST_PERIOD and seasons != (0, 0, 0):
        problem = f"the season is {length:,} periods long, but ARIMA takes at most {_LONGEST_PERIOD}"
        raise InputError(f"{problem}: enter a shorter period, or use AUTOFORECAST")
    series, notes = _series(values, 1 if seasons == (0, 0, 0) else length, drivers, horizon)
    chosen: dict[str, float | str] = {}
    if plain and seasons:
        fit = _fit_given(series, plain, seasons, constant)
    else:
        _checked(series, (0, 0, 0), seasons or (0, 0, 0), constant)
        fit, cut_short = choose(series, seasons, constant, Budget(_SECONDS))
        notes += (Note(ArimaNote.CUT_SHORT),) * cut_short
        chosen["Chosen from the data"] = "order, seasonal" if seasons is None and length > 1 else "order"
    if series.horizon > (most := _MOST_INTERVAL_WORK // (fit.model.reach + fit.data.lost + 1) ** 2):
        raise InputError(f"horizon is {series.horizon:,}: enter at most {most:,} for a model of this size")
    prediction = Prediction(fit, series.horizon)
    fitted = np.where(np.isnan(series.drivers.values[: values.size]).any(axis=1), np.nan, prediction.fitted)
    return Forecast(
        _name(fit),
        values,
        fitted,
        prediction.forecast,
        _bounds(prediction, bool(chosen)),
        chosen | _parameters(prediction),
        level,
        partial(_summary, values, prediction),
        notes + _edges(fit) + _negative_forecasts(values, prediction.forecast),
    )
