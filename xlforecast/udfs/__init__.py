"""The worksheet functions, as xlwings registers them. They can be called from Python on any system.

Each takes a range as a list of rows and returns a list of rows, or one value. "#N/A" and "#VALUE!" stand
for the errors until a host converts them.
"""

# The order of import is the order of the reference page and the function tour.
# isort: off
from xlforecast.udfs.centred import CMA, CWMA
from xlforecast.udfs.seasons import SEASIDX, DESEASON, DECOMPOSE, STL, CENSUSX13
from xlforecast.udfs.smoothers import NAIVE, MOVAVG, WMOVAVG, EXPSMOOTH, DBLSMOOTH, HOLT, HOLTWINTERS
from xlforecast.udfs.regressions import TRENDFIT, SEASREG, DECOMPFIT, TRENDAR, ARIMA, CAUSALREG
from xlforecast.udfs.automatic import AUTOFORECAST, CLEANSERIES, THETA, CROSTON, SEASLENGTH, BACKTEST
from xlforecast.udfs.dated import FORECASTTABLE
from xlforecast.udfs.decisions import LANDING, REORDERPOINT
from xlforecast.udfs.judging import MAE, MSE, RMSE, MAPE, ACCURACY, ACF, PACF
from xlforecast.udfs.about import XLFORECAST_VERSION
from xlforecast.udfs.declare import FUNCTIONS

__all__ = [
    "ACCURACY",
    "ACF",
    "ARIMA",
    "AUTOFORECAST",
    "BACKTEST",
    "CAUSALREG",
    "CENSUSX13",
    "CLEANSERIES",
    "CMA",
    "CROSTON",
    "CWMA",
    "DBLSMOOTH",
    "DECOMPFIT",
    "DECOMPOSE",
    "DESEASON",
    "EXPSMOOTH",
    "FORECASTTABLE",
    "FUNCTIONS",
    "HOLT",
    "HOLTWINTERS",
    "LANDING",
    "MAE",
    "MAPE",
    "MOVAVG",
    "MSE",
    "NAIVE",
    "PACF",
    "REORDERPOINT",
    "RMSE",
    "SEASIDX",
    "SEASLENGTH",
    "SEASREG",
    "STL",
    "THETA",
    "TRENDAR",
    "TRENDFIT",
    "WMOVAVG",
    "XLFORECAST_VERSION",
]
