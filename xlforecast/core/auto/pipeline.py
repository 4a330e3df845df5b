"""The stages in order: mask → regress → clean → fit → combine → restore."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from xlforecast.core.auto.cleaning import clean
from xlforecast.core.auto.ensemble import combine, fit
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.models.interface import Layout
from xlforecast.core.auto.regression.effects import find_effects
from xlforecast.core.auto.restoring import AutoForecast, Prepared, restore
from xlforecast.core.errors import InputError

_VALUES_AT_ONCE = 20_000
"""Past and future values in one block. This bounds the memory, whatever the number of series."""


def prepare(masked: Masked) -> Prepared:
    """The stages that come before the models."""
    effects = find_effects(masked.values, masked.open_seasons, masked.predictors)
    return Prepared(masked, effects, clean(masked, effects))


def _finish(block: dict[int, Prepared], layout: Layout, level: float) -> Iterator[tuple[int, AutoForecast]]:
    ensembles = combine(fit([each.cleaned for each in block.values()]), layout)
    for (index, prepared), ensemble in zip(block.items(), ensembles, strict=True):
        yield index, restore(prepared, ensemble, level)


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
