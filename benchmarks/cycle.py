"""A month's rerun against a first run, and an edit's recalculation in Calc, with 200 adjustments.

python -m benchmarks.cycle [SERIES]
"""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import side_by_side
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import File, run_file, workbook_bytes

_MONTHS = pd.date_range("2022-01-01", periods=48, freq="MS")
_EDIT = """
started = time.process_time()
put("Adjustments", 4, {"Percent": percent})
document.calculate()
used("Plan").computeFunction(uno.Enum("com.sun.star.sheet.GeneralFunction", "SUM"))
result = time.process_time() - started
"""


def _workbook(series: int, months: int, previous: bytes | None = None) -> bytes:
    """From products in two regions and ten categories."""
    random, seasons = np.random.default_rng(0), 1 + 0.2 * np.sin(np.arange(48) * np.pi / 6)
    sold = (random.lognormal(6, 1, (series, 1)) * seasons * random.normal(1, 0.1, (series, 48))).round()
    at = np.repeat(np.arange(series), months)
    table = {
        "Month": np.tile(_MONTHS[:months], series),
        "Product": np.char.add("P", (at // 2).astype(str)),
        "Region": np.where(at % 2, "North", "South"),
        "Category": np.char.add("C", (at // 2 % 10).astype(str)),
        "Units": sold[:, :months].ravel(),
    }
    content, earlier = (
        pd.DataFrame(table).to_csv(index=False).encode(),
        File(previous, "") if previous else None,
    )
    return workbook_bytes(run_file(content, "sales.csv", ReadOptions(), RunOptions(), previous=earlier))


def main() -> None:
    series = int(sys.argv[1]) if sys.argv[1:] else 1000
    calc, planning = import_module("tests.support.calc"), import_module("tests.support.planner")
    rows: list[dict[str, object]] = [{"Category": f"C{at % 10}", "Percent": 0.01} for at in range(30)]
    rows += [{"Product": f"P{at}", "Percent": 0.05} for at in range(20)]
    rows += [{"Product": f"P{at}", "Region": "North", ("Amount", "Set to")[at % 2]: 50} for at in range(150)]
    with (
        tempfile.TemporaryDirectory() as folder,
        calc.private_profile(addin=False) as profile,
        calc.session(profile) as running,
    ):
        path, content = Path(folder) / "plan.xlsx", None
        for months in range(36, 48):
            path.write_bytes(content := _workbook(series, months, content))
            if months in (36, 47):
                planner = planning.Planner(running, path)
                planner.do("document.enableAutomaticCalculation(False)")
                planner.type(rows)
                planner.do("document.enableAutomaticCalculation(True)")
                edits = [running.execute(_EDIT, percent=each) for each in (0.02, 0.03, 0.04, 0.05)]
                planner.save_and_close()
                content = saved = path.read_bytes()
                first, again = side_by_side(
                    lambda: _workbook(series, months + 1),  # noqa: B023
                    lambda: _workbook(series, months + 1, saved),  # noqa: B023
                )
                print(
                    f"Runs kept: {months - 35}. An edit: {np.median(edits):.2f} s. First run: {first:.1f} s. "
                    f"Rerun: {again:.1f} s, or {again / first:.2f} times. File: {len(saved) / 1e6:.1f} MB.",
                    flush=True,
                )


if __name__ == "__main__":
    main()
