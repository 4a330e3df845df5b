"""One run: everything that is known about a table's forecasts, for any front end to present.

`run.make_run(records, options)` gives a frozen `ForecastRun`. Cells, Python, CSV and the workbook take their
forecasts, totals and intervals from it, so they cannot disagree.

    preparation   dated records to evenly spaced series, rolled up if they are transactions
    series        one series, with its key columns and its forecast
    derived       series that are a sum or difference of others, and are forecast from them
    hierarchy     the rule for which series add up to a total
    groups        subtotals
    aggregates    one series or a sum of several: actuals, forecasts, totals, quantiles and effects
    totals        the distribution of any weighted sum of forecasts: quantiles, intervals and chances
    past_errors   how such a sum would have missed at each past origin
    sum_errors    the spread of that sum, from the models and from the errors at past origins
    comparison    the past periods that a forecast is compared with
    evaluation    rolling-origin evaluation
    seasons       seasonal profiles
    doubts        reasons for distrust that only the whole run shows
    tables        the four tables of FORECASTTABLE
    landing       actuals so far plus the forecast, with the chance of a target
    budget        the financial year, and its budget
    stock         reorder points
    decisions     the tables of LANDING and REORDERPOINT
    adjustments   the user's adjustments, and the plan
    archive       what is kept of each run
    scorecard     earlier runs against what happened
    attention     the series that need a look
"""
