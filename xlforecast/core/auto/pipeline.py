"""The stages in order: mask → regress → clean → fit → combine → carry swings → restore."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from xlforecast.core.arrays import Array
from xlforecast.core.auto.anomalies.found import Anomalies
from xlforecast.core.auto.anomalies.search import find_anomalies
from xlforecast.core.auto.cleaning import clean
from xlforecast.core.auto.ensemble import combine, fit
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.models.interface import Layout
from xlforecast.core.auto.regression.effects import Effects, effects_of, first_fit, refit
from xlforecast.core.auto.regression.terms import Predictors
from xlforecast.core.auto.restoring import AutoForecast, Prepared, restore
from xlforecast.core.auto.swings import with_swings
from xlforecast.core.errors import InputError

_VALUES_AT_ONCE = 20_000
"""Past and future values in one block. This bounds the memory, whatever the number of series."""


def regress(series: Array, period: int, predictors: Predictors) -> tuple[Effects | None, Anomalies]:
    """A first fit keeps holidays and promotions from passing for anomalies. A second omits those."""
    first = first_fit(series, period, predictors)
    known = first.known_effects()
    anomalies = find_anomalies(known.removed(series) if known else series, period, predictors)
    return effects_of(refit(first, series, anomalies), series), anomalies


def prepare(masked: Masked) -> Prepared:
    """The stages that come before the models."""
    effects, anomalies = regress(masked.values, masked.open_seasons, masked.predictors)
    return Prepared(masked, effects, clean(masked, effects, anomalies))


def _finish(block: dict[int, Prepared], layout: Layout, level: float) -> Iterator[tuple[int, AutoForecast]]:
    ensembles = combine(fit([each.cleaned for each in block.values()]), layout)
    for (index, prepared), ensemble in zip(block.items(), ensembles, strict=True):
        yield index, restore(prepared, with_swings(prepared.cleaned, ensemble), level)


def run(
    series: Iterable[Callable[[], Masked]], level: float
) -> Iterator[tuple[int, AutoForecast | InputError]]:
    """Yields each series' place and its outcome, as soon as its block is full.

    A series is given as the call that masks it, so that bad input fails that series alone.
    """
    blocks: dict[Layout, dict[int, Prepared]] = defaultdict(dict)
    for index, masking in enumerate(series):
        try:
            masked = masking()
        except InputError as error:
            yield index, error
            continue
        prepared = prepare(masked)
        layout = prepared.cleaned.layout
        blocks[layout][index] = prepared
        if len(blocks[layout]) * (layout.rows + layout.horizon) >= _VALUES_AT_ONCE:
            yield from _finish(blocks.pop(layout), layout, level)
    for layout, block in blocks.items():
        yield from _finish(block, layout, level)
