"""The Debian package of the sources as they are, or the one that $SMARTDISPLAY_DEB names."""

import os
import shutil
from pathlib import Path

import pytest

from harness.paths import ROOT, tool
from harness.process import run


def build() -> str:
    tool("dpkg-buildpackage")
    built = run([ROOT / "run", "package"], timeout=1200)
    assert built.returncode == 0, built.stderr[-8000:]
    return built.stdout.splitlines()[-1]


@pytest.fixture(scope="session")
def deb(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A copy among the tests' own files, which a guest can see."""
    original = os.environ.get("SMARTDISPLAY_DEB") or build()
    return Path(shutil.copy(original, tmp_path_factory.mktemp("deb")))
