"""The regression behind holidays and drivers, beside statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm

from xlforecast.core.auto.findings import Role
from xlforecast.core.auto.regression.ridge import regress
from xlforecast.core.auto.regression.terms import Term

ROWS = 400


def fit(values, columns):
    line = Term(Role.BASE, np.arange(ROWS)[:, None] / ROWS)
    return regress(
        values, [line, *(Term(Role.DRIVER, each[:, None], str(at)) for at, each in enumerate(columns.T))]
    )


@pytest.mark.parametrize("wander", [0, 0.3, 1.5])
def test_strong_effects_are_those_of_a_local_level_model(wander):
    random = np.random.default_rng(0)
    columns = random.normal(size=(ROWS, 2))
    values = columns @ [3, -2] + wander * random.normal(size=ROWS).cumsum() + random.normal(size=ROWS)
    ours = fit(values, columns)
    theirs = sm.tsa.UnobservedComponents(values, "llevel", exog=columns).fit(disp=False)
    assert ours.coefficients[1:] == pytest.approx(theirs.params[2:], abs=0.03)
    assert np.sqrt(ours.covariance.diagonal()[1:]) == pytest.approx(theirs.bse[2:], rel=0.15)
    assert ours.noise == pytest.approx(theirs.resid[20:].std(), rel=0.03)


def test_unrelated_random_walks_are_seldom_kept():
    random = np.random.default_rng(1)
    walks = random.normal(size=(60, ROWS, 2)).cumsum(axis=1)
    assert sum(len(fit(each[:, 0], each[:, 1:]).terms) > 1 for each in walks) <= 3


def test_the_variance_of_a_sum_of_effects_is_that_of_repeated_samples():
    random, ahead = np.random.default_rng(0), 20
    columns = np.column_stack([np.arange(ROWS) % 2, np.arange(ROWS) // 20 % 2]) * 1.0
    sums = []
    for _ in range(150):
        found = fit(columns[:-ahead] @ [5, 5] + random.normal(size=ROWS - ahead), columns)
        effect = found.effect(Role.DRIVER)
        sums.append((effect[-ahead:] - effect[-ahead - 12 : -ahead].mean()).sum())
    variance, covariance = found.uncertainty(ROWS - ahead, Role.DRIVER)
    assert variance.sum() + 2 * covariance @ np.arange(ahead) == pytest.approx(np.var(sums), rel=0.4)
