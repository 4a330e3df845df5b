"""Our own routines beside scipy's, and the forecasts that they give with no scipy at all."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import fft, linalg, special

from tests.app.support import EXAMPLES, assert_agree, command, months, table
from xlforecast.core import numerics

RANDOM = np.random.default_rng(0)
FREEDOMS = [0, 0.5, 1, 2.5, 6, 30, 1e3, 1e5, np.inf, np.nan]
SHAPES = [0.05, 0.5, 1, 3.7, 40, 2000, 1e5]


@pytest.mark.parametrize("shape", [(1,), (2,), (7,), (12, 1), (13, 5), (1820, 3)])
def test_the_cosine_transform(shape):
    values = RANDOM.normal(size=shape)
    np.testing.assert_allclose(numerics.dct(values), fft.dct(values, norm="ortho", axis=0), atol=1e-13)


@pytest.mark.parametrize("has_blas", [True, False])
@pytest.mark.parametrize("size", [1, 9, 34, 131])
def test_the_inverse_of_a_gram_matrix(size, has_blas, monkeypatch):
    monkeypatch.setattr(numerics, "HAS_BLAS", has_blas)
    design = RANDOM.normal(size=(2 * size + 3, size))
    gram = numerics.gram(design)
    np.testing.assert_allclose(gram, design.T @ design, atol=1e-11)
    inverse = numerics.gram(numerics.triangular_inverse(np.linalg.cholesky(gram)))
    np.testing.assert_allclose(inverse, linalg.inv(gram), atol=1e-13)


@pytest.mark.parametrize(
    ("name", "parameters", "values"),
    [
        ("stdtr", FREEDOMS, [-np.inf, -30, -2, -1e-3, 0, 0.7, 9, np.inf, np.nan]),
        ("stdtrit", FREEDOMS, [1e-6, 0.3, 0.5, 0.505, 0.9, 0.975, 0.9999995, np.nan]),
        ("chdtrc", [1, 2, 11, 51, 364], [0, 0.01, 3, 20, 400, np.inf, np.nan]),
        ("gammainc", SHAPES, [0, 1e-4, 0.9, 5, 41, 1950, 100_300, 1e7]),
        ("gammaincinv", SHAPES, [0, 1e-4, 0.2, 0.5, 0.975, 0.9999]),
    ],
)
def test_the_distribution_functions(name, parameters, values):
    grid = np.array(parameters)[:, None], np.array(values)
    with np.errstate(invalid="ignore"):
        ours = numerics.own(numerics.OWN[name])(*grid)
    np.testing.assert_allclose(ours, getattr(special, name)(*grid), rtol=1e-8, atol=1e-290)


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ("forecast slow.csv", "out.xlsx"),
        (f"forecast {EXAMPLES / 'births.csv'} --holidays US", "out.csv"),
        (
            f"lesson {EXAMPLES / 'accommodation.csv'} --series Victoria --method seasreg,holt,trendfit",
            "out.xlsx",
        ),
    ],
    ids=["slow mover", "holidays", "lesson"],
)
def test_the_same_results_without_scipy(tmp_path, line, output):
    demand = (RANDOM.random(60) < 0.3) * RANDOM.integers(1, 9, 60)
    (tmp_path / "slow.csv").write_text(table("Month,Units", months(60), demand))
    script = "import sys; sys.modules['scipy'] = None; from xlforecast.cli import main; main()"
    words = [sys.executable, "-c", script, *line.split(), "-o", f"bare-{output}"]
    subprocess.run(words, cwd=tmp_path, check=True)
    assert_agree((tmp_path / f"bare-{output}").read_bytes(), command(f"xlforecast {line}", tmp_path, output))
