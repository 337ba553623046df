"""Runs the benchmark, and prints a Markdown table."""

import argparse
import os
import platform
import re
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from bench.rows import ROWS, Run
from harness.paths import tool
from harness.process import run

HEADINGS = ("Measure", "Target", "smartdisplayd", "Baseline", "Result", "Verdict")
VERDICTS = {True: "met", False: "**missed**", None: ""}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run bench",
        description="Measures the daemon beside a Python bridge. Run it on a quiet machine.",
        epilog="The exit status is 0 even if a target is missed.",
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; default: all")
    parser.add_argument("--rounds", type=int, default=3, help="of each trial; default: 3")
    parser.add_argument("--quick", action="store_true", help="only show that it runs")
    arguments = parser.parse_args()
    for name in arguments.rows:
        if name not in ROWS:
            parser.error(f"there is no row {name!r}, only {', '.join(ROWS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be 1 or more")
    return arguments


def describe_machine() -> str:
    model = re.search(r"^(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    broker = re.search(r"version (\S+)", run([tool("mosquitto"), "-h"]).stdout)[1]
    libraries = ", ".join(
        f"{each} {version(each)}" for each in ("canopen", "python-can", "paho-mqtt")
    )
    return (
        f"Measured on {len(os.sched_getaffinity(0))} cores of {model[1] if model else 'a CPU'} "
        f"({platform.machine()}), {platform.freedesktop_os_release()['PRETTY_NAME']}, "
        f"Linux {platform.release().split('-')[0]},\n"
        f"with mosquitto {broker}, Python {platform.python_version()}, {libraries}."
    )


def print_line(cells: Iterable[str]) -> None:
    print("|" + "".join(f" {cell} |" if cell else " |" for cell in cells), flush=True)


def main() -> None:
    arguments = parse_arguments()
    plan = Run(rounds=1, scale=0.04) if arguments.quick else Run(arguments.rounds, scale=1)
    print_line(HEADINGS)
    print("|---" * len(HEADINGS) + "|")
    for name in arguments.rows or ROWS:
        for *cells, met in ROWS[name](plan):
            print_line([*cells, VERDICTS[met]])
    print(f"\n{describe_machine()}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
