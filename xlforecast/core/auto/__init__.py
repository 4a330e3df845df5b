"""The automatic forecast: a regression on the calendar and drivers, and an ensemble for the rest.

    value = (level + trend + season + noise) × effects        or + effects, where those are amounts

`pipeline.py` runs the stages. Each is a pure function with a frozen result.

1. Mask the rows that say nothing of demand: ignored, closed, out of stock, or before a launch.
2. Regress on the yearly pattern, holidays and exogenous drivers. The errors may wander, and each group of
   terms is shrunk by marginal likelihood (MacKay, 1992, "Bayesian interpolation"). Between a first fit and a
   second, anomalies are found once: changepoints compete with growth and the yearly pattern in one model.
3. Clean what is left: set aside outliers and passing shocks, and move the history to its latest level.
4. Fit each model that suits the series: damped trends (Gardner and McKenzie, 1985) and Theta (Assimakopoulos
   and Nikolopoulos, 2000) in state-space form (Harvey, 1989), or the recent level, or an intraday,
   intermittent or naive model.
5. Combine the members by tempered likelihood. In daily data, carry forward the swings that they miss.
6. Restore the effects and the masked rows, and set the prediction intervals.

Each module says on what data its constants were chosen. docs/autoforecast.md has the results.
"""

from xlforecast.core.auto.batch import autoforecast, autoforecast_many
from xlforecast.core.auto.cleanseries import clean, cleanseries

__all__ = ["autoforecast", "autoforecast_many", "clean", "cleanseries"]
