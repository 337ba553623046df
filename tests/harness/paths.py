"""Where the sources, the programs under test and the tools that tests need are."""

import os
import shutil
from pathlib import Path
from typing import NoReturn

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("SMARTDISPLAY_BUILD", "build/dev")
# Winstar's own EDS file and projects, which cannot be shipped. Their tests are skipped without.
SAMPLES = Path(os.environ.get("SMARTDISPLAY_SAMPLES", ROOT / "build/samples"))


def program(name: str) -> Path:
    """Return the path of one of our own programs."""
    path = BUILD / name
    if not path.is_file():
        pytest.fail(f"{path} is not built: use ./run test, or set SMARTDISPLAY_BUILD")
    return path


def missing(what: str) -> NoReturn:
    """Skip for want of a prerequisite, or fail under `./run test all`."""
    __tracebackhide__ = True
    if os.environ.get("SMARTDISPLAY_TEST_ALL"):
        pytest.fail(f"missing prerequisite: {what}", pytrace=False)
    pytest.skip(f"missing prerequisite: {what}", allow_module_level=True)


def tool(name: str) -> str:
    """Return the path of a system program, or report it as missing."""
    __tracebackhide__ = True
    search = os.pathsep.join([os.environ.get("PATH", os.defpath), "/usr/sbin", "/sbin"])
    return shutil.which(name, path=search) or missing(name)
