"""What `import xlforecast` gives: each method, with the kind of result that it has."""

from xlforecast import core
from xlforecast.api import census, ranking
from xlforecast.api.dated_results import ForecastTable as ForecastTable
from xlforecast.api.forecast_table import forecasttable as forecasttable
from xlforecast.api.forecast_table import landing as landing
from xlforecast.api.forecast_table import reorderpoint as reorderpoint
from xlforecast.api.many import for_many
from xlforecast.api.pairs import on_pair, on_pair_in_order
from xlforecast.api.ranking import Ranking as Ranking
from xlforecast.api.results import Autocorrelations as Autocorrelations
from xlforecast.api.results import Correlogram as Correlogram
from xlforecast.api.results import Decomposition as Decomposition
from xlforecast.api.results import Forecast as Forecast
from xlforecast.api.results import STLDecomposition as STLDecomposition
from xlforecast.api.results import X13Adjustment as X13Adjustment
from xlforecast.api.series import as_is, by_row, on_series
from xlforecast.core.accuracy import Accuracy as Accuracy
from xlforecast.core.errors import InputError as InputError

cma = on_series(core.cma, by_row)
cwma = on_series(core.cwma, by_row)
seasidx = on_series(core.seasidx, as_is)
deseason = on_series(core.deseason, by_row)
decompose = on_series(core.decompose, Decomposition.of)
stl = on_series(core.stl, STLDecomposition.of)
cleanseries = on_series(core.cleanseries, by_row)
censusx13 = on_series(census.censusx13, X13Adjustment.of)

naive = on_series(core.naive, Forecast.of)
movavg = on_series(core.movavg, Forecast.of)
wmovavg = on_series(core.wmovavg, Forecast.of)
expsmooth = on_series(core.expsmooth, Forecast.of)
dblsmooth = on_series(core.dblsmooth, Forecast.of)
holt = on_series(core.holt, Forecast.of)
holtwinters = on_series(core.holtwinters, Forecast.of)
trendfit = on_series(core.trendfit, Forecast.of)
seasreg = on_series(core.seasreg, Forecast.of)
decompfit = on_series(core.decompfit, Forecast.of)
trendar = on_series(core.trendar, Forecast.of)
arima = on_series(core.arima, Forecast.of)
causalreg = on_series(core.causalreg, Forecast.of)
theta = on_series(core.theta, Forecast.of)
croston = on_series(core.croston, Forecast.of)
autoforecast = on_series(core.autoforecast, Forecast.of_automatic)
autoforecast_many = for_many(core.autoforecast_many)

mae = on_pair(core.mae)
mse = on_pair(core.mse)
rmse = on_pair(core.rmse)
mape = on_pair(core.mape)
accuracy = on_pair_in_order(core.accuracy)
acf = on_series(core.acf, Autocorrelations.of)
pacf = on_series(core.pacf, Correlogram.of)
seaslength = on_series(core.seaslength, as_is)
backtest = on_series(ranking.backtest, as_is)
