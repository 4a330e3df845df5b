"""The models of the ensemble. A new one is a file with a `Model` in it, listed here."""

from xlforecast.core.auto.models.intermittent import INTERMITTENT
from xlforecast.core.auto.models.intraday import INTRADAY
from xlforecast.core.auto.models.naive import NAIVE
from xlforecast.core.auto.models.recent_level import RECENT_LEVEL
from xlforecast.core.auto.models.state_space import STATE_SPACE

MODELS = (STATE_SPACE, RECENT_LEVEL, INTRADAY, INTERMITTENT, NAIVE)
