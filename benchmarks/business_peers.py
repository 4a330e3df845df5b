"""The other forecasters of the business collections. Each gives a row of forecasts for each key."""

import logging
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np

from benchmarks.business_data import Window
from xlforecast.core.arrays import Array

Peer = Callable[[Window], Array]


def _each_series(forecast: Callable[[Any, Any], Any], window: Window) -> Array:
    pairs = zip(window.past.groupby("key"), window.future.groupby("key"), strict=True)
    return np.array([forecast(past, future) for (_, past), (_, future) in pairs])


def _holidays(window: Window) -> dict[Any, str]:
    import holidays

    if not (code := window.collection.holidays):
        return {}
    country, _, part = code.partition("-")
    years = range(window.past.date.min().year, window.future.date.max().year + 1)
    return dict(holidays.country_holidays(country, part or None, years))


@cache
def _chronos_model() -> Any:
    return import_module("chronos").Chronos2Pipeline.from_pretrained("amazon/chronos-2", device_map="cpu")


def chronos(window: Window) -> Array:
    """Chronos-2's median, for each series by itself, with the drivers and, in daily data, the holidays."""
    is_daily = np.diff(window.future.date.to_numpy()[:2])[0] == np.timedelta64(1, "D")
    days = list(_holidays(window)) if is_daily else []

    def covariates(rows: Any) -> dict[str, Array]:
        drivers = {name: rows[name].to_numpy(np.float32) for name in window.drivers}
        return drivers | ({"holiday": rows.date.dt.date.isin(days).to_numpy(np.float32)} if days else {})

    inputs = [
        {
            "target": past.value.to_numpy(np.float32),
            "past_covariates": covariates(past),
            "future_covariates": covariates(future),
        }
        for (_, past), (_, future) in zip(
            window.past.groupby("key"), window.future.groupby("key"), strict=True
        )
    ]
    medians, _ = _chronos_model().predict_quantiles(inputs, window.collection.horizon, [0.5], batch_size=32)
    return np.array([each.numpy().ravel() for each in medians], dtype=np.float64)


def prophet(window: Window, draws: int = 0) -> Array:
    """Multiplicative, with the same holidays and drivers. With no `draws` it skips its intervals."""
    import pandas as pd
    from prophet import Prophet

    for name in ("prophet", "cmdstanpy"):
        logging.getLogger(name).disabled = True
    days = _holidays(window)
    events = (
        pd.DataFrame({"ds": pd.to_datetime(list(days)), "holiday": list(days.values())}) if days else None
    )

    def forecast(past: Any, future: Any) -> Any:
        model = Prophet(holidays=events, seasonality_mode="multiplicative", uncertainty_samples=draws)
        for driver in window.drivers:
            model.add_regressor(driver)
        model.fit(past.rename(columns={"date": "ds", "value": "y"}))
        return model.predict(future.rename(columns={"date": "ds"})).yhat

    return _each_series(forecast, window)


def statsforecast(name: str, window: Window, *, logs: bool = False, **settings: object) -> Array:
    """One of its models, with the drivers if it is given logarithms."""
    from statsforecast import models

    def forecast(past: Any, future: Any) -> Any:
        model, values = getattr(models, name)(**settings), past.value.to_numpy(float)
        if not logs:
            return model.forecast(values, len(future))["mean"]
        changing = [each for each in window.drivers if past[each].nunique() > 1]
        before, after = (each[changing].to_numpy(float) for each in (past, future))
        return np.exp(model.forecast(np.log(values), len(future), before, after)["mean"])

    return _each_series(forecast, window)


def _model(name: str, **settings: Any) -> Peer:
    return partial(statsforecast, name, **settings)


_DAILY = {"Prophet": prophet, "MSTL": _model("MSTL", season_length=[7, 365])}
_MONTHLY = {
    "DynamicOptimizedTheta": _model("DynamicOptimizedTheta", season_length=12),
    "SeasonalNaive": _model("SeasonalNaive", season_length=12),
}
PEERS: dict[str, dict[str, Peer]] = {
    "births": _DAILY,
    "electricity": _DAILY,
    "juice": {"Prophet": prophet, "AutoARIMA on logs": _model("AutoARIMA", logs=True)},
    "jewelry": {"SeasonalNaive": _model("SeasonalNaive", season_length=52), "AutoETS": _model("AutoETS")},
    "retail": _MONTHLY,
    "lockdown": _MONTHLY,
    "walkers": {"AutoETS": _model("AutoETS"), "Naive": _model("Naive")},
    "stores": {"Prophet": prophet},
    "young-retail": _MONTHLY,
    "young-births": {"Prophet": prophet, "MSTL": _model("MSTL", season_length=7)},
    "carparts": {"IMAPA": _model("IMAPA")},
    "hourly": {
        "MSTL": _model("MSTL", season_length=[24, 168]),
        "SeasonalNaive": _model("SeasonalNaive", season_length=24),
    },
}
