"""A command that cannot finish says so in one line, and leaves nothing behind."""

import subprocess
import sys

import pytest

FAULTS = {
    "signal.raise_signal(signal.SIGTERM)": (143, "Stopped before the end."),
    "bytearray(1 << 60)": (1, "Error: memory ran out: close other programs, or use fewer rows or series"),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("output", ["out.csv", "out.xlsx"])
def test_a_fault_during_a_write(tmp_path, fault, output):
    data, old = tmp_path / "sales.csv", tmp_path / output
    data.write_text("Year,Sales\n" + "".join(f"{2000 + at},{at}\n" for at in range(9)))
    old.write_text("earlier")
    script = f"import os, signal; os.fsync = lambda _: {fault}; from xlforecast.cli import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "forecast", data, "-o", old], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.splitlines()[-1]) == FAULTS[fault]
    assert "Traceback" not in done.stderr
    assert (sorted(tmp_path.iterdir()), old.read_text()) == ([old, data], "earlier")
