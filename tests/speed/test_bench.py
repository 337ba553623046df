"""The benchmark still runs. Its figures mean nothing on a shared machine, so none is checked."""

import re
import sys

from harness.paths import ROOT
from harness.process import run


def measures(text):
    """The first cell of each row of the table, without the counts that --quick scales down."""
    table = re.search(r"^\| Measure \|.*?\n\n", text, re.MULTILINE | re.DOTALL)[0]
    return [re.sub(r"[\d,]+", "", line.split("|")[1]) for line in table.strip().splitlines()]


def test_it_prints_every_row_of_the_manual():
    argv = [sys.executable, "-m", "bench", "--quick"]
    result = run(argv, {"PYTHONPATH": str(ROOT / "tests")}, timeout=500)
    assert result.returncode == 0, result.stderr
    assert measures(result.stdout) == measures((ROOT / "docs/performance.md").read_text())
