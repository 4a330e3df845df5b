"""One run: everything that is known about a table's forecasts, for any front end to present.

`run.make_run(records, options)` gives a frozen `ForecastRun`. Cells, Python, CSV and the workbook take their
forecasts, totals and intervals from it, so they cannot disagree.

    preparation   dated records to evenly spaced series, rolled up if they are transactions
    series        one series, with its key columns and its forecast
    hierarchy     the rule for which series add up to a total
    aggregates    one series or a sum of several: actuals, forecasts, totals, quantiles and effects
    totals        the distribution of any weighted sum of forecasts: quantiles, intervals and chances
    sum_errors    the spread of that sum, from the models and from the errors at past origins
    comparison    the past periods that a forecast is compared with
    evaluation    rolling-origin evaluation
    seasons       seasonal profiles
    doubts        reasons for distrust that only the whole run shows
    tables        the four tables of FORECASTTABLE
"""
